// Package server listens and drains. A handler and its settings come in; every
// connection that was accepted gets its answer before Serve returns.
//
// Read server.go first, then connections.go.
package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"syscall"
	"time"
)

// Settings are the keys of [kernel] that concern connections and the shutdown.
type Settings struct {
	TLSCert, TLSKey string // the names of PEM files
	H2C             bool   `toml:"h2c"`

	ReadHeaderTimeout time.Duration
	ReadTimeout       time.Duration
	WriteTimeout      time.Duration // off by default: it would cut streams short
	IdleTimeout       time.Duration
	DrainDelay        time.Duration
	ShutdownTimeout   time.Duration
}

// A Server is ready to listen.
type Server struct {
	Settings
	addr string
	tls  *tls.Config
}

// New checks the certificate and that the port is free, so that neither fails
// an application that has started. It does not keep the port: a proxy should
// turn to another replica while this one boots.
func New(addr string, s Settings) (*Server, error) {
	server := &Server{Settings: s, addr: addr}
	if s.TLSCert != "" {
		pair, err := tls.LoadX509KeyPair(s.TLSCert, s.TLSKey)
		if err != nil {
			return nil, fmt.Errorf("[kernel] tls_cert and tls_key: %w", err)
		}
		server.tls = &tls.Config{Certificates: []tls.Certificate{pair}}
	}
	probe, err := server.listen(func(_, _ string, socket syscall.RawConn) error {
		ignoreConnections(socket)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return server, probe.Close()
}

func (s *Server) listen(control func(network, address string, socket syscall.RawConn) error) (*net.TCPListener, error) {
	config := net.ListenConfig{Control: control}
	config.SetMultipathTCP(false) // such a socket takes no filter; see quiesce
	listener, err := config.Listen(context.Background(), "tcp", s.addr)
	if err != nil {
		return nil, fmt.Errorf("%w\n    choose another address with --addr", err)
	}
	return listener.(*net.TCPListener), nil
}

type drainingKey struct{}

// Draining returns the channel that is closed when the server of a request
// begins to drain, or nil.
func Draining(ctx context.Context) <-chan struct{} {
	draining, _ := ctx.Value(drainingKey{}).(chan struct{})
	return draining
}

// Serve serves until ctx ends, and lets the requests finish. It logs its address
// with the attributes.
func (s *Server) Serve(ctx context.Context, handler http.Handler, logger *slog.Logger, attributes ...any) error {
	listener, err := s.listen(nil)
	if err != nil {
		return err
	}
	open, draining := new(connections), make(chan struct{})
	server := &http.Server{
		Handler: open.count(handler), ConnState: open.track, TLSConfig: s.tls, Protocols: s.protocols(),
		BaseContext: func(net.Listener) context.Context {
			return context.WithValue(context.Background(), drainingKey{}, draining)
		},
		ErrorLog:          slog.NewLogLogger(logger.Handler(), slog.LevelError),
		ReadHeaderTimeout: s.ReadHeaderTimeout, ReadTimeout: s.ReadTimeout, WriteTimeout: s.WriteTimeout, IdleTimeout: s.IdleTimeout,
	}
	scheme, serve := "http", server.Serve
	if s.tls != nil {
		scheme, serve = "https", func(l net.Listener) error { return server.ServeTLS(l, "", "") }
	}
	logger.Info("listening on "+scheme+"://"+listener.Addr().String(), attributes...)
	stopped := make(chan error, 1)
	go func() { stopped <- serve(listener) }()
	select {
	case err = <-stopped:
		close(draining)
	case <-ctx.Done():
		close(draining)
		quiesce(listener)
		_ = listener.Close()
		<-stopped //nolint:errcheck // it is the closing of the listener
	}
	if !open.drain(server, s.ShutdownTimeout) {
		err = errors.Join(err, fmt.Errorf("requests were still running after %s, and were cut off", s.ShutdownTimeout))
	}
	return err
}

func (s *Server) protocols() *http.Protocols {
	var p http.Protocols
	p.SetHTTP1(true)
	p.SetHTTP2(true)
	p.SetUnencryptedHTTP2(s.H2C)
	return &p
}
