package kernel_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"regexp"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

func fetch(t *testing.T, url string) string {
	t.Helper()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get(url)
	if err != nil {
		return err.Error()
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return string(body)
}

// serving is a run of the serve command.
type serving struct {
	addr     string
	log      *journal
	signal   func()
	exitCode chan int
}

func serve(t *testing.T, opts ...autowire.Option) serving {
	ctx, cancel := context.WithCancel(t.Context())
	s := serving{log: new(journal), signal: cancel, exitCode: make(chan int, 1)}
	go func() {
		s.exitCode <- kernel.Run(ctx, []string{"--addr", "127.0.0.1:0"}, s.log, s.log, autowire.Options(opts...), s.log.logger())
	}()
	for address := regexp.MustCompile(`127\.0\.0\.1:\d+`); s.addr == ""; time.Sleep(time.Millisecond) {
		if s.addr = address.FindString(s.log.String()); len(s.exitCode) > 0 {
			t.Fatal(s.log)
		}
	}
	return s
}

// connections yields new connections until one is refused.
func (s serving) connections(yield func(net.Conn) bool) {
	for range 10_000 {
		conn, err := net.DialTimeout("tcp", s.addr, 20*time.Millisecond)
		if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
			continue
		} else if err != nil {
			return
		}
		more := yield(conn)
		if conn.Close(); !more {
			return
		}
	}
}

func (s serving) awaitRefusal() {
	for range s.connections {
		time.Sleep(time.Millisecond)
	}
}

// A proxy sends a POST elsewhere only if it could not connect.
func TestShutdownAnswersEveryConnectionThatWasMade(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux can empty a listener's queue")
	}
	for range 10 {
		s := serve(t)
		var clients sync.WaitGroup
		var count atomic.Int32
		for range 8 {
			clients.Go(func() {
				for conn := range s.connections {
					_, _ = io.WriteString(conn, "POST / HTTP/1.0\r\n\r\n")
					if answer, err := io.ReadAll(conn); len(answer) == 0 {
						t.Errorf("a connection got no answer: %v", err)
					}
					if count.Add(1) == 30 {
						s.signal()
					}
				}
			})
		}
		clients.Wait()
		equal(t, <-s.exitCode, 0)
	}
}

func TestShutdownLetsRequestsFinish(t *testing.T) {
	log, entered, release := new(journal), make(chan bool), make(chan bool)
	s := serve(t, autowire.Provide(func() *worker { return &worker{log: log} }), at("/slow", func(ctx context.Context) string {
		close(entered)
		<-release
		log.add("answer", ctx.Err())
		return "done"
	}))
	body := make(chan string)
	go func() { body <- fetch(t, "http://"+s.addr+"/slow") }()
	<-entered
	s.signal()
	s.awaitRefusal()
	close(release)
	equal(t, <-body, "done")
	equal(t, <-s.exitCode, 0)
	equal(t, log.String(), "start, answer <nil>, stop, close")
}

func TestShutdownServesAConnectionThatWasAccepted(t *testing.T) {
	s := serve(t, blog("", ""))
	conn, err := net.Dial("tcp", s.addr)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	equal(t, fetch(t, "http://"+s.addr+"/posts/1"), "post 1") // so the first one is accepted
	s.signal()
	s.awaitRefusal()
	_, _ = io.WriteString(conn, "GET /posts/2 HTTP/1.1\r\nHost: localhost\r\n\r\n")
	answer, _ := io.ReadAll(conn)
	mentions(t, string(answer), "post 2")
	equal(t, <-s.exitCode, 0)
}

func TestShutdownCutsOffWhatOutlastsItsTimeout(t *testing.T) {
	entered := make(chan bool)
	s := serve(t, config("", "kernel.shutdown_timeout = '10ms'"), at("/endless", func(ctx context.Context) { close(entered); <-ctx.Done() }))
	go fetch(t, "http://"+s.addr+"/endless")
	<-entered
	s.signal()
	equal(t, <-s.exitCode, 1)
	mentions(t, s.log, "were cut off")
}

func TestASilentClientIsDropped(t *testing.T) {
	s := serve(t, config("", "kernel.read_header_timeout = '10ms'"))
	conn, err := net.Dial("tcp", s.addr)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_, err = conn.Read(make([]byte, 1))
	equal(t, err, io.EOF)
	s.signal()
	equal(t, <-s.exitCode, 0)
}

func TestAnAddressThatCannotBeUsed(t *testing.T) {
	s, log := serve(t), new(journal)
	out, code := console(t, "serve --addr "+s.addr, autowire.Provide(func() *worker { return &worker{log: log} }))
	mentions(t, out, "address already in use", "--addr")
	equal(t, code, 1)
	equal(t, log.String(), "")
	out, _ = console(t, "serve --addr 8080")
	mentions(t, out, "HOST:PORT")
	s.signal()
	<-s.exitCode
}
