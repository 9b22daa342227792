package resolver

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/internal/stack"
	"github.com/wireloom/wireloom/resolver/internal/output"
)

// Error answers a request with err, as if an action had returned it: through
// [Config.OnError] and the renderer, and into the log if it is a server error.
// Routers and middleware use it so that all errors look alike.
//
// If an action's response has already begun, the error is logged and the
// connection broken.
func (res *Resolver) Error(w http.ResponseWriter, r *http.Request, err error) {
	if err == nil {
		err = errors.New("resolver: Error was called with a nil error")
	}
	var from origin
	if res.config.Debug {
		from = origin{action: answerOf(w, r).action, callers: stack.Callers()}
	}
	res.fail(w, r, err, from)
}

func (res *Resolver) fail(w http.ResponseWriter, r *http.Request, err error, from origin) {
	out, ans := wrap(w), answerOf(w, r)
	if ans.rendering { // the error page itself failed
		res.lastResort(out, r, err)
		return
	}
	if ans.undo != nil && !out.started() {
		ans.undo(out.Header())
	}
	defer func() { // the hook, the renderer or a method of err panicked
		if v := recover(); v != nil {
			res.lastResort(out, r, recovered(v))
		}
	}()
	f := res.newFailure(r, err)
	f.from = from
	if out.started() {
		if !f.logged && !clientGone(r, err) {
			res.log(r, err)
		}
		out.Abort(r)
		return
	}
	output.DropBodyHeaders(out.Header())
	ans.res, ans.rendering, ans.undo = res, true, nil
	r = ans.into(r)
	defer request.RemoveUploads(r, r.MultipartForm)
	if h, ok := f.shown.(http.Handler); ok {
		res.serveOwnAnswer(out, r, f, h)
	} else {
		res.render(out, r, f)
	}
}

// failure is an error on its way to the client.
type failure struct {
	err    error // for the log
	shown  error // what Config.OnError made of err
	logged bool
	from   origin
}

// newFailure logs a panic at once, and then asks Config.OnError.
func (res *Resolver) newFailure(r *http.Request, err error) failure {
	_, panicked := errors.AsType[*stack.Panic](err)
	if panicked {
		res.log(r, err)
	}
	f := failure{err: err, shown: err, logged: panicked}
	if res.config.OnError != nil {
		if replaced := res.config.OnError(r, err); replaced != nil {
			f.shown = replaced
		}
	}
	return f
}

// serveOwnAnswer lets an error that is a handler answer in place of the renderer.
func (res *Resolver) serveOwnAnswer(out *writer, r *http.Request, f failure, h http.Handler) {
	_, wasHandler := f.err.(http.Handler)
	serverError := !wasHandler && problemOf(r, f.shown).Status >= 500
	defer func() {
		// To answer with a 4xx is to say that the fault was the client's.
		if !f.logged && (out.Status >= 500 || serverError && out.Status/100 != 4) {
			res.log(r, f.err)
		}
	}()
	h.ServeHTTP(out, r)
}

func (res *Resolver) render(out *writer, r *http.Request, f failure) {
	p := problemOf(r, f.shown)
	if p.Status >= 500 && !f.logged {
		res.log(r, f.err)
	}
	if p.Status >= 500 && res.config.Debug {
		res.explain(p, r, f.from)
	}
	if e, ok := errors.AsType[withHeader](f.shown); ok {
		output.AddHeader(out.Header(), e.HTTPHeader())
	}
	if res.config.ErrorRenderer != nil {
		res.config.ErrorRenderer.RenderError(errorWriter{withPreset(out, p.Status)}, r, p)
	}
	if !out.started() {
		p.ServeHTTP(out, r)
	}
}

func (res *Resolver) lastResort(out *writer, r *http.Request, err error) {
	res.log(r, err)
	if out.started() {
		out.Abort(r)
		return
	}
	output.DropBodyHeaders(out.Header())
	(&Problem{Status: http.StatusInternalServerError, Title: "Internal Server Error"}).ServeHTTP(out, r)
}

func (res *Resolver) log(r *http.Request, err error) {
	attrs := []any{"method", r.Method, "path", res.config.Mask(r.URL.Path), "error", res.config.Mask(fmt.Sprint(err))}
	if e, ok := errors.AsType[*stack.Panic](err); ok {
		attrs = append(attrs, res.whereabouts(e)...)
	}
	cmp.Or(res.config.Logger, slog.Default()).ErrorContext(r.Context(), "request failed", attrs...)
}

// whereabouts returns the attributes that tell the log where a panic happened.
func (res *Resolver) whereabouts(p *stack.Panic) []any {
	if res.config.Debug {
		return []any{"at", res.config.Mask(p.Place()), "stack", res.config.Mask(p.Text)}
	}
	return []any{"stack", res.config.Mask(p.Text)}
}
