// Package blog serves posts.
package blog

import "context"

// Post is one article.
type Post struct {
	ID    int    `json:"id"`
	Title string `json:"title"`
}

// Store keeps posts.
type Store interface {
	// Find returns nil if there is no such post.
	Find(ctx context.Context, id int) (*Post, error)
	Latest(ctx context.Context, limit int) ([]Post, error)
}

// PostController has the actions for posts.
type PostController struct {
	posts    Store
	pageSize int
}

// NewPostController gets the only Store there is, and the parameter page_size.
func NewPostController(posts Store, pageSize int) *PostController {
	return &PostController{posts, pageSize}
}

// Show gets {id} from the path. A nil post is a 404.
func (c *PostController) Show(ctx context.Context, id int) (*Post, error) {
	return c.posts.Find(ctx, id)
}

// List returns one page of the newest posts.
func (c *PostController) List(ctx context.Context) ([]Post, error) {
	return c.posts.Latest(ctx, c.pageSize)
}
