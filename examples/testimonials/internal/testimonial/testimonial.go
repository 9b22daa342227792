// Package testimonial holds the testimonials and their public pages.
package testimonial

import (
	"context"
	"net/http"
	"time"

	"github.com/wireloom/wireloom/resolver"
)

// Form is the part of a testimonial that its author writes.
type Form struct {
	Title  string `form:"title" validate:"notblank,max=80"`
	Text   string `form:"text" validate:"notblank,max=1000"`
	Rating int    `form:"rating" validate:"min=1,max=5"`
	Name   string `form:"name" validate:"max=60"`
}

// Testimonial is one visitor's opinion.
type Testimonial struct {
	Form
	ID      int
	Written time.Time
	// Owner is the key in its author's session, and empty for a sample.
	Owner string
}

// ErrNotFound is answered with 404.
var ErrNotFound = resolver.Errorf(http.StatusNotFound, "there is no such testimonial")

// Store keeps testimonials. An id that it does not have is [ErrNotFound].
type Store interface {
	// All returns the newest first.
	All(ctx context.Context) ([]Testimonial, error)
	Find(ctx context.Context, id int) (Testimonial, error)
	Add(ctx context.Context, form Form, owner string) (id int, err error)
	Update(ctx context.Context, id int, form Form) error
	Delete(ctx context.Context, id int) error
}
