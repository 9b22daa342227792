// Package feed serves a feed for each entry of the section [feeds].
package feed

import "github.com/wireloom/wireloom/examples/howto/entries/internal/post"

// Controller serves one feed.
type Controller struct {
	entry Entry
	posts *post.Store
}

// NewController is called once for each entry.
//
//wireloom:methods
func NewController(entry Entry, posts *post.Store) *Controller { return &Controller{entry, posts} }

// A Feed is the latest posts on a topic.
type Feed struct {
	Title string   `json:"title"`
	Posts []string `json:"posts"`
}

// Show returns the feed.
func (c *Controller) Show() Feed {
	return Feed{c.entry.Title, c.posts.Latest(c.entry.Topic, c.entry.Size)}
}
