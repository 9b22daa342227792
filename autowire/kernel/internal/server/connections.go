package server

import (
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// connections knows what net/http's Shutdown does not wait for.
type connections struct {
	// fresh holds the state of those that have yet to finish a request. Shutdown
	// drops a request that it has not begun to serve, and a proxy cannot safely
	// send a POST a second time.
	fresh    sync.Map
	handlers atomic.Int64

	mu       sync.Mutex
	hijacked []net.Conn
}

func (c *connections) count(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c.handlers.Add(1)
		defer c.handlers.Add(-1)
		next.ServeHTTP(w, r)
	})
}

func (c *connections) track(conn net.Conn, state http.ConnState) {
	switch state {
	case http.StateNew:
		c.fresh.Store(conn, state)
	case http.StateActive:
		c.fresh.CompareAndSwap(conn, http.StateNew, state)
	case http.StateHijacked:
		c.keepHijacked(conn)
		c.fresh.Delete(conn)
	default:
		c.fresh.Delete(conn)
	}
}

func (c *connections) keepHijacked(conn net.Conn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.hijacked) == cap(c.hijacked) {
		c.hijacked = slices.DeleteFunc(c.hijacked, isClosed)
		c.hijacked = slices.Grow(c.hijacked, len(c.hijacked)) // so that this is rare
	}
	c.hijacked = append(c.hijacked, conn)
}

func (c *connections) openHijacked() []net.Conn {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.hijacked = slices.DeleteFunc(c.hijacked, isClosed)
	return slices.Clone(c.hijacked)
}

// isClosed asks the socket, since a wrapper that noted Close would hide the
// *net.TCPConn from whoever hijacks it.
func isClosed(conn net.Conn) bool {
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	socket, err := conn.(syscall.Conn).SyscallConn()
	return err != nil || socket.Control(func(uintptr) {}) != nil
}

// drain waits for every request and hijacked connection, and reports whether they
// ended in time. If not, it cuts them off.
func (c *connections) drain(server *http.Server, timeout time.Duration) (whole bool) {
	deadline := time.Now().Add(timeout)
	await(time.Now().Add(min(timeout, time.Second)), func() bool {
		for range c.fresh.Range {
			return false
		}
		return true
	})
	for conn, state := range c.fresh.Range {
		if state == http.StateNew { // it has sent no request, as after a browser's preconnect
			_ = conn.(net.Conn).Close()
		}
	}
	// Shutdown's own polling slows to twice a second, and would miss a request
	// that ends just in time. With a context that has ended, it looks once.
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if await(deadline, func() bool {
		return server.Shutdown(ended) == nil && c.handlers.Load() == 0 && len(c.openHijacked()) == 0
	}) {
		return true
	}
	_ = server.Close()
	for _, conn := range c.openHijacked() {
		_ = conn.Close()
	}
	await(time.Now().Add(time.Second), func() bool { return c.handlers.Load() == 0 }) // their contexts have just ended
	return false
}

func await(deadline time.Time, done func() bool) bool {
	for !done() {
		if time.Now().After(deadline) {
			return false
		}
		time.Sleep(5 * time.Millisecond)
	}
	return true
}
