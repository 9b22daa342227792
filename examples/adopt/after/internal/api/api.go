// Package api holds what has been written for Wireloom.
package api

import (
	"encoding/json"
	"net/http"

	"github.com/wireloom/wireloom/examples/adopt/after/internal/ginroute"
	"github.com/wireloom/wireloom/examples/adopt/internal/auth"
	"github.com/wireloom/wireloom/examples/adopt/internal/notes"
	"github.com/wireloom/wireloom/resolver"
)

// NewSignedIn stands for the gin router's group of the same name.
func NewSignedIn(guard *auth.Guard) ginroute.Middleware { return ginroute.Through(guard.Check) }

// Notes has the actions that were gin handlers.
type Notes struct{ store notes.Store }

// NewNotes returns the controller.
func NewNotes(store notes.Store) *Notes { return &Notes{store} }

// Show returns one note.
func (n *Notes) Show(id int) (notes.Note, error) {
	note, ok := n.store.Find(id)
	if !ok {
		return note, resolver.Errorf(http.StatusNotFound, "no such note")
	}
	return note, nil
}

// Errors writes errors as the gin handlers do.
type Errors struct{}

// NewErrors returns the renderer.
func NewErrors() *Errors { return &Errors{} }

// RenderError implements [resolver.ErrorRenderer].
func (*Errors) RenderError(w http.ResponseWriter, _ *http.Request, p *resolver.Problem) {
	w.Header().Set("Content-Type", "application/json; charset=utf-8")
	body, _ := json.Marshal(map[string]string{"error": p.Detail}) // strings cannot fail
	_, _ = w.Write(body)
}
