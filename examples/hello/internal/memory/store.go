// Package memory keeps posts in memory.
package memory

import (
	"context"

	"github.com/wireloom/wireloom/examples/hello/internal/blog"
)

// Store is a blog.Store.
type Store struct{ newestFirst []blog.Post }

// NewStore returns a store with three posts.
func NewStore() *Store {
	return &Store{[]blog.Post{{ID: 3, Title: "Routes are data"}, {ID: 2, Title: "No wiring"}, {ID: 1, Title: "Hello"}}}
}

// Find returns the post with an id, or nil.
func (s *Store) Find(_ context.Context, id int) (*blog.Post, error) {
	for _, post := range s.newestFirst {
		if post.ID == id {
			return &post, nil
		}
	}
	return nil, nil
}

// Latest returns the newest posts.
func (s *Store) Latest(_ context.Context, limit int) ([]blog.Post, error) {
	return s.newestFirst[:min(limit, len(s.newestFirst))], nil
}
