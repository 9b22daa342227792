// Package before wires the application with wire, and serves it with gin alone.
package before
