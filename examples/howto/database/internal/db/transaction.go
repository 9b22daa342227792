package db

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"maps"
	"net/http"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
)

// A Transaction is shared by all the services of one request. It is also the middleware that ends it.
type Transaction struct {
	pool     *sql.DB
	resolver *resolver.Resolver
	ctx      context.Context // the request's, once the middleware runs
	tx       *sql.Tx
	failed   bool
}

// NewTransaction is called once for each request that needs it. The priority puts OnError before any listener that
// answers an error, since that ends the dispatch.
//
//wireloom:lifetime request
//wireloom:priority 1000
func NewTransaction(pool *sql.DB, res *resolver.Resolver) *Transaction {
	return &Transaction{pool: pool, resolver: res}
}

// Tx begins on the first call, so that no lock is held while a slow client sends its body.
func (t *Transaction) Tx() (_ *sql.Tx, err error) {
	if t.ctx == nil {
		return nil, errors.New(`nothing would commit this transaction: give the route middleware = ["db.Transaction"]`)
	}
	if t.tx == nil {
		t.tx, err = t.pool.BeginTx(t.ctx, nil)
	}
	return t.tx, err
}

// Middleware holds the response back until the commit has succeeded.
func (t *Transaction) Middleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		t.ctx = r.Context()
		defer t.rollback() // after a panic
		held := &heldResponse{header: w.Header().Clone()}
		next.ServeHTTP(held, r)
		if t.tx == nil || t.failed || held.status >= http.StatusBadRequest {
			t.rollback()
		} else if err := t.tx.Commit(); err != nil {
			t.resolver.Error(w, r, err)
			return
		}
		held.send(w)
	})
}

// OnError notes an error whatever its status, since a listener may answer it with a redirect.
func (t *Transaction) OnError(context.Context, *kernel.ErrorEvent) error {
	t.failed = true
	return nil
}

func (t *Transaction) rollback() {
	if t.tx != nil {
		_ = t.tx.Rollback() // does nothing once the transaction has ended
	}
}

// A heldResponse is an http.ResponseWriter that sends nothing yet.
type heldResponse struct {
	header http.Header
	status int
	body   bytes.Buffer
}

func (h *heldResponse) Header() http.Header { return h.header }

func (h *heldResponse) WriteHeader(status int) {
	if h.status == 0 && status >= http.StatusOK {
		h.status = status
	}
}

func (h *heldResponse) Write(data []byte) (int, error) {
	h.WriteHeader(http.StatusOK)
	return h.body.Write(data)
}

func (h *heldResponse) send(w http.ResponseWriter) {
	h.WriteHeader(http.StatusOK)
	clear(w.Header())
	maps.Copy(w.Header(), h.header)
	w.WriteHeader(h.status)
	_, _ = h.body.WriteTo(w)
}
