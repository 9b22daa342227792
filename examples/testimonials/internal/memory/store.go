// Package memory keeps testimonials until the process ends.
package memory

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/wireloom/wireloom/examples/testimonials/internal/testimonial"
)

// Store is a [testimonial.Store].
type Store struct {
	mu     sync.Mutex
	byID   map[int]testimonial.Testimonial
	lastID int
}

// NewStore returns a store with three samples, which say what to try.
func NewStore() *Store {
	s := &Store{byID: map[int]testimonial.Testimonial{}}
	for _, sample := range []testimonial.Form{
		{Rating: 3, Title: "=1+1 stays text", Text: "So does <b>markup</b>, on this page and in the CSV export. Open the export in a spreadsheet to see."},
		{Rating: 4, Title: "Zwei Sprachen", Text: "Die Sprache steht in der Adresse. Oben rechts lässt sie sich auf jeder Seite wechseln."},
		{Rating: 5, Title: "Write one of your own", Text: "Send the form empty to see the validation. What you have written, you can edit from the same browser."},
	} {
		s.add(sample, "")
	}
	return s
}

// All returns the testimonials, newest first.
func (s *Store) All(context.Context) ([]testimonial.Testimonial, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.SortedFunc(maps.Values(s.byID), func(a, b testimonial.Testimonial) int { return b.ID - a.ID }), nil
}

// Find returns one testimonial.
func (s *Store) Find(_ context.Context, id int) (testimonial.Testimonial, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	t, ok := s.byID[id]
	if !ok {
		return t, testimonial.ErrNotFound
	}
	return t, nil
}

// Add stores a new testimonial.
func (s *Store) Add(_ context.Context, form testimonial.Form, owner string) (int, error) {
	return s.add(form, owner), nil
}

func (s *Store) add(form testimonial.Form, owner string) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastID++
	s.byID[s.lastID] = testimonial.Testimonial{Form: form, ID: s.lastID, Written: time.Now(), Owner: owner}
	return s.lastID
}

// Update replaces what the author wrote.
func (s *Store) Update(_ context.Context, id int, form testimonial.Form) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	t, ok := s.byID[id]
	if !ok {
		return testimonial.ErrNotFound
	}
	t.Form = form
	s.byID[id] = t
	return nil
}

// Delete removes a testimonial.
func (s *Store) Delete(_ context.Context, id int) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, ok := s.byID[id]; !ok {
		return testimonial.ErrNotFound
	}
	delete(s.byID, id)
	return nil
}
