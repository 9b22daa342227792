package main

import (
	"context"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wireloom/wireloom/testkit"

	"github.com/wireloom/wireloom/examples/conduit/internal/api"
)

func TestAccount(t *testing.T) {
	anyone := newDatabase(t).boot(t)
	author := anyone.register("author")
	const login = `POST /users/login {"user": {"email": "Author@Example.com", "password": %q}}`
	anyone.send(login, "a long password").Expect(200)

	author.send(`PUT /user {"user": {"bio": "Writes.", "image": "a.png"}}`).Expect(200)
	author.send(`PUT /user {"user": {"username": "editor", "image": null}}`).Expect(200)
	expectBody(t, anyone.send("GET /profiles/editor"), 200, `{"profile":{"username":"editor","bio":"Writes.","image":null,"following":false}}`)

	longest := strings.Repeat("p", 72)
	changed := read[api.UserResponse](author.send(`PUT /user {"user": {"password": %q}}`, longest).Expect(200))
	expectBody(t, author.send("GET /user"), 401, `{"errors":{"token":["is invalid"]}}`)
	author.token = changed.User.Token
	author.send("GET /user").Expect(200)
	anyone.send(login, "a long password").Expect(401)
	anyone.send(login, longest+"!").Expect(401)
	anyone.send(login, longest).Expect(200)
}

func TestArticle(t *testing.T) {
	anyone := newDatabase(t).boot(t)
	author := anyone.register("author")
	first := author.publish("Über 100% / Go?", "z", " two\nlines ", "", "z", "a,b")
	if got := anyone.article(first.Slug); !strings.HasPrefix(got.Slug, "über-100-go-") || !slices.Equal(got.Tags, []string{"z", "two lines", "a,b"}) {
		t.Errorf("got %+v", got)
	}

	revise := func(fields string) api.ArticleResponse {
		return read[api.ArticleResponse](author.send(`PUT /articles/%s {"article": {%s}}`, first.Slug, fields).Expect(200))
	}
	if got := revise(`"title": "Über 100% / Go?", "body": "new"`).Article; got.Slug != first.Slug || got.Body != "new" || len(got.Tags) != 3 ||
		!got.CreatedAt.Equal(first.CreatedAt) || !got.UpdatedAt.After(first.UpdatedAt) {
		t.Errorf("after a new body: got %+v", got)
	}
	renamed := revise(`"title": "Feed", "tagList": []`).Article
	if !strings.HasPrefix(renamed.Slug, "feed-") || renamed.Tags == nil || len(renamed.Tags) > 0 || renamed.Body != "new" {
		t.Errorf("after a new title: got %+v", renamed)
	}

	author.send(`PUT /articles/%s {"article": {"tagList": ["go"]}}`, renamed.Slug).Expect(200)
	expectBody(t, anyone.send("GET /tags"), 200, `{"tags":["go"]}`)
	author.send(`POST /articles/%s/comments {"comment": {"body": "c"}}`, renamed.Slug).Expect(201)
	author.send("POST /articles/%s/favorite", renamed.Slug).Expect(200)
	author.send("DELETE /articles/%s", renamed.Slug).Expect(204)
	expectBody(t, anyone.send("GET /tags"), 200, `{"tags":[]}`)
	expectBody(t, anyone.send("GET /articles"), 200, `{"articles":[],"articlesCount":0}`)
}

func TestLists(t *testing.T) {
	anyone := newDatabase(t).boot(t)
	author, reader := anyone.register("author"), anyone.register("reader")
	one := author.publish("1", "go")
	author.publish("2", "sql")
	reader.publish("3", "go", "sql")
	reader.send("POST /articles/%s/favorite", one.Slug).Expect(200)
	reader.send("POST /profiles/author/follow").Expect(200)

	for query, want := range map[string]string{
		"":                       "3 2 1 of 3",
		"?limit=1&offset=1":      "2 of 3",
		"?offset=9":              "of 3",
		"?tag=go":                "3 1 of 2",
		"?tag=go&author=author":  "1 of 1",
		"?favorited=reader":      "1 of 1",
		"?author=nobody":         "of 0",
		"?tag=%27+OR+%27%27=%27": "of 0",
		"/feed":                  "2 1 of 2",
	} {
		page, got := read[api.ArticlesResponse](reader.send("GET /articles%s", query).Expect(200)), ""
		for _, a := range page.Articles {
			got += a.Title + " "
			if a.Body != "" || a.Favorited != (a.Title == "1") || a.Author.Following != (a.Title != "3") {
				t.Errorf("%q: got %+v", query, a)
			}
		}
		if got += fmt.Sprint("of ", page.Count); got != want {
			t.Errorf("%q: got %s, want %s", query, got, want)
		}
	}

	reader.send("DELETE /profiles/author/follow").Expect(200)
	expectBody(t, reader.send("GET /articles/feed"), 200, `{"articles":[],"articlesCount":0}`)
	if got := read[api.ArticleResponse](reader.send("DELETE /articles/%s/favorite", one.Slug).Expect(200)).Article; got.Favorited || got.FavoritesCount != 0 {
		t.Errorf("got %+v, want no favorite", got)
	}
}

