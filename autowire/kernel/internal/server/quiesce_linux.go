package server

import (
	"math"
	"net"
	"syscall"
	"time"
)

// ignoreConnections makes a socket drop the first packet of each new connection,
// whose next try comes a second later. It reports whether it could.
func ignoreConnections(socket syscall.RawConn) (ok bool) {
	const tcpFlags, syn, ack = 13, 0x02, 0x10
	ignoreSYN := []syscall.SockFilter{
		{Code: syscall.BPF_LD | syscall.BPF_B | syscall.BPF_ABS, K: tcpFlags},
		{Code: syscall.BPF_ALU | syscall.BPF_AND | syscall.BPF_K, K: syn | ack},
		{Code: syscall.BPF_JMP | syscall.BPF_JEQ | syscall.BPF_K, K: syn, Jf: 1},
		{Code: syscall.BPF_RET | syscall.BPF_K, K: 0},
		{Code: syscall.BPF_RET | syscall.BPF_K, K: math.MaxUint32},
	}
	_ = socket.Control(func(fd uintptr) {
		ok = syscall.AttachLsf(int(fd), ignoreSYN) == nil //nolint:staticcheck // frozen, but it spares a dependency
	})
	return ok
}

// quiesce makes a listener safe to close. Closing resets the connections that
// the system has completed and the server has yet to accept, and a proxy cannot
// send their POSTs again. So the socket first ignores new connections, until its
// queue is empty or a second has passed.
func quiesce(listener *net.TCPListener) {
	// Where any of this fails, the listener is closed as it would be anyway.
	socket, err := listener.SyscallConn()
	if err != nil || !ignoreConnections(socket) {
		return
	}
	poller, err := syscall.EpollCreate1(syscall.EPOLL_CLOEXEC)
	if err != nil {
		return
	}
	defer syscall.Close(poller)
	_ = socket.Control(func(fd uintptr) {
		events := []syscall.EpollEvent{{Events: syscall.EPOLLIN}}
		if syscall.EpollCtl(poller, syscall.EPOLL_CTL_ADD, int(fd), &events[0]) != nil {
			return
		}
		for queued, deadline := 1, time.Now().Add(time.Second); queued != 0 && time.Now().Before(deadline); {
			time.Sleep(50 * time.Millisecond) // also lets handshakes that have begun end
			queued, _ = syscall.EpollWait(poller, events, 0)
		}
	})
}
