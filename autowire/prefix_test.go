package autowire_test

import (
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

func TestAnUnknownIDNamesThePrefixThatWouldGiveIt(t *testing.T) {
	const path = "example.com/shop/blog"
	pos := problem.Pos{File: "blog.go", Line: 7}
	c := boot(t, func(r *wiring.Registry) {
		r.Sources = append(r.Sources, wiring.Source{Stale: func() problem.List { return nil }, Functions: func() []wiring.Function {
			return []wiring.Function{
				{Name: "blog.ProvideStore", Path: path, Pos: pos},
				{Name: "blog.Open", Path: path, Pos: pos, Result: "*" + path + ".Index"},
				{Name: "blog.ProvideDraft", Path: path, Pos: pos, Ignored: true},
			}
		}})
	})
	for id, want := range map[string]string{
		"blog.Store": "to make blog.ProvideStore (blog.go:7) its constructor, run wireloom generate with -prefix Provide",
		"Store":      "-prefix Provide",
		"blog.Index": "-prefix Open",
	} {
		_, err := autowire.GetByID[any](c, id)
		mentions(t, err, want)
	}
	for _, id := range []string{"mail.Store", "blog.Draft"} {
		if _, err := autowire.GetByID[any](c, id); err == nil || strings.Contains(err.Error(), "-prefix") {
			t.Errorf("%s: %v", id, err)
		}
	}
}
