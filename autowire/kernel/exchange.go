package kernel

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/wireloom/wireloom/autowire/kernel/internal/logging"
	"github.com/wireloom/wireloom/internal/response"
	"github.com/wireloom/wireloom/internal/stack"
	"github.com/wireloom/wireloom/resolver"
)

// An exchange is one request on its way through the pipeline.
type exchange struct {
	response.Writer
	request *http.Request // once routed, the one that knows its route
	began   time.Time
	written int64

	// Middleware such as http.TimeoutHandler runs the rest in a goroutine of its
	// own, which may set these even after the response.
	deepest atomic.Pointer[http.Request] // the last that global middleware passed on
	err     atomic.Pointer[error]
}

type exchangeKey struct{}

func exchangeOf(r *http.Request) *exchange {
	x, _ := r.Context().Value(exchangeKey{}).(*exchange)
	return x
}

func (p *pipeline) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if p.kernel.settings.RequestID {
		r = logging.WithRequestID(w, r)
	}
	x := &exchange{Writer: response.Writer{ResponseWriter: w}}
	ctx, end := r.Context(), func() error { return nil }
	if p.scoped {
		ctx, end = p.kernel.container.Begin(r)
	}
	tracked := p.observed() || p.follows
	if tracked {
		ctx, x.began = context.WithValue(ctx, exchangeKey{}, x), time.Now()
	}
	if p.scoped || tracked {
		r = r.WithContext(ctx)
	}
	x.request = r
	if p.onResponse != nil {
		x.Before = func(status int) int { return p.dispatchResponse(x, status) }
	}
	defer p.terminate(x, end)
	defer p.recover(x)
	p.routes.ServeHTTP(x, r)
	x.Begin()
}

func (p *pipeline) recover(x *exchange) {
	switch cause := recover(); cause {
	case nil:
	case http.ErrAbortHandler:
		panic(cause)
	default:
		panicked := stack.Recovered(cause)
		if x.Status == 0 {
			r := x.request
			if deepest := x.deepest.Load(); deepest != nil {
				// The panic has run the middleware's deferred cancellations.
				r = deepest.WithContext(context.WithoutCancel(deepest.Context()))
			}
			p.resolver.Error(x, r, panicked)
			return
		}
		err := fmt.Errorf("%w\n%s", panicked, panicked.Text)
		x.err.Store(&err)
		p.kernel.logError(x.request.Context(), "panic after the response began", err)
		x.Abort(x.request)
	}
}

// terminate ends a request. Under a server the listeners run beside it, since
// a response is not complete until its handler has returned.
func (p *pipeline) terminate(x *exchange, end func() error) {
	if p.kernel.settings.AccessLog {
		p.logAccess(x)
	}
	if p.onTerminate == nil {
		p.kernel.endScope(end)
		return
	}
	ctx := context.WithoutCancel(x.request.Context())
	event := &TerminateEvent{Request: x.request.WithContext(ctx), Status: x.Status, Duration: time.Since(x.began)}
	if err := x.err.Load(); err != nil {
		event.Err = *err
	}
	finish := func() {
		defer p.kernel.endScope(end)
		p.notify(ctx, "terminate", func() error { return p.onTerminate(ctx, event) })
	}
	if ctx.Value(http.ServerContextKey) == nil {
		finish()
	} else {
		done := p.kernel.background.add(nil)
		go func() {
			defer done()
			finish()
		}()
	}
}

// notify dispatches an event whose listeners cannot fail the request any more.
func (p *pipeline) notify(ctx context.Context, event string, dispatch func() error) {
	defer func() {
		if cause := recover(); cause != nil {
			p.kernel.logError(ctx, "a listener of the "+event+" event panicked", fmt.Errorf("%v\n%s", cause, debug.Stack()))
		}
	}()
	if err := dispatch(); err != nil {
		p.kernel.logError(ctx, "a listener of the "+event+" event failed", err)
	}
}

// noteRoute is the outermost middleware, which sees the routed request first.
func (p *pipeline) noteRoute(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		exchangeOf(r).request = r
		next.ServeHTTP(w, r)
	})
}

func noteDepth(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if x := exchangeOf(r); x != nil {
			x.deepest.Store(r)
		}
		next.ServeHTTP(w, r)
	})
}

// dispatchRequest is the innermost middleware.
func (p *pipeline) dispatchRequest(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		event := &RequestEvent{Request: r}
		switch err := p.onRequest(r.Context(), event); {
		case err != nil:
			p.resolver.Error(w, r, err)
		case event.Response != nil:
			event.Response.ServeHTTP(w, event.Request)
		default:
			next.ServeHTTP(w, event.Request)
		}
	})
}

func (p *pipeline) dispatchAction(r *http.Request, action *resolver.Action, arguments []any) error {
	return p.onAction(r.Context(), &ActionEvent{Request: r, Action: action, Arguments: arguments})
}

func (p *pipeline) dispatchResponse(x *exchange, status int) int {
	ctx, event := x.request.Context(), &ResponseEvent{Request: x.request, Status: status, Header: x.Header()}
	p.notify(ctx, "response", func() error { return p.onResponse(ctx, event) })
	return event.Status
}

func (p *pipeline) dispatchError(r *http.Request, err error) error {
	if x := exchangeOf(r); x != nil {
		x.err.Store(&err)
	}
	event := &ErrorEvent{Request: r, Err: err}
	if p.onError != nil {
		p.notify(r.Context(), "error", func() error { return p.onError(r.Context(), event) })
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

func (k *kernel) logError(ctx context.Context, message string, err error) {
	k.logger.ErrorContext(ctx, message, "error", k.plan.Env.Mask(err.Error()))
}

func (k *kernel) endScope(end func() error) {
	if err := end(); err != nil {
		k.logError(context.Background(), "cleaning up after a request", err)
	}
}
