// Package v1 holds a catalog of format 1 and the source that it was generated
// from. Users keep such files, so never edit this folder or generate in it again.
package v1
