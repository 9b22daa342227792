package article

import (
	"context"
	"time"

	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// CommentID identifies a comment. It is never used again.
type CommentID int64

// Comment is a comment as one viewer sees it.
type Comment struct {
	ID        CommentID    `json:"id"`
	Body      string       `json:"body"`
	CreatedAt time.Time    `json:"createdAt"`
	UpdatedAt time.Time    `json:"updatedAt"`
	Author    user.Profile `json:"author"`
}

// CommentStore keeps comments. It answers with fault.NotFound for a comment or
// an article that is missing.
type CommentStore interface {
	Add(ctx context.Context, author user.ID, on ID, body string) (Comment, error)
	Find(ctx context.Context, viewer user.ID, on ID, id CommentID) (Comment, error)
	// List returns an article's comments, oldest first.
	List(ctx context.Context, viewer user.ID, on ID) ([]Comment, error)
	Delete(ctx context.Context, id CommentID) error
}

// Moderator decides who may remove a comment.
type Moderator struct{ comments CommentStore }

// NewModerator returns a moderator.
func NewModerator(comments CommentStore) *Moderator { return &Moderator{comments} }

// Delete removes one's own comment.
func (m *Moderator) Delete(ctx context.Context, by user.ID, on ID, id CommentID) error {
	comment, err := m.comments.Find(ctx, by, on, id)
	if err != nil {
		return err
	}
	if comment.Author.ID != by {
		return fault.Forbidden("comment")
	}
	return m.comments.Delete(ctx, id)
}
