package kernel

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/spf13/cobra"
)

func (c *console) serveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "serve", Short: "Serve HTTP until SIGINT or SIGTERM", Args: cobra.NoArgs, GroupID: applicationGroup}
	addr := cmd.Flags().String("addr", "127.0.0.1:8080", "the `HOST:PORT` to listen on")
	cmd.RunE = run(func(cmd *cobra.Command, _ []string) error { return c.serve(cmd.Context(), *addr) })
	return cmd
}

// serve runs the application until ctx ends, and then lets its requests finish.
func (k *kernel) serve(ctx context.Context, addr string) error {
	if _, _, err := net.SplitHostPort(addr); err != nil {
		return fmt.Errorf("--addr must have the form HOST:PORT, as in 127.0.0.1:8080: %w", err)
	}
	app, err := k.boot(ctx)
	if err != nil {
		return err
	}
	var config net.ListenConfig
	config.SetMultipathTCP(false) // such a socket takes no filter; see quiesce
	listener, err := config.Listen(context.WithoutCancel(ctx), "tcp", addr)
	if err != nil {
		return fmt.Errorf("%w\n    choose another address with --addr", err)
	}
	s := k.settings
	var open connections
	server := &http.Server{
		Handler: app, ConnState: open.track, ErrorLog: slog.NewLogLogger(k.logger.Handler(), slog.LevelError),
		ReadHeaderTimeout: s.ReadHeaderTimeout, ReadTimeout: s.ReadTimeout, WriteTimeout: s.WriteTimeout, IdleTimeout: s.IdleTimeout,
	}
	k.logger.Info("listening on http://"+listener.Addr().String(), "environment", k.container.Environment(), "routes", len(k.plan.routes))
	stopped := make(chan error, 1)
	go func() { stopped <- server.Serve(listener) }()
	select {
	case err = <-stopped:
	case <-ctx.Done():
		k.logger.Info("shutting down")
		time.Sleep(s.DrainDelay)
		quiet, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
		quiesce(quiet, listener.(*net.TCPListener))
		cancel()
		_ = listener.Close()
		<-stopped //nolint:errcheck // it is the closing of the listener
	}

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.ShutdownTimeout)
	defer cancel()
	open.awaitFirstRequests(ctx)
	if server.Shutdown(ctx) != nil {
		err = errors.Join(err, fmt.Errorf("requests were still running after %s, and were cut off", s.ShutdownTimeout), server.Close())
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
