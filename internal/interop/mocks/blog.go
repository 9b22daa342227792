// Package mocks tests the test kit with gomock and testify, in a module of its
// own so that applications do not inherit them.
package mocks

//go:generate go tool mockgen -source blog.go -destination store_mock_test.go -package mocks

// Store is what the tests mock. A mock fails its test if the container calls
// Close, as it would on a real service.
type Store interface {
	Title(id int) string
	Close() error
}

// Blog is the service under test.
type Blog struct{ posts Store }

// NewBlog returns a Blog.
func NewBlog(posts Store) *Blog { return &Blog{posts} }

// Show returns a post's title.
func (b *Blog) Show(id int) string { return b.posts.Title(id) }
