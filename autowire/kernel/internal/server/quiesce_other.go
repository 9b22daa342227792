//go:build !linux

package server

import (
	"net"
	"syscall"
)

// Only Linux can keep connections from a listener, and so empty its queue.

func ignoreConnections(syscall.RawConn) bool { return false }

func quiesce(*net.TCPListener) {}
