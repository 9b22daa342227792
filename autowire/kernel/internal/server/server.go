// Package server listens and drains. A handler and its timeouts come in; every
// connection that was accepted gets its answer before the application closes.
//
// Read server.go first.
package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"
)

// Timeouts are the keys of [kernel] that bound connections and the shutdown.
type Timeouts struct {
	ReadHeaderTimeout time.Duration
	ReadTimeout       time.Duration
	WriteTimeout      time.Duration // off by default: it would cut streams short
	IdleTimeout       time.Duration
	DrainDelay        time.Duration
	ShutdownTimeout   time.Duration
}

// Application is a handler that is closed after its last request.
type Application interface {
	http.Handler
	Close(context.Context) error
}

// Listen opens a port that [Serve] can close without losing a connection.
func Listen(ctx context.Context, addr string) (*net.TCPListener, error) {
	var config net.ListenConfig
	config.SetMultipathTCP(false) // such a socket takes no filter; see quiesce
	listener, err := config.Listen(context.WithoutCancel(ctx), "tcp", addr)
	if err != nil {
		return nil, err
	}
	return listener.(*net.TCPListener), nil
}

// Serve serves until ctx ends, lets the requests finish, and closes app.
func Serve(ctx context.Context, listener *net.TCPListener, app Application, t Timeouts, logger *slog.Logger) error {
	var open connections
	server := &http.Server{
		Handler: app, ConnState: open.track, ErrorLog: slog.NewLogLogger(logger.Handler(), slog.LevelError),
		ReadHeaderTimeout: t.ReadHeaderTimeout, ReadTimeout: t.ReadTimeout, WriteTimeout: t.WriteTimeout, IdleTimeout: t.IdleTimeout,
	}
	stopped := make(chan error, 1)
	go func() { stopped <- server.Serve(listener) }()
	var err error
	select {
	case err = <-stopped:
	case <-ctx.Done():
		logger.Info("shutting down")
		time.Sleep(t.DrainDelay)
		quiet, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
		quiesce(quiet, listener)
		cancel()
		_ = listener.Close()
		<-stopped //nolint:errcheck // it is the closing of the listener
	}

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), t.ShutdownTimeout)
	defer cancel()
	open.awaitFirstRequests(ctx)
	if server.Shutdown(ctx) != nil {
		err = errors.Join(err, fmt.Errorf("requests were still running after %s, and were cut off", t.ShutdownTimeout), server.Close())
	}
	return errors.Join(err, app.Close(ctx))
}

// connections knows which ones have yet to finish a request. Shutdown drops a
// request that it has not begun to serve, and a proxy cannot safely send a
// POST a second time.
type connections struct{ fresh sync.Map }

func (c *connections) track(conn net.Conn, state http.ConnState) {
	switch state {
	case http.StateNew:
		c.fresh.Store(conn, true)
	case http.StateIdle, http.StateClosed, http.StateHijacked:
		c.fresh.Delete(conn)
	}
}

// awaitFirstRequests gives the connections that were accepted a second to be served.
func (c *connections) awaitFirstRequests(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	for waiting := true; waiting && ctx.Err() == nil; time.Sleep(5 * time.Millisecond) {
		waiting = false
		for range c.fresh.Range {
			waiting = true
			break
		}
	}
}
