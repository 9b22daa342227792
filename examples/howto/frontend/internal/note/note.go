// Package note is the API.
package note

import "strings"

// A Note is a line of text.
type Note struct {
	Text string `json:"text" validate:"required"`
}

// Controller has one action that reads and one that receives.
type Controller struct{}

// NewController returns the controller.
func NewController() *Controller { return &Controller{} }

// List returns the notes.
func (*Controller) List() []Note { return []Note{{"Buy milk"}, {"Water the plants"}} }

// Preview returns a note as it would be shown.
func (*Controller) Preview(note Note) Note { return Note{strings.TrimSpace(note.Text)} }
