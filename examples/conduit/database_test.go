package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"

	"github.com/wireloom/wireloom/examples/conduit/internal/api"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// The dumps in testdata are frozen: every later release must open them.
func TestVersion1Opens(t *testing.T) {
	db := newDatabase(t)
	dump, err := os.ReadFile("testdata/v1." + db.dialect + ".sql")
	must(t, err)
	db.exec(t, string(dump))

	reader := db.boot(t)
	login := reader.send(`POST /users/login {"user": {"email": "reader@example.com", "password": "a long password"}}`)
	reader.token = read[api.UserResponse](login.Expect(200)).User.Token
	slug := read[api.ArticlesResponse](reader.send("GET /articles/feed").Expect(200)).Articles[0].Slug
	want, err := os.ReadFile("testdata/v1." + db.dialect + ".jsonl")
	must(t, err)
	if got := reader.send("GET /articles/%s", slug).Body + reader.send("GET /articles/%s/comments", slug).Body; got != string(want) {
		t.Errorf("got\n%swant\n%s", got, want)
	}

	token, err := os.ReadFile("testdata/v1." + db.dialect + ".token") // signed with the dump's key, for 200 years
	must(t, err)
	reader.token = strings.TrimSpace(string(token))
	reader.send(`POST /articles/%s/comments {"comment": {"body": "c"}}`, slug).Expect(201)
	reader.register("editor").publish("New")
}

func expectRefusal(t *testing.T, app autowire.Option, want string) {
	t.Helper()
	_, err := autowire.Get[user.Tokens](testkit.Container(t, app))
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	db := newDatabase(t)
	db.boot(t)
	db.exec(t, "INSERT INTO migrations (version) VALUES (999)")
	expectRefusal(t, on(db.url, ""), "the database is at version 999")
}

func TestFailedMigrationChangesNothing(t *testing.T) {
	db := newDatabase(t)
	db.exec(t, "CREATE TABLE comments (other TEXT)")
	expectRefusal(t, on(db.url, ""), "001_create.sql failed")
	db.exec(t, "DROP TABLE comments")
	db.boot(t).register("author")
}

func TestBadSettings(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "notes.txt"), []byte(strings.Repeat("text ", 50)), 0o600))
	for url, want := range map[string]string{
		"conduit.db":                      "must be sqlite:PATH or postgres://",
		"sqlite:":                         "must name a file",
		"sqlite::memory:":                 "must name a file",
		"sqlite://conduit.db":             "must name a file",
		"sqlite:" + dir + "/missing/a.db": "missing/a.db",
		"sqlite:" + dir + "/notes.txt":    "not a database",
	} {
		expectRefusal(t, on(url, ""), want)
	}
	expectRefusal(t, on(newDatabase(t).url, "short"), "APP_SECRET must be at least 32 bytes long")
}

func TestSQLiteFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a b#100%.db")
	database{url: "sqlite:" + path}.boot(t).register("author")
	info, err := os.Stat(path)
	must(t, err)
	if info.Size() == 0 || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("got %d bytes with the mode %v, want a database that only its owner can read", info.Size(), info.Mode())
	}
}

func TestKeys(t *testing.T) {
	boot := func(db database, appSecret string) visitor {
		return visitor{t: t, client: testkit.App(t, on(db.url, appSecret))}
	}
	secret, db, other := strings.Repeat("s", 32), newDatabase(t), newDatabase(t)
	generated, configured := boot(db, "").register("author"), boot(db, secret).register("reader")
	boot(other, "").register("author")
	for name, c := range map[string]struct {
		token   string
		replica visitor
		status  int
	}{
		"a generated key outlasts a restart":   {generated.token, boot(db, ""), 200},
		"each database generates its own":      {generated.token, boot(other, ""), 401},
		"APP_SECRET replaces it":               {generated.token, boot(db, secret), 401},
		"replicas share APP_SECRET":            {configured.token, boot(db, secret), 200},
		"a new APP_SECRET logs every user out": {configured.token, boot(db, secret+"2"), 401},
	} {
		c.replica.token = c.token
		if got := c.replica.send("GET /user").Status; got != c.status {
			t.Errorf("%s: got %d, want %d", name, got, c.status)
		}
	}
}

func TestHealthAsksTheDatabase(t *testing.T) {
	db := newDatabase(t)
	client := db.boot(t).client
	client.Get("/health").Expect(200)
	db.exec(t, "ALTER TABLE migrations RENAME TO away")
	client.Get("/health").Expect(503)
	db.exec(t, "ALTER TABLE away RENAME TO migrations")
	client.Get("/health").Expect(200)
}
