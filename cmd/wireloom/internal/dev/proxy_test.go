package dev

import (
	"bufio"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"strings"
	"testing"
	"time"
)

// rig is a proxy with a handler in place of the program.
type rig struct {
	t    *testing.T
	gate *gate
	app  *application
	addr string
}

func newRig(t *testing.T, handler http.HandlerFunc) rig { return newRigAt(t, "127.0.0.1", handler) }

func newRigAt(t *testing.T, host string, handler http.HandlerFunc) rig {
	serve := func(handler http.Handler) string {
		listener, err := net.Listen("tcp", host+":0")
		if err != nil {
			t.Skip(err)
		}
		server := &httptest.Server{Listener: listener, Config: &http.Server{Handler: handler}}
		server.Start()
		t.Cleanup(server.Close)
		return listener.Addr().String()
	}
	r := rig{t: t, gate: newGate(), app: new(application)}
	_, r.app.port, _ = net.SplitHostPort(serve(handler))
	r.app.retired, r.app.retire = context.WithCancel(t.Context())
	r.gate.open(r.app, nil)
	r.addr = serve(newProxy(r.gate, func() {}))
	return r
}

// send writes a request as it is, and returns the connection.
func (r rig) send(lines ...string) *bufio.ReadWriter {
	r.t.Helper()
	conn, err := net.Dial("tcp", r.addr)
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	fmt.Fprint(conn, strings.Join(lines, "\r\n")+"\r\n\r\n")
	return bufio.NewReadWriter(bufio.NewReader(conn), bufio.NewWriter(conn))
}

type answer struct {
	status int
	header http.Header
	body   string
}

func (r rig) read(conn *bufio.ReadWriter) answer {
	r.t.Helper()
	response, err := http.ReadResponse(conn.Reader, nil)
	if err != nil {
		r.t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		r.t.Fatal(err)
	}
	return answer{response.StatusCode, response.Header, string(body)}
}

const fromBrowser = "Accept: text/html,*/*"

func (r rig) get(path string, headers ...string) answer {
	r.t.Helper()
	return r.read(r.send(append([]string{"GET " + path + " HTTP/1.1", "Host: localhost"}, headers...)...))
}

func (r rig) readUntil(conn *bufio.ReadWriter, want string) {
	r.t.Helper()
	for line, err := "", error(nil); !strings.Contains(line, want); line, err = conn.ReadString('\n') {
		if err != nil {
			r.t.Fatalf("waiting for %q: %v", want, err)
		}
	}
}

func TestTheApplicationSeesWhatWasSent(t *testing.T) {
	r := newRig(t, func(w http.ResponseWriter, r *http.Request) {
		dump, _ := httputil.DumpRequest(r, false)
		_, _ = w.Write(dump)
	})
	for _, lines := range [][]string{
		{"GET /a%2Fb//c/../d?x=1;y=%zz&b=2&a=1 HTTP/1.1", "Host: shop.test:8080"},
		{"GET / HTTP/1.1", "Host: localhost", "Accept-Encoding: br", "Forwarded: for=192.0.2.1", "X-Forwarded-For: 192.0.2.1", "X-Forwarded-Proto: https"},
	} {
		if got, want := r.read(r.send(lines...)).body, strings.Join(lines, "\r\n")+"\r\n\r\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheApplicationIsDialledWhereTheProxyWas(t *testing.T) {
	r := newRigAt(t, "127.0.0.2", func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, dialledHost(r)) })
	if got := r.get("/"); got.body != "127.0.0.2" {
		t.Errorf("got %+v", got)
	}
}

func TestARequestWaitsForTheNextOutcome(t *testing.T) {
	r := newRig(t, func(http.ResponseWriter, *http.Request) { t.Error("the old application got the request") })
	r.gate.shut()
	conn := r.send("GET / HTTP/1.1", "Host: localhost")
	time.Sleep(50 * time.Millisecond)
	r.gate.reopen() // after a scan that began before the save
	time.Sleep(50 * time.Millisecond)
	r.gate.scanBegins()
	r.gate.open(nil, &failure{Title: "Next"})
	if got := r.read(conn); got.body != "Next\n" {
		t.Errorf("got %+v", got)
	}
}

func TestStreamsAndUpgradesPassUntilARestart(t *testing.T) {
	r := newRig(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Upgrade") == "" {
			fmt.Fprintln(w, "<html>so far")
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
			return
		}
		conn, _, _ := http.NewResponseController(w).Hijack()
		defer conn.Close()
		fmt.Fprint(conn, "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n")
		_, _ = io.Copy(conn, conn)
	})
	stream := r.send("GET / HTTP/1.1", "Host: localhost", fromBrowser)
	r.readUntil(stream, "so far")
	socket := r.send("GET / HTTP/1.1", "Host: localhost", "Connection: Upgrade", "Upgrade: websocket")
	r.readUntil(socket, "101")
	fmt.Fprintln(socket, "echo")
	socket.Flush()
	r.readUntil(socket, "echo")

	r.app.retire()
	for _, conn := range []io.Reader{stream, socket} {
		if _, err := io.ReadAll(conn); err != nil {
			t.Errorf("it was not closed: %v", err)
		}
	}
}

