// Package old is not scanned.
//
//wireloom:ignore
package old
