package article

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// Editor writes articles. An article's author never changes and its id is never
// used again, so a check of ownership cannot go stale before the write.
type Editor struct{ articles Store }

// NewEditor returns an editor.
func NewEditor(articles Store) *Editor { return &Editor{articles} }

// Publish creates an article.
func (e *Editor) Publish(ctx context.Context, author user.ID, draft Draft) (Article, error) {
	draft.Tags = tidyTags(draft.Tags)
	return e.articles.Create(ctx, author, newSlug(draft.Title), draft)
}

// Revise changes one's own article. A new title brings a new slug.
func (e *Editor) Revise(ctx context.Context, by user.ID, a Article, changes Changes) (Article, error) {
	if a.Author.ID != by {
		return Article{}, fault.Forbidden("article")
	}
	var slug *string
	if changes.Title != nil && *changes.Title != a.Title {
		slug = new(newSlug(*changes.Title))
	}
	if changes.Tags != nil {
		changes.Tags = new(tidyTags(*changes.Tags))
	}
	return e.articles.Update(ctx, by, a.ID, slug, changes)
}

// Delete removes one's own article, with its comments and favorites.
func (e *Editor) Delete(ctx context.Context, by user.ID, a Article) error {
	if a.Author.ID != by {
		return fault.Forbidden("article")
	}
	return e.articles.Delete(ctx, a.ID)
}

// newSlug joins the title's words and a random ending, so that articles may
// share a title and none can take the address /articles/feed.
func newSlug(title string) string {
	words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) })
	return strings.ToLower(strings.Join(append(words, rand.Text()[:10]), "-"))
}

// tidyTags makes each tag one trimmed line, and keeps the first of equal ones.
func tidyTags(tags []string) []string {
	var tidy []string
	for _, tag := range tags {
		if tag = strings.Join(strings.Fields(tag), " "); tag != "" && !slices.Contains(tidy, tag) {
			tidy = append(tidy, tag)
		}
	}
	return tidy
}
