package main

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/examples/howto/database/internal/db"
	"github.com/wireloom/wireloom/examples/howto/database/internal/order"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

// migrated returns the application, on a database of the test's own.
func migrated(t *testing.T) autowire.Option {
	app := autowire.Options(application(), autowire.Param("database_file", autowire.Literal(filepath.Join(t.TempDir(), "test.db"))))
	if kernel.Run(t.Context(), []string{"migrate"}, t.Output(), t.Output(), app, autowire.Environment("test")) != 0 {
		t.Fatal("the migrations failed")
	}
	return app
}

func expectOrders(t *testing.T, client *testkit.Client, want int) {
	t.Helper()
	var count int
	client.Get("/orders/count").Expect(http.StatusOK).Decode(&count)
	if count != want {
		t.Errorf("there are %d orders, want %d", count, want)
	}
}

func TestOrder(t *testing.T) {
	client := testkit.App(t, migrated(t))
	client.Send("POST", "/orders", order.Order{Item: "pen", Quantity: 7}).Expect(http.StatusNoContent)
	client.Send("POST", "/orders", order.Order{Item: "pen", Quantity: 7}).Expect(http.StatusConflict)
	expectOrders(t, client, 1) // the second INSERT was rolled back
}

func TestMigratingAgainDoesNothing(t *testing.T) {
	var out strings.Builder
	if code := kernel.Run(t.Context(), []string{"migrate"}, &out, &out, migrated(t)); code != 0 || out.Len() > 0 {
		t.Errorf("exit code %d: %s", code, &out)
	}
}

func TestOrdersAtOnce(t *testing.T) {
	client := testkit.App(t, migrated(t))
	var all sync.WaitGroup
	for range 15 {
		all.Go(func() {
			if r := client.Send("POST", "/orders", order.Order{Item: "pen", Quantity: 1}); r.Status >= http.StatusInternalServerError {
				t.Errorf("got %d", r.Status)
			}
		})
	}
	all.Wait()
	expectOrders(t, client, 10)
}

func TestASlowClientHoldsNoLock(t *testing.T) {
	client := testkit.App(t, migrated(t))
	body, slow := io.Pipe()
	var first sync.WaitGroup
	first.Go(func() { client.Do(httptest.NewRequest("POST", "/orders", body)) })
	_, _ = io.WriteString(slow, `{"item": "pen", `) // returns once the application is reading
	second := client.Send("POST", "/orders", order.Order{Item: "pen", Quantity: 1})
	_, _ = io.WriteString(slow, `"quantity": 1}`)
	slow.Close()
	first.Wait()
	second.Expect(http.StatusNoContent)
	expectOrders(t, client, 2)
}

// An ending is what an action does after it has inserted an order.
type ending func(http.ResponseWriter, *sql.Tx) error

// endingWith adds the route /end.
func endingWith(end ending, middleware ...string) autowire.Option {
	action := func(w http.ResponseWriter, transaction *db.Transaction) error {
		tx, err := transaction.Tx()
		if err != nil {
			return err
		}
		if _, err := tx.Exec(`INSERT INTO orders (item, quantity) VALUES ('pen', 1)`); err != nil {
			return err
		}
		return end(w, tx)
	}
	return autowire.Options(autowire.Value(action, autowire.Name("end")), autowire.Value(redirector{}),
		kernel.Routes(routeloader.Route{Name: "end", Path: "/end", Controller: "end", Middleware: middleware}))
}

var errAnonymous = errors.New("log in first")

type redirector struct{}

func (redirector) OnError(_ context.Context, event *kernel.ErrorEvent) error {
	if errors.Is(event.Err, errAnonymous) {
		event.Response = resolver.Redirect("/login")
	}
	return nil
}

func created(w http.ResponseWriter, _ *sql.Tx) error {
	w.Header().Set("Location", "/orders/1")
	w.WriteHeader(http.StatusCreated)
	_, err := io.WriteString(w, "created")
	return err
}

func TestTheResponseFollowsTheCommit(t *testing.T) {
	client := testkit.App(t, migrated(t), endingWith(created, "db.Transaction"))
	if r := client.Send("POST", "/end", nil).Expect(http.StatusCreated); r.Header.Get("Location") != "/orders/1" || r.Body != "created" {
		t.Errorf("got %v %s", r.Header, r.Body)
	}
	expectOrders(t, client, 1)
}

func TestRollbacks(t *testing.T) {
	for name, c := range map[string]struct {
		status int
		end    ending
	}{
		"an error":                {500, func(http.ResponseWriter, *sql.Tx) error { return errors.New("broken") }},
		"a panic":                 {500, func(http.ResponseWriter, *sql.Tx) error { panic("broken") }},
		"a 4xx":                   {403, func(w http.ResponseWriter, _ *sql.Tx) error { w.WriteHeader(http.StatusForbidden); return nil }},
		"a redirect for an error": {303, func(http.ResponseWriter, *sql.Tx) error { return errAnonymous }},
		"an error after a 2xx": {0, func(w http.ResponseWriter, tx *sql.Tx) error {
			return errors.Join(created(w, tx), errors.New("broken"))
		}},
		"a panic after a 2xx": {0, func(w http.ResponseWriter, tx *sql.Tx) error {
			panic(errors.Join(created(w, tx), errors.New("broken")))
		}},
		"a commit that fails": {500, func(w http.ResponseWriter, tx *sql.Tx) error {
			if _, err := tx.Exec(`CREATE TABLE gifts (item TEXT REFERENCES stock DEFERRABLE INITIALLY DEFERRED);
				INSERT INTO gifts VALUES ('no such item')`); err != nil {
				t.Error(err)
			}
			return created(w, tx)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			client := testkit.App(t, migrated(t), endingWith(c.end, "db.Transaction"))
			if r := client.Send("POST", "/end", nil).Expect(c.status); r.Header.Get("Location") == "/orders/1" {
				t.Errorf("the client got the headers of a success: %v", r.Header)
			}
			expectOrders(t, client, 0)
			client.Send("POST", "/orders", order.Order{Item: "pen", Quantity: 1}).Expect(http.StatusNoContent) // the lock is free
			expectOrders(t, client, 1)
		})
	}
}

func TestAPanicInMiddlewareRollsBack(t *testing.T) {
	broken := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, r)
			panic("broken")
		})
	}
	client := testkit.App(t, migrated(t), autowire.Value(broken, autowire.Name("broken")), endingWith(created, "db.Transaction", "broken"))
	client.Send("POST", "/end", nil).Expect(http.StatusInternalServerError)
	if held := testkit.Get[*sql.DB](t, client.Container()).Stats().InUse; held != 0 {
		t.Errorf("%d connections are still in use", held)
	}
	expectOrders(t, client, 0)
}

func TestARouteWithoutTheMiddlewareFails(t *testing.T) {
	client := testkit.App(t, migrated(t), endingWith(created))
	client.Send("POST", "/end", nil).Expect(http.StatusInternalServerError)
	expectOrders(t, client, 0)
}
