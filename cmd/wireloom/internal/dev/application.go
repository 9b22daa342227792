package dev

import (
	"bytes"
	"context"
	"io"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	// streamGrace is how long a response that has begun may go on once its
	// application is to stop. A stream would otherwise hold up the restart.
	streamGrace = 100 * time.Millisecond
	// stopGrace is for the other requests, the workers and the stop hooks.
	stopGrace = 3 * time.Second
)

// An application is one run of the program, on a port of its own.
type application struct {
	*process
	port     string
	booted   chan struct{} // closed when it listens, or has ended
	requests atomic.Int64  // that the gate has let in, and that have not ended
	retired  context.Context
	retire   context.CancelFunc
}

// startApplication has it listen on the same interfaces as the proxy: see [proxy.forward].
func startApplication(program string, config Config) (*application, error) {
	outer := config.Listener.Addr().(*net.TCPAddr)
	free, err := net.ListenTCP("tcp", &net.TCPAddr{IP: outer.IP, Zone: outer.Zone})
	if err != nil {
		return nil, err
	}
	inner := free.Addr().(*net.TCPAddr)
	if err := free.Close(); err != nil {
		return nil, err
	}
	cmd := exec.Command(program, "serve", "--addr", inner.String())
	cmd.Dir = config.Dir
	cmd.Env = append(cmd.Environ(), "APP_ENV=dev")
	// Its log would send the user past the proxy.
	from, to := []byte("http://"+inner.String()), []byte(address(config.Listener))
	cmd.Stdout, cmd.Stderr = replacer{config.Stdout, from, to}, replacer{config.Stderr, from, to}
	a := &application{port: strconv.Itoa(inner.Port), booted: make(chan struct{})}
	if a.process, err = startProcess(cmd); err != nil {
		return nil, err
	}
	a.retired, a.retire = context.WithCancel(context.Background())
	go a.awaitBoot(reachable(inner))
	return a, nil
}

// reachable returns an address at which this machine finds a listener.
func reachable(addr *net.TCPAddr) string {
	if addr.IP.IsUnspecified() {
		return net.JoinHostPort("127.0.0.1", strconv.Itoa(addr.Port))
	}
	return addr.String()
}

func address(l net.Listener) string { return "http://" + reachable(l.Addr().(*net.TCPAddr)) }

// awaitBoot wants a connection that stays open, since the kernel listens for an
// instant before the boot, to see whether the port is free.
func (a *application) awaitBoot(addr string) {
	defer close(a.booted)
	for pause := 2 * time.Millisecond; !a.ended() && !holdsConnection(addr); pause = min(pause+time.Millisecond/4, 50*time.Millisecond) {
		time.Sleep(pause)
	}
}

func holdsConnection(addr string) bool {
	conn, err := net.DialTimeout("tcp", addr, 50*time.Millisecond)
	if err != nil {
		return false
	}
	defer conn.Close()
	_ = conn.SetReadDeadline(time.Now().Add(5 * time.Millisecond))
	_, err = conn.Read(make([]byte, 1))
	return os.IsTimeout(err)
}

// stop returns when the application has ended. The gate must let no more requests in.
func (a *application) stop() {
	a.retire()
	// One that has passed the gate may have yet to connect.
	for limit := time.Now().Add(streamGrace); a.requests.Load() > 0 && time.Now().Before(limit); {
		time.Sleep(time.Millisecond)
	}
	if !a.ended() {
		a.group.terminate()
	}
	select {
	case <-a.done:
	case <-time.After(stopGrace):
		a.kill()
	}
}

// failure describes an application that has ended unasked.
func (a *application) failure(title, output string) *failure {
	return &failure{Title: title + " (" + a.cmd.ProcessState.String() + ")", Output: strings.TrimSpace(output), printed: true}
}

// lastWords leaves out the log that came before a crash.
func lastWords(output string) string {
	if crashes := regexp.MustCompile(`(?m)^(panic|fatal error): `).FindAllStringIndex(output, -1); crashes != nil {
		return output[crashes[len(crashes)-1][0]:]
	}
	lines := strings.SplitAfter(output, "\n")
	return strings.Join(lines[max(len(lines)-20, 0):], "")
}

type replacer struct {
	w        io.Writer
	from, to []byte
}

func (r replacer) Write(data []byte) (int, error) {
	_, err := r.w.Write(bytes.ReplaceAll(data, r.from, r.to))
	return len(data), err
}
