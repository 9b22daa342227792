// Package mocks tests the test kit with gomock, mockery and testify, in a module
// of its own so that applications do not inherit them.
package mocks

import (
	"context"

	"github.com/wireloom/wireloom/autowire/kernel"
)

//go:generate go tool mockgen -source blog.go -destination store_mock_test.go -package mocks
//go:generate go run github.com/vektra/mockery/v2@v2.53.8 --config mockery2.yml
//go:generate go run github.com/vektra/mockery/v3@v3.9.2 --config mockery3.yml

// Store is what the tests mock. A mock fails its test if the container calls
// Close, as it would on a real service.
type Store interface {
	Title(id int) string
	Close() error
}

// Titles is a part of Store, so the mocks of both implement it.
type Titles interface{ Title(id int) string }

// Queue is a generic interface.
type Queue[T any] interface{ Push(item T) error }

// Blog is the service under test.
type Blog struct{ posts Store }

// NewBlog returns a Blog.
func NewBlog(posts Store) *Blog { return &Blog{posts} }

// Show returns a post's title.
func (b *Blog) Show(id int) string { return b.posts.Title(id) }

// Published is an event.
type Published struct{ Title string }

// Publisher has a dependency of each kind.
type Publisher struct {
	posts     Store
	mail      func() (Queue[string], error)
	published kernel.Dispatcher[Published]
}

// NewPublisher returns a Publisher, and a cleanup that calls its store.
func NewPublisher(posts Store, mail func() (Queue[string], error), published kernel.Dispatcher[Published]) (*Publisher, func() error) {
	return &Publisher{posts, mail, published}, posts.Close
}

// Publish announces a post.
func (p *Publisher) Publish(ctx context.Context, id int) error {
	title := p.posts.Title(id)
	mail, err := p.mail()
	if err != nil {
		return err
	}
	if err := mail.Push(title); err != nil {
		return err
	}
	return p.published(ctx, Published{title})
}
