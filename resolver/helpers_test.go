package resolver_test

import (
	"bytes"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/wireloom/wireloom/resolver"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// setup is one action behind a real server.
type setup struct {
	pattern  string // for ServeMux; "/" by default
	action   any    // the service "action"
	route    resolver.Route
	config   resolver.Config
	services map[string]any
	wrap     func(http.Handler) http.Handler
}

type site struct {
	*httptest.Server
	t   *testing.T
	log *logBuffer
}

type logBuffer struct {
	mu  sync.Mutex
	buf bytes.Buffer
}

func (l *logBuffer) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.buf.Write(p)
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.buf.String()
}

func (s setup) analyse() (*resolver.Action, error) {
	if s.config.Services == nil {
		services := map[string]any{"action": s.action}
		for id, service := range s.services {
			services[id] = service
		}
		s.config.Services = resolver.Instances(services)
	}
	if s.route.Controller == "" {
		s.route.Controller = "action"
	}
	for _, match := range regexp.MustCompile(`\{(\w+)`).FindAllStringSubmatch(s.pattern, -1) {
		s.route.Placeholders = append(s.route.Placeholders, match[1])
	}
	return resolver.New(s.config).Action(s.route)
}

func (s setup) start(t *testing.T) *site {
	t.Helper()
	log := new(logBuffer)
	s.config.Logger = slog.New(slog.NewTextHandler(log, nil))
	action, err := s.analyse()
	if err != nil {
		t.Fatal(err)
	}
	var handler http.Handler = action
	if s.wrap != nil {
		handler = s.wrap(handler)
	}
	mux := http.NewServeMux()
	if mux.Handle("/", handler); s.pattern != "" {
		mux.Handle(s.pattern, handler)
	}
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	server.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &site{server, t, log}
}

func serve(t *testing.T, action any) *site {
	t.Helper()
	return setup{action: action}.start(t)
}

func echo[T any](in T) T { return in }

type reply struct {
	t       *testing.T
	request string
	status  int
	header  http.Header
	body    string
	err     error // of the connection
}

// send makes a request. headers are names and values in turn.
func (s *site) send(method, target string, body io.Reader, headers ...string) reply {
	s.t.Helper()
	r, err := http.NewRequest(method, s.URL+target, body)
	if err != nil {
		s.t.Fatal(err)
	}
	for i := 0; i < len(headers); i += 2 {
		r.Header.Add(headers[i], headers[i+1])
	}
	got := reply{t: s.t, request: method + " " + target}
	response, err := s.Client().Do(r)
	if got.err = err; err != nil {
		return got
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	got.status, got.header, got.body, got.err = response.StatusCode, response.Header, strings.TrimSuffix(string(data), "\n"), err
	return got
}

func (s *site) get(target string, headers ...string) reply {
	s.t.Helper()
	return s.send(http.MethodGet, target, nil, headers...)
}

const (
	jsonType = "application/json"
	formType = "application/x-www-form-urlencoded"
)

func (s *site) post(target, contentType, body string) reply {
	s.t.Helper()
	got := s.send(http.MethodPost, target, strings.NewReader(body), "Content-Type", contentType)
	got.request += " " + body[:min(len(body), 200)]
	return got
}

func (s *site) logged(parts ...string) {
	s.t.Helper()
	for _, part := range parts {
		if !strings.Contains(s.log.String(), part) {
			s.t.Errorf("the log lacks %q:\n%s", part, s.log)
		}
	}
}

// is checks the status and the whole body.
func (r reply) is(status int, body string) reply {
	r.t.Helper()
	if r.err != nil || r.status != status || r.body != body {
		r.t.Errorf("%s\n got %d %s (%v)\nwant %d %s", r.request, r.status, r.body, r.err, status, body)
	}
	return r
}

// has checks the status and parts of the body.
func (r reply) has(status int, parts ...string) reply {
	r.t.Helper()
	ok := r.err == nil && r.status == status
	for _, part := range parts {
		ok = ok && strings.Contains(r.body, part)
	}
	if !ok {
		r.t.Errorf("%s\n got %d %s (%v)\nwant %d with %q", r.request, r.status, r.body, r.err, status, parts)
	}
	return r
}

func (r reply) with(name, value string) reply {
	r.t.Helper()
	if got := strings.Join(r.header.Values(name), " | "); got != value {
		r.t.Errorf("%s: %s is %q, want %q", r.request, name, got, value)
	}
	return r
}

const serverError = `{"title":"Internal Server Error","status":500}`

// byType is a value resolver of one type.
type byType[T any] func(r *http.Request) (any, error)

func (byType[T]) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[T]() }

func (f byType[T]) Resolve(r *http.Request, _ resolver.Argument) (any, error) { return f(r) }

func gives[T any](id string, priority int, value any, err error) resolver.Registration {
	return resolver.Registration{ID: id, Priority: priority, Resolver: byType[T](func(*http.Request) (any, error) { return value, err })}
}

func resolvers(list ...resolver.Registration) resolver.Config {
	return resolver.Config{ValueResolvers: list}
}

func named(names ...string) resolver.Route { return resolver.Route{Arguments: names} }
