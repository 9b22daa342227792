//go:build !linux

package server

import (
	"context"
	"net"
)

// quiesce has no way here to empty the listener's queue before it is closed.
func quiesce(context.Context, *net.TCPListener) {}