func TestWhichAnswersGetTheReloadScript(t *testing.T) {
	const page = "<html>page</html>"
	r := newRig(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Etag", `"1"`)
		switch r.URL.Path {
		case "/error":
			w.WriteHeader(http.StatusInternalServerError)
		case "/part":
			w.WriteHeader(http.StatusPartialContent)
		case "/text":
			w.Header().Set("Content-Type", "text/plain")
		case "/download":
			w.Header().Set("Content-Disposition", "attachment")
		case "/brotli":
			w.Header().Set("Content-Encoding", "br")
		case "/gzip":
			w.Header().Set("Content-Encoding", "gzip")
			packed := gzip.NewWriter(w)
			defer packed.Close()
			fmt.Fprint(packed, page)
			return
		}
		fmt.Fprint(w, page)
	})
	for _, path := range []string{"/", "/error", "/gzip"} {
		got := r.get(path, fromBrowser)
		if !strings.HasPrefix(got.body, page+"\n<script") || !strings.HasSuffix(got.body, "</script>\n") ||
			got.header.Get("Etag")+got.header.Get("Content-Encoding") != "" || got.header.Get("Cache-Control") != "no-store" {
			t.Errorf("%s: %+v", path, got)
		}
	}
	for _, got := range []answer{
		r.get("/"), r.get("/", fromBrowser, "Sec-Fetch-Dest: empty"),
		r.get("/part", fromBrowser), r.get("/text", fromBrowser), r.get("/download", fromBrowser), r.get("/brotli", fromBrowser),
	} {
		if got.body != page || got.header.Get("Etag") == "" {
			t.Errorf("it was changed: %+v", got)
		}
	}
}

func TestAPageIsToldOfTheNextOutcome(t *testing.T) {
	r := newRig(t, nil)
	path := reloadPath + "?version=" + r.gate.latest.version
	conn := r.send("GET "+path+" HTTP/1.1", "Host: localhost")
	r.readUntil(conn, "retry:")
	r.gate.open(r.app, nil)
	r.readUntil(conn, "data: reload")
	if got := r.get(path); !strings.Contains(got.body, "data: reload") {
		t.Errorf("one that connects late gets %+v", got)
	}
}

func TestAFailureStaysTextAndStaysHere(t *testing.T) {
	r := newRig(t, nil)
	const output = `main.go:3:1: cannot use "<script>secret</script>"`
	r.gate.open(nil, &failure{Title: "The build failed", Output: output})
	if got := r.get("/"); got.status != 500 || got.body != "The build failed\n\n"+output+"\n" ||
		!strings.HasPrefix(got.header.Get("Content-Type"), "text/plain") || got.header.Get("X-Content-Type-Options") != "nosniff" {
		t.Errorf("a tool gets %+v", got)
	}
	if got := r.get("/", fromBrowser); got.status != 500 || !strings.Contains(got.body, "<b>main.go:3:1:</b> cannot use &#34;&lt;script&gt;secret") || !strings.Contains(got.body, reloadPath) {
		t.Errorf("a browser gets %+v", got)
	}
	for host, shown := range map[string]bool{
		"127.0.0.1:8080": true, "[::1]:8080": true, "LOCALHOST.": true, "shop.localhost:8080": true,
		"other.example:8080": false, "localhost.other.example": false, "127.0.0.1.other.example": false, "notlocalhost": false,
	} {
		for _, accept := range []string{fromBrowser, "Accept: */*"} {
			if got := r.read(r.send("GET / HTTP/1.1", "Host: "+host, accept)); strings.Contains(got.body, "secret") != shown || got.status != 500 {
				t.Errorf("%s gets %+v", host, got)
			}
		}
	}
}

func TestAPolicyAdmitsTheScriptAndNoMore(t *testing.T) {
	const events = "localhost:8080" + reloadPath
	for policy, want := range map[string]string{
		"frame-ancestors 'none'":                                "frame-ancestors 'none'",
		"default-src 'none'":                                    "default-src 'none'; script-src 'nonce-N'; connect-src " + events,
		"default-src 'self'; img-src *;":                        "default-src 'self'; img-src *; script-src 'self' 'nonce-N'; connect-src 'self' " + events,
		"script-src 'unsafe-inline'":                            "script-src 'unsafe-inline'",
		"script-src 'unsafe-inline' 'sha256-x'":                 "script-src 'unsafe-inline' 'sha256-x' 'nonce-N'",
		"script-src 'self'; Script-Src-Elem a.test, script-src": "script-src 'self'; script-src-elem a.test 'nonce-N', script-src 'nonce-N'",
	} {
		header := http.Header{"Content-Security-Policy": {policy}}
		admitScript(header, "N", "localhost:8080")
		if got := header.Get("Content-Security-Policy"); got != want {
			t.Errorf("%s\n got %s\nwant %s", policy, got, want)
		}
	}
}
