package main

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"

	"github.com/wireloom/wireloom/examples/conduit/internal/api"
	"github.com/wireloom/wireloom/examples/conduit/internal/article"
	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

func TestOneRegistrationWins(t *testing.T) {
	anyone := newDatabase(t).boot(t)
	expectStatuses(t, map[int]int{201: 1, 409: 15}, func(i int) *testkit.Response {
		return anyone.send(registration, "author", fmt.Sprint(i, "@example.com"))
	})
	expectStatuses(t, map[int]int{201: 1, 409: 15}, func(i int) *testkit.Response {
		return anyone.send(registration, fmt.Sprint("reader", i), "reader@example.com")
	})
}

func TestRepeatedFavoritesCountOnce(t *testing.T) {
	author := newDatabase(t).boot(t).register("author")
	slug := author.publish("Title").Slug
	expectStatuses(t, map[int]int{200: 16}, func(int) *testkit.Response { return author.send("POST /articles/%s/favorite", slug) })
	if got := author.article(slug).FavoritesCount; got != 1 {
		t.Errorf("got %d favorites, want 1", got)
	}
}

func TestUpdatesNeitherMixNorUndoEachOther(t *testing.T) {
	author := newDatabase(t).boot(t).register("author")
	slug := author.publish("Title").Slug
	for round := range 10 {
		mark := fmt.Sprint("round ", round)
		requests := []string{
			`PUT /user {"user": {"bio": "MARK"}}`,
			`PUT /user {"user": {"image": "MARK"}}`,
			`PUT /articles/SLUG {"article": {"body": "MARK", "tagList": ["a", "b"]}}`,
			`PUT /articles/SLUG {"article": {"description": "MARK", "tagList": ["c", "a"]}}`,
		}
		expectStatuses(t, map[int]int{200: len(requests)}, func(i int) *testkit.Response {
			return author.send("%s", strings.NewReplacer("MARK", mark, "SLUG", slug).Replace(requests[i]))
		})
		a := author.article(slug)
		if tags := strings.Join(a.Tags, ""); tags != "ab" && tags != "ca" || a.Body != mark || a.Description != mark || *a.Author.Bio != mark || *a.Author.Image != mark {
			t.Fatalf("%s: got %+v", mark, a)
		}
	}
}

// A request may have resolved its article just before another deletes it.
func TestWritesToADeletedArticle(t *testing.T) {
	author := newDatabase(t).boot(t).register("author")
	articles := testkit.Get[article.Store](t, author.client.Container())
	comments := testkit.Get[article.CommentStore](t, author.client.Container())
	ctx := t.Context()
	stale, err := articles.BySlug(ctx, 0, author.publish("Gone").Slug)
	must(t, err)
	author.send("DELETE /articles/%s", stale.Slug).Expect(204)
	successor := author.register("reader").publish("Successor").Slug // must not get the same id

	_, updated := articles.Update(ctx, stale.Author.ID, stale.ID, nil, article.Changes{Body: new("x")})
	_, tagged := articles.Update(ctx, stale.Author.ID, stale.ID, nil, article.Changes{Tags: &[]string{"x"}})
	_, favorited := articles.SetFavorite(ctx, stale.Author.ID, stale.ID, true)
	_, commented := comments.Add(ctx, stale.Author.ID, stale.ID, "c")
	for i, err := range []error{updated, tagged, favorited, commented} {
		if !errors.Is(err, fault.NotFound("article")) {
			t.Errorf("write %d: got %v, want the article not found", i, err)
		}
	}
	must(t, articles.Delete(ctx, stale.ID))
	author.article(successor)
}

func TestReplicasStartAtOnce(t *testing.T) {
	for range 5 {
		db := newDatabase(t)
		var containers [4]*autowire.Container
		for i := range containers {
			containers[i] = testkit.Container(t, on(db.url, ""))
		}
		together(len(containers), func(i int) {
			if _, err := autowire.Get[user.Tokens](containers[i]); err != nil {
				t.Error(err)
			}
		})
		author := db.boot(t).register("author")
		id, _, err := testkit.Get[user.Tokens](t, containers[0]).Verify(author.token)
		must(t, err)
		for _, c := range containers {
			author.token, err = testkit.Get[user.Tokens](t, c).Issue(id, 1)
			must(t, err)
			if got := read[api.UserResponse](author.send("GET /user").Expect(200)).User.Username; got != "author" {
				t.Errorf("got %q", got)
			}
		}
	}
}
