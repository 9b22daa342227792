package sqlstore

import (
	"context"
	"database/sql"

	"github.com/wireloom/wireloom/examples/conduit/internal/article"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// selectComments is the comments on the article $2, as the viewer $1 sees them.
const selectComments = `SELECT ` + profileColumns + `, c.id, c.body, c.created_at
	FROM comments c JOIN users u ON u.id = c.author_id WHERE c.article_id = $2`

func scanComment(rows *sql.Rows) (c article.Comment, err error) {
	err = scanProfile(rows, &c.Author, &c.ID, &c.Body, &c.CreatedAt)
	c.CreatedAt = c.CreatedAt.UTC()
	c.UpdatedAt = c.CreatedAt // comments cannot be edited
	return c, err
}

// Comments is an [article.CommentStore].
type Comments struct{ db *DB }

// NewComments returns the comments in db.
func NewComments(db *DB) *Comments { return &Comments{db} }

// Add adds a comment.
func (s *Comments) Add(ctx context.Context, author user.ID, on article.ID, body string) (c article.Comment, err error) {
	err = s.db.transact(ctx, func(tx session) error {
		id, err := one(ctx, tx, column[article.CommentID],
			`INSERT INTO comments (author_id, article_id, body, created_at) VALUES ($1, $2, $3, $4) RETURNING id`, author, on, body, now())
		if err == nil {
			c, err = one(ctx, tx, scanComment, selectComments+` AND c.id = $3`, author, on, id)
		}
		return err
	})
	return c, missing("article", err)
}

// Find finds a comment on an article.
func (s *Comments) Find(ctx context.Context, viewer user.ID, on article.ID, id article.CommentID) (article.Comment, error) {
	c, err := one(ctx, s.db.session, scanComment, selectComments+` AND c.id = $3`, viewer, on, id)
	return c, missing("comment", err)
}

// List takes one query.
func (s *Comments) List(ctx context.Context, viewer user.ID, on article.ID) ([]article.Comment, error) {
	return all(ctx, s.db.session, scanComment, selectComments+` ORDER BY c.id`, viewer, on)
}

// Delete removes a comment.
func (s *Comments) Delete(ctx context.Context, id article.CommentID) error {
	return s.db.exec(ctx, `DELETE FROM comments WHERE id = $1`, id)
}
