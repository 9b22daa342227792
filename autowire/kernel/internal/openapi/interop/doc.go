// Package interop checks the generated document with an outside library. It is
// a module of its own, to keep that library out of the toolkit's.
package interop
