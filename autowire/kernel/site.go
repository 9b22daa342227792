package kernel

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/internal/response"
	"github.com/wireloom/wireloom/resolver"
)

// site is what the kernel does around the router: request scopes, events, and
// recovery from panics outside actions.
type site struct {
	kernel   *kernel
	app      *App
	resolver *resolver.Resolver
	mux      *mux.Router
	routes   http.Handler
	handler  http.Handler // the site, or the routes where it has nothing to do
	scoped   bool
	// follows is set if the application answers errors itself, for which it may
	// need what global middleware has put into the request.
	follows bool

	// Each is nil when nobody listens.
	onRequest   Dispatcher[*RequestEvent]
	onAction    Dispatcher[*ActionEvent]
	onResponse  Dispatcher[*ResponseEvent]
	onError     Dispatcher[*ErrorEvent]
	onTerminate Dispatcher[*TerminateEvent]
}

// A visit is one request on its way through the site.
type visit struct {
	response.Writer
	request *http.Request // once routed, the one that knows its route
	// deepest is the last request that global middleware passed on, perhaps
	// from another goroutine.
	deepest atomic.Pointer[http.Request]
	began   time.Time
	err     error
}

type visitKey struct{}

func visitOf(r *http.Request) *visit {
	v, _ := r.Context().Value(visitKey{}).(*visit)
	return v
}

// listen connects the kernel's events to their listeners.
func (s *site) listen(config *resolver.Config) {
	e := s.kernel.events
	s.onRequest, s.onAction, s.onResponse = heard[*RequestEvent](e), heard[*ActionEvent](e), heard[*ResponseEvent](e)
	s.onError, s.onTerminate = heard[*ErrorEvent](e), heard[*TerminateEvent](e)
	s.follows = s.onError != nil || config.ErrorRenderer != nil
	if s.onAction != nil {
		config.OnAction = func(r *http.Request, action *resolver.Action, arguments []any) error {
			return s.onAction(r.Context(), &ActionEvent{Request: r, Action: action, Arguments: arguments})
		}
	}
	if s.onError != nil || s.onTerminate != nil {
		config.OnError = s.dispatchError
	}
}

func (s *site) observed() bool {
	return s.onRequest != nil || s.onAction != nil || s.onResponse != nil || s.onError != nil || s.onTerminate != nil
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	v := &visit{Writer: response.Writer{ResponseWriter: w}}
	ctx, end := r.Context(), func() error { return nil }
	if s.scoped {
		ctx, end = s.kernel.host.Begin(r)
	}
	visited := s.observed() || s.follows
	if visited {
		ctx, v.began = context.WithValue(ctx, visitKey{}, v), time.Now()
	}
	if s.scoped || visited {
		r = r.WithContext(ctx)
	}
	v.request = r
	if s.onResponse != nil {
		v.Before = func(status int) int { return s.dispatchResponse(v, status) }
	}
	defer s.terminate(v, end)
	defer s.recover(v)
	s.routes.ServeHTTP(v, r)
	v.Begin()
}

func (s *site) recover(v *visit) {
	switch cause := recover(); cause {
	case nil:
	case http.ErrAbortHandler:
		panic(cause)
	default:
		err := fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		if v.Status == 0 {
			r := v.request
			if deepest := v.deepest.Load(); deepest != nil {
				// The panic has run the middleware's deferred cancellations.
				r = deepest.WithContext(context.WithoutCancel(deepest.Context()))
			}
			s.resolver.Error(v, r, err)
			return
		}
		v.err = err
		s.kernel.logError(v.request.Context(), "panic after the response began", err)
		v.Abort(v.request)
	}
}

// terminate ends a request. Under a server the listeners run beside it, since
// a response is not complete until its handler has returned.
func (s *site) terminate(v *visit, end func() error) {
	if s.onTerminate == nil {
		s.kernel.endScope(end)
		return
	}
	ctx := context.WithoutCancel(v.request.Context())
	event := &TerminateEvent{Request: v.request.WithContext(ctx), Status: v.Status, Duration: time.Since(v.began), Err: v.err}
	finish := func() {
		defer s.kernel.endScope(end)
		s.notify(ctx, "terminate", func() error { return s.onTerminate(ctx, event) })
	}
	if ctx.Value(http.ServerContextKey) == nil {
		finish()
	} else {
		s.app.terminating.Go(finish)
	}
}

// notify dispatches an event whose listeners cannot fail the request any more.
func (s *site) notify(ctx context.Context, event string, dispatch func() error) {
	defer func() {
		if cause := recover(); cause != nil {
			s.kernel.logError(ctx, "a listener of the "+event+" event panicked", fmt.Errorf("%v\n%s", cause, debug.Stack()))
		}
	}()
	if err := dispatch(); err != nil {
		s.kernel.logError(ctx, "a listener of the "+event+" event failed", err)
	}
}

// noteRoute is the outermost middleware, which sees the routed request first.
func (s *site) noteRoute(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		visitOf(r).request = r
		next.ServeHTTP(w, r)
	})
}

// followed returns the middleware, each noting the request that it passes on.
func (s *site) followed(global []middleware.Func) []middleware.Func {
	if !s.follows {
		return global
	}
	var all []middleware.Func
	for _, m := range global {
		all = append(all, m, noteDepth)
	}
	return all
}

func noteDepth(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if v := visitOf(r); v != nil {
			v.deepest.Store(r)
		}
		next.ServeHTTP(w, r)
	})
}

// dispatchRequest is the innermost middleware.
func (s *site) dispatchRequest(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		event := &RequestEvent{Request: r}
		switch err := s.onRequest(r.Context(), event); {
		case err != nil:
			s.resolver.Error(w, r, err)
		case event.Response != nil:
			event.Response.ServeHTTP(w, event.Request)
		default:
			next.ServeHTTP(w, event.Request)
		}
	})
}

func (s *site) dispatchResponse(v *visit, status int) int {
	ctx, event := v.request.Context(), &ResponseEvent{Request: v.request, Status: status, Header: v.Header()}
	s.notify(ctx, "response", func() error { return s.onResponse(ctx, event) })
	return event.Status
}

func (s *site) dispatchError(r *http.Request, err error) error {
	if v := visitOf(r); v != nil {
		v.err = err
	}
	event := &ErrorEvent{Request: r, Err: err}
	if s.onError != nil {
		s.notify(r.Context(), "error", func() error { return s.onError(r.Context(), event) })
	}
	if event.Response != nil {
		return answered{cmp.Or(event.Err, err), event.Response}
	}
	return event.Err
}

// answered is an error that brings its own response.
type answered struct {
	error
	http.Handler
}

func (a answered) Unwrap() error { return a.error }
