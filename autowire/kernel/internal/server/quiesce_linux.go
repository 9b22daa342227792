package server

import (
	"context"
	"math"
	"net"
	"syscall"
	"time"
)

// quiesce makes a listener safe to close. Closing resets the connections that
// the system has completed and the server has yet to accept, and a proxy cannot
// send their POSTs again. So the socket first ignores new connections, whose
// next try a second later is refused, until its queue is empty.
func quiesce(ctx context.Context, listener *net.TCPListener) {
	const tcpFlags, syn, ack = 13, 0x02, 0x10
	ignoreSYN := []syscall.SockFilter{
		{Code: syscall.BPF_LD | syscall.BPF_B | syscall.BPF_ABS, K: tcpFlags},
		{Code: syscall.BPF_ALU | syscall.BPF_AND | syscall.BPF_K, K: syn | ack},
		{Code: syscall.BPF_JMP | syscall.BPF_JEQ | syscall.BPF_K, K: syn, Jf: 1},
		{Code: syscall.BPF_RET | syscall.BPF_K, K: 0},
		{Code: syscall.BPF_RET | syscall.BPF_K, K: math.MaxUint32},
	}
	// Where any of this fails, the listener is closed as it would be anyway.
	raw, err := listener.SyscallConn()
	if err != nil {
		return
	}
	poller, err := syscall.EpollCreate1(syscall.EPOLL_CLOEXEC)
	if err != nil {
		return
	}
	defer syscall.Close(poller)
	_ = raw.Control(func(fd uintptr) {
		events := []syscall.EpollEvent{{Events: syscall.EPOLLIN}}
		//nolint:staticcheck // frozen, but it spares a dependency
		if syscall.EpollCtl(poller, syscall.EPOLL_CTL_ADD, int(fd), &events[0]) != nil || syscall.AttachLsf(int(fd), ignoreSYN) != nil {
			return
		}
		for queued := 1; queued != 0 && ctx.Err() == nil; {
			time.Sleep(50 * time.Millisecond) // also lets handshakes that have begun end
			queued, _ = syscall.EpollWait(poller, events, 0)
		}
	})
}
