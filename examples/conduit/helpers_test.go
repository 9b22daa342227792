package main

import (
	"crypto/rand"
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"

	"github.com/wireloom/wireloom/examples/conduit/internal/api"
	"github.com/wireloom/wireloom/examples/conduit/internal/article"
)

// database is an empty database: a schema on the server TEST_POSTGRES_URL, or
// an SQLite file if that is not set.
type database struct {
	dialect, url string
	raw          *sql.DB
}

func newDatabase(t *testing.T) database {
	t.Helper()
	server := os.Getenv("TEST_POSTGRES_URL")
	if server == "" {
		path := filepath.Join(t.TempDir(), "conduit.db")
		return database{"sqlite", "sqlite:" + path, connect(t, "sqlite", path)}
	}
	u, err := url.Parse(server)
	must(t, err)
	schema, query := "test_"+strings.ToLower(rand.Text()), u.Query()
	query.Set("search_path", schema)
	u.RawQuery = query.Encode()
	db := database{"postgres", u.String(), connect(t, "pgx", u.String())}
	db.exec(t, "CREATE SCHEMA "+schema)
	t.Cleanup(func() { db.exec(t, "DROP SCHEMA "+schema+" CASCADE") })
	return db
}

func connect(t *testing.T, driver, source string) *sql.DB {
	raw, err := sql.Open(driver, source)
	must(t, err)
	t.Cleanup(func() { must(t, raw.Close()) })
	return raw
}

func (db database) exec(t *testing.T, script string) {
	t.Helper()
	_, err := db.raw.Exec(script)
	must(t, err)
}

// on is the application on a database, whatever the environment says.
func on(databaseURL, appSecret string) autowire.Option {
	return autowire.Options(application(),
		autowire.Param("database_url", autowire.Literal(databaseURL)), autowire.Param("app_secret", appSecret))
}

// visitor sends requests, with a token if it has one.
type visitor struct {
	t      *testing.T
	client *testkit.Client
	token  string
}

func (db database) boot(t *testing.T, opts ...autowire.Option) visitor {
	t.Helper()
	return visitor{t: t, client: testkit.App(t, append(opts, on(db.url, ""))...)}
}

// send takes a request as "METHOD /path", and then perhaps a space and a JSON body.
func (v visitor) send(format string, args ...any) *testkit.Response {
	method, rest, _ := strings.Cut(fmt.Sprintf(format, args...), " ")
	target, body, _ := strings.Cut(rest, " ")
	var reader io.Reader
	if body != "" {
		reader = strings.NewReader(body)
	}
	r := httptest.NewRequest(method, "/api"+target, reader)
	r.Header.Set("Content-Type", "application/json")
	if v.token != "" {
		r.Header.Set("Authorization", "Token "+v.token)
	}
	return v.client.Do(r)
}

const registration = `POST /users {"user": {"username": %q, "email": %q, "password": "a long password"}}`

func (v visitor) register(name string) visitor {
	v.t.Helper()
	v.token = read[api.UserResponse](v.send(registration, name, name+"@example.com").Expect(201)).User.Token
	return v
}

func (v visitor) publish(title string, tags ...string) article.Article {
	v.t.Helper()
	list, _ := json.Marshal(tags)
	response := v.send(`POST /articles {"article": {"title": %q, "description": "d", "body": "b", "tagList": %s}}`, title, list)
	return read[api.ArticleResponse](response.Expect(201)).Article
}

func (v visitor) article(slug string) article.Article {
	v.t.Helper()
	return read[api.ArticleResponse](v.send("GET /articles/%s", url.PathEscape(slug)).Expect(200)).Article
}

func read[T any](r *testkit.Response) (v T) {
	r.Decode(&v)
	return v
}

// together runs f n times at once.
func together(n int, f func(i int)) {
	var running sync.WaitGroup
	start := make(chan struct{})
	for i := range n {
		running.Go(func() {
			<-start
			f(i)
		})
	}
	close(start)
	running.Wait()
}

// expectStatuses sends as many requests at once as want counts.
func expectStatuses(t *testing.T, want map[int]int, send func(i int) *testkit.Response) {
	t.Helper()
	var mu sync.Mutex
	n, got := 0, map[int]int{}
	for _, count := range want {
		n += count
	}
	together(n, func(i int) {
		status := send(i).Status
		mu.Lock()
		defer mu.Unlock()
		got[status]++
	})
	if !maps.Equal(got, want) {
		t.Errorf("got the statuses %v, want %v", got, want)
	}
}

func expectBody(t *testing.T, r *testkit.Response, status int, want string) {
	t.Helper()
	if got := strings.TrimSpace(r.Body); r.Status != status || got != want {
		t.Errorf("got  %d %s\nwant %d %s", r.Status, got, status, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
