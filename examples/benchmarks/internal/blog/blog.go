// Package blog is the application that every contender serves. Each framework
// reads the tags that it knows.
package blog

import (
	"context"
	"fmt"
	"net/http"

	"github.com/wireloom/wireloom/resolver"
)

// Post is the small object.
type Post struct {
	ID     int      `json:"id"`
	Title  string   `json:"title"`
	Author string   `json:"author"`
	Tags   []string `json:"tags"`
}

// Draft is the body of a new post.
type Draft struct {
	Title string   `json:"title" validate:"required,max=100" binding:"required,max=100" minLength:"1" maxLength:"100"`
	Text  string   `json:"text" validate:"required,min=10" binding:"required,min=10" minLength:"10"`
	Tags  []string `json:"tags" validate:"max=8" binding:"max=8" maxItems:"8"`
}

// Paging is a query.
type Paging struct {
	Page int `query:"page"`
}

// Teaser is the answer of the bare action.
type Teaser struct {
	ID    int    `json:"id"`
	Page  int    `json:"page"`
	Title string `json:"title"`
}

// PostController keeps its posts in memory, so that the framework is what is measured.
type PostController struct{ posts []Post }

// NewPostController returns one with 100 posts.
func NewPostController() *PostController {
	c := &PostController{}
	for id := range 100 {
		c.posts = append(c.posts, Post{id, fmt.Sprint("The title of post ", id), "writer", []string{"go", "web"}})
	}
	return c
}

// Show returns one post.
func (c *PostController) Show(_ context.Context, _ *User, id int) (*Post, error) {
	if id < 0 || id >= len(c.posts) {
		return nil, resolver.Errorf(http.StatusNotFound, "there is no such post")
	}
	return new(c.posts[id]), nil
}

// List returns 20 posts.
func (c *PostController) List(_ context.Context, _ *User) ([]Post, error) { return c.posts[:20], nil }

// Create returns the post that a draft would be.
func (c *PostController) Create(_ context.Context, user *User, draft Draft) (*Post, error) {
	return &Post{len(c.posts), draft.Title, user.Name, draft.Tags}, nil
}

// Teaser needs no user.
func (*PostController) Teaser(_ context.Context, id int, in Paging) (*Teaser, error) {
	return &Teaser{ID: id, Page: in.Page, Title: "Hello"}, nil
}
