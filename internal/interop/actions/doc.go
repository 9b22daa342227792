// Package actions tests actions with outside WebSocket libraries. It is a module
// of its own, to keep them out of the toolkit's.
package actions
