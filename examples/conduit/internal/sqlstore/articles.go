package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"github.com/wireloom/wireloom/examples/conduit/internal/article"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// articleColumns is all but the body of the article a by u, as the viewer $1
// sees it. Tags hold no line breaks, so they come as the lines of one text.
const articleColumns = profileColumns + `, a.id, a.slug, a.title, a.description, a.created_at, a.updated_at,
	(SELECT COALESCE(string_agg(name, '` + "\n" + `' ORDER BY place), '') FROM tags WHERE article_id = a.id),
	EXISTS (SELECT 1 FROM favorites WHERE article_id = a.id AND user_id = $1),
	(SELECT COUNT(*) FROM favorites WHERE article_id = a.id)`

const selectArticle = `SELECT ` + articleColumns + `, a.body FROM articles a JOIN users u ON u.id = a.author_id`

func scanArticle(rows *sql.Rows) (a article.Article, err error) {
	var tags string
	err = scanProfile(rows, &a.Author, &a.ID, &a.Slug, &a.Title, &a.Description, &a.CreatedAt, &a.UpdatedAt,
		&tags, &a.Favorited, &a.FavoritesCount, &a.Body)
	a.Tags = strings.FieldsFunc(tags, func(r rune) bool { return r == '\n' })
	a.CreatedAt, a.UpdatedAt = a.CreatedAt.UTC(), a.UpdatedAt.UTC()
	return a, err
}

// Articles is an [article.Store].
type Articles struct{ db *DB }

// NewArticles returns the articles in db.
func NewArticles(db *DB) *Articles { return &Articles{db} }

// BySlug finds an article.
func (s *Articles) BySlug(ctx context.Context, viewer user.ID, slug string) (article.Article, error) {
	a, err := one(ctx, s.db.session, scanArticle, selectArticle+` WHERE a.slug = $2`, viewer, slug)
	return a, missing("article", err)
}

// List takes two queries, however long the page is.
func (s *Articles) List(ctx context.Context, viewer user.ID, f article.Filter) ([]article.Article, int, error) {
	where, args := conditions(viewer, f, nil)
	total, err := one(ctx, s.db.session, column[int], `SELECT COUNT(*) FROM articles WHERE `+where, args...)
	if err != nil {
		return nil, 0, err
	}
	// The page is chosen first, so that skipped articles cost no subqueries.
	where, args = conditions(viewer, f, []any{viewer, f.Limit, f.Offset})
	page, err := all(ctx, s.db.session, scanArticle, `SELECT `+articleColumns+`, ''
		FROM (SELECT id FROM articles WHERE `+where+` ORDER BY id DESC LIMIT $2 OFFSET $3) page
		JOIN articles a ON a.id = page.id JOIN users u ON u.id = a.author_id ORDER BY a.id DESC`, args...)
	return page, total, err
}

// conditions returns a filter as SQL, and args with its values added.
func conditions(viewer user.ID, f article.Filter, args []any) (string, []any) {
	where := "TRUE"
	add := func(wanted bool, condition string, value any) {
		if wanted {
			args = append(args, value)
			where += " AND " + fmt.Sprintf(condition, len(args))
		}
	}
	add(f.Tag != "", `id IN (SELECT article_id FROM tags WHERE name = $%d)`, f.Tag)
	add(f.Author != "", `author_id = (SELECT id FROM users WHERE username = $%d)`, f.Author)
	add(f.FavoritedBy != "", `id IN (SELECT article_id FROM favorites JOIN users ON users.id = user_id WHERE username = $%d)`, f.FavoritedBy)
	add(f.Followed, `author_id IN (SELECT followed_id FROM follows WHERE follower_id = $%d)`, viewer)
	return where, args
}

// Create adds an article and its tags.
func (s *Articles) Create(ctx context.Context, author user.ID, slug string, d article.Draft) (article.Article, error) {
	return s.write(ctx, author, func(tx session) (article.ID, error) {
		id, err := one(ctx, tx, column[article.ID], `INSERT INTO articles (author_id, slug, title, description, body, created_at, updated_at)
			VALUES ($1, $2, $3, $4, $5, $6, $6) RETURNING id`, author, slug, d.Title, d.Description, d.Body, now())
		if err != nil {
			return 0, err
		}
		return id, addTags(ctx, tx, id, d.Tags)
	})
}

// Update locks the article's row first, so that two lists of tags never mix.
func (s *Articles) Update(ctx context.Context, author user.ID, id article.ID, slug *string, c article.Changes) (article.Article, error) {
	return s.write(ctx, author, func(tx session) (article.ID, error) {
		err := tx.exec(ctx, `UPDATE articles SET slug = COALESCE($2, slug), title = COALESCE($3, title),
			description = COALESCE($4, description), body = COALESCE($5, body), updated_at = $6 WHERE id = $1`,
			id, slug, c.Title, c.Description, c.Body, now())
		if err != nil || c.Tags == nil {
			return id, err
		}
		if err := tx.exec(ctx, `DELETE FROM tags WHERE article_id = $1`, id); err != nil {
			return 0, err
		}
		return id, addTags(ctx, tx, id, *c.Tags)
	})
}

// SetFavorite may be repeated.
func (s *Articles) SetFavorite(ctx context.Context, viewer user.ID, id article.ID, favorite bool) (article.Article, error) {
	query := `DELETE FROM favorites WHERE article_id = $1 AND user_id = $2`
	if favorite {
		query = `INSERT INTO favorites (article_id, user_id) VALUES ($1, $2) ON CONFLICT DO NOTHING`
	}
	return s.write(ctx, viewer, func(tx session) (article.ID, error) { return id, tx.exec(ctx, query, id, viewer) })
}

// write changes an article and reads it back, in one transaction.
func (s *Articles) write(ctx context.Context, viewer user.ID, change func(tx session) (article.ID, error)) (a article.Article, err error) {
	err = s.db.transact(ctx, func(tx session) error {
		id, err := change(tx)
		if err == nil {
			a, err = one(ctx, tx, scanArticle, selectArticle+` WHERE a.id = $2`, viewer, id)
		}
		return err
	})
	return a, missing("article", err)
}

func addTags(ctx context.Context, tx session, id article.ID, tags []string) error {
	if len(tags) == 0 {
		return nil
	}
	rows, args := []string{}, []any{id}
	for place, tag := range tags {
		args = append(args, tag)
		rows = append(rows, fmt.Sprintf("($1, $%d, %d)", len(args), place))
	}
	return tx.exec(ctx, `INSERT INTO tags (article_id, name, place) VALUES `+strings.Join(rows, ", "), args...)
}

// Delete removes an article. The schema removes what refers to it.
func (s *Articles) Delete(ctx context.Context, id article.ID) error {
	return s.db.exec(ctx, `DELETE FROM articles WHERE id = $1`, id)
}

// Tags lists the tags.
func (s *Articles) Tags(ctx context.Context) ([]string, error) {
	return all(ctx, s.db.session, column[string], `SELECT name FROM tags GROUP BY name ORDER BY COUNT(*) DESC, name`)
}
