package site

import (
	a "example.com/cases/names/internal/a/store"
	b "example.com/cases/names/internal/b/store"
	c "example.com/cases/names/internal/c/b/store"
	mailer "example.com/cases/names/internal/go-mail.v2"
	"example.com/cases/names/internal/http"
)

type Site struct{ Parts []any }

func New(a a.Store, b b.Store, c c.Store, m mailer.Mailer, h http.Client) *Site {
	return &Site{[]any{a, b, c, m, h}}
}
