// Package article has articles, with their tags, favorites and comments.
package article

import (
	"context"
	"time"

	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// ID identifies an article. It is never used again, unlike a slug.
type ID int64

// Article is an article as one viewer sees it.
type Article struct {
	ID             ID           `json:"-"`
	Slug           string       `json:"slug"`
	Title          string       `json:"title"`
	Description    string       `json:"description"`
	Body           string       `json:"body,omitempty"` // empty in lists
	Tags           []string     `json:"tagList"`
	CreatedAt      time.Time    `json:"createdAt"`
	UpdatedAt      time.Time    `json:"updatedAt"`
	Favorited      bool         `json:"favorited"`
	FavoritesCount int          `json:"favoritesCount"`
	Author         user.Profile `json:"author"`
}

// Draft is what an author writes.
type Draft struct {
	Title, Description, Body string
	Tags                     []string
}

// Changes is a partial update: a nil field stays as it is.
type Changes struct {
	Title, Description, Body *string
	Tags                     *[]string
}

// Filter chooses a page of articles. Its empty fields match all.
type Filter struct {
	Tag, Author, FavoritedBy string
	Followed                 bool // only by authors whom the viewer follows
	Limit, Offset            int
}

// Store keeps articles. It answers with fault.NotFound for one that is missing.
type Store interface {
	Create(ctx context.Context, author user.ID, slug string, draft Draft) (Article, error)
	BySlug(ctx context.Context, viewer user.ID, slug string) (Article, error)
	// List returns a page, newest first, and the number of articles on all pages.
	List(ctx context.Context, viewer user.ID, filter Filter) ([]Article, int, error)
	// Update keeps the slug if slug is nil.
	Update(ctx context.Context, author user.ID, id ID, slug *string, changes Changes) (Article, error)
	Delete(ctx context.Context, id ID) error
	SetFavorite(ctx context.Context, viewer user.ID, id ID, favorite bool) (Article, error)
	// Tags returns the tags in use, the most used first.
	Tags(ctx context.Context) ([]string, error)
}