func TestOwnership(t *testing.T) {
	anyone := newDatabase(t).boot(t)
	author, reader := anyone.register("author"), anyone.register("reader")
	slug, other := author.publish("Mine").Slug, author.publish("Other").Slug
	id := read[api.CommentResponse](reader.send(`POST /articles/%s/comments {"comment": {"body": "c"}}`, slug).Expect(201)).Comment.ID

	expectBody(t, reader.send(`PUT /articles/%s {"article": {"body": "x"}}`, slug), 403, `{"errors":{"article":["forbidden"]}}`)
	reader.send("DELETE /articles/%s", slug).Expect(403)
	author.send("DELETE /articles/%s/comments/%d", slug, id).Expect(403)
	reader.send("DELETE /articles/%s/comments/%d", other, id).Expect(404)
	reader.send("DELETE /articles/%s/comments/%d", slug, id).Expect(204)
	expectBody(t, anyone.send("GET /articles/%s/comments", slug), 200, `{"comments":[]}`)
	if got := anyone.article(slug).Body; got != "b" {
		t.Errorf("got the body %q, want it unchanged", got)
	}
}

func TestErrors(t *testing.T) {
	anyone := newDatabase(t).boot(t)
	author := anyone.register("author")
	anyone.register("reader")
	update := "PUT /articles/" + author.publish("Title").Slug + " "
	for _, c := range []struct {
		request string
		status  int
		errors  string
	}{
		{`POST /users {"user": {"username": " ", "email": "x", "password": "short"}}`, 422,
			`"email":["must be an email address"],"password":["must be at least 8 characters long"],"username":["can't be blank"]`},
		{fmt.Sprintf(registration, "new", "AUTHOR@example.com"), 409, `"email":["has already been taken"]`},
		{`POST /users/login {"user": {"email": "nobody@example.com", "password": "p"}}`, 401, `"credentials":["invalid"]`},
		{`PUT /user {"user": {"username": "reader"}}`, 409, `"username":["has already been taken"]`},
		{`PUT /user {"user": {"username": ""}}`, 422, `"username":["can't be blank"]`},
		{`PUT /user {"user": {"email": null}}`, 422, `"email":["must not be null"]`},
		{`PUT /user {"user": {"password": "` + strings.Repeat("é", 37) + `"}}`, 422, `"password":["must be at most 72 bytes long"]`},
		{`PUT /user {"user": {"bio": "\u0000"}}`, 422, `"text":["must be UTF-8 without NUL characters"]`},
		{`PUT /user {"bio": "outside the envelope"}`, 422, `"user":["can't be blank"]`},
		{`PUT /user []`, 422, `"request":["the body must be a JSON object"]`},
		{update + `{"article": {"title": " "}}`, 422, `"title":["can't be blank"]`},
		{update + `{"article": {"tagList": null}}`, 422, `"tagList":["must not be null"]`},
		{update + `{"article": {"body": "lost", "tagList": ["\u0000"]}}`, 422, `"text":["must be UTF-8 without NUL characters"]`},
		{"GET /articles?limit=101", 422, `"limit":["must be at most 100"]`},
		{"GET /articles/missing", 404, `"article":["not found"]`},
		{"GET /profiles/missing", 404, `"profile":["not found"]`},
	} {
		expectBody(t, author.send("%s", c.request), c.status, `{"errors":{`+c.errors+`}}`)
	}
	if got := anyone.article(strings.TrimSpace(strings.TrimPrefix(update, "PUT /articles/"))).Body; got != "b" {
		t.Errorf("a refused update left the body %q", got)
	}

	// The router's errors and the resolver's have the API's shape too.
	for request, status := range map[string]int{"GET /nowhere": 404, "PATCH /tags": 405, "GET /user": 401, "GET /articles?limit=x": 422, "GET /articles?tag=%FF": 422} {
		if r := anyone.send("%s", request); r.Status != status || len(read[struct{ Errors map[string][]string }](r).Errors) != 1 {
			t.Errorf("%s: got %d %s, want %d", request, r.Status, r.Body, status)
		}
	}
	anyone.token = "not a token"
	anyone.send("GET /articles").Expect(401)
}

func TestPreflight(t *testing.T) {
	r := httptest.NewRequest("OPTIONS", "/api/user", nil)
	r.Header.Set("Origin", "http://localhost:3000")
	r.Header.Set("Access-Control-Request-Method", "PUT")
	r.Header.Set("Access-Control-Request-Headers", "authorization,content-type")
	if got := newDatabase(t).boot(t).client.Do(r).Expect(200).Header; got.Get("Access-Control-Allow-Origin") != "*" {
		t.Errorf("got %v", got)
	}
}

// queryCounter is a log that counts SQL statements.
type queryCounter struct {
	slog.Handler
	n atomic.Int64
}

func (*queryCounter) Enabled(context.Context, slog.Level) bool { return true }

func (c *queryCounter) Handle(_ context.Context, record slog.Record) error {
	if record.Message == "sql" {
		c.n.Add(1)
	}
	return nil
}

func TestQueriesDoNotGrowWithThePage(t *testing.T) {
	queries := &queryCounter{Handler: slog.DiscardHandler}
	anyone := newDatabase(t).boot(t, testkit.Mock(slog.New(queries)))
	reader := anyone.register("reader")
	slug := reader.publish("Discussed").Slug
	for i := range 5 {
		author := anyone.register(fmt.Sprint("author", i))
		author.publish("Title", "a", "b")
		author.send(`POST /articles/%s/comments {"comment": {"body": "c"}}`, slug).Expect(201)
		reader.send("POST /profiles/author%d/follow", i).Expect(200)
	}
	// One of each is for the current user.
	for path, want := range map[string]int64{"": 3, "/feed": 3, "/" + slug: 2, "/" + slug + "/comments": 3} {
		queries.n.Store(0)
		reader.send("GET /articles%s", path).Expect(200)
		if got := queries.n.Load(); got != want {
			t.Errorf("/articles%s took %d queries, want %d", path, got, want)
		}
	}
}
