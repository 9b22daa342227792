package main

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"

	"github.com/wireloom/wireloom/examples/conduit/internal/article"
	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
	"github.com/wireloom/wireloom/examples/conduit/internal/token"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// A mock replaces a service, and what only that service needs is not built.

type fakeArticles struct {
	article.Store
	deleted []article.ID
}

func (f *fakeArticles) Delete(_ context.Context, id article.ID) error {
	f.deleted = append(f.deleted, id)
	return nil
}

func TestOnlyTheAuthorDeletes(t *testing.T) {
	store := &fakeArticles{}
	c := testkit.Container(t, application(), testkit.Mock[article.Store](store))
	editor := testkit.Get[*article.Editor](t, c)
	a := article.Article{ID: 7, Author: user.Profile{ID: 1}}

	if err := editor.Delete(t.Context(), 2, a); !errors.Is(err, fault.Forbidden("article")) || len(store.deleted) > 0 {
		t.Errorf("another user: got %v, and deleted %v", err, store.deleted)
	}
	if err := editor.Delete(t.Context(), 1, a); err != nil || len(store.deleted) != 1 {
		t.Errorf("the author: got %v, and deleted %v", err, store.deleted)
	}
}

type fakeSecrets struct{}

func (fakeSecrets) Keep(_ context.Context, _ string, value []byte) ([]byte, error) { return value, nil }

func TestTokensExpire(t *testing.T) {
	for lifetime, valid := range map[time.Duration]bool{time.Hour: true, -time.Hour: false} {
		c := testkit.Container(t, application(), testkit.Mock[token.Secrets](fakeSecrets{}), autowire.Param("token_lifetime", lifetime))
		tokens := testkit.Get[user.Tokens](t, c)
		issued, err := tokens.Issue(7, 1)
		must(t, err)
		if id, _, err := tokens.Verify(issued); (err == nil && id == 7) != valid {
			t.Errorf("with a lifetime of %v: got %d, %v", lifetime, id, err)
		}
	}
}

var errOutage = errors.New("db.internal refuses connections")

type brokenUsers struct{ user.Store }

func (brokenUsers) ByEmail(context.Context, string) (user.User, error) { return user.User{}, errOutage }
func (brokenUsers) ByID(context.Context, user.ID) (user.User, error)   { return user.User{}, errOutage }

// A front end would take a 401 as a reason to log its user out.
func TestAnOutageIsNotAFailedLogin(t *testing.T) {
	anyone := newDatabase(t).boot(t, testkit.Mock[user.Store](brokenUsers{}))
	const want = `{"errors":{"request":["Internal Server Error"]}}`
	expectBody(t, anyone.send(`POST /users/login {"user": {"email": "author@example.com", "password": "p"}}`), 500, want)

	var err error
	anyone.token, err = testkit.Get[user.Tokens](t, anyone.client.Container()).Issue(1, 1)
	must(t, err)
	expectBody(t, anyone.send("GET /user"), 500, want)
}
