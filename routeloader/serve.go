package routeloader

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader/internal/address"
	"github.com/wireloom/wireloom/routeloader/internal/match"
)

// server is the handler for a whole site.
type server struct {
	*Router
	global http.Handler // nil without global middleware
}

func newServer(rt *Router, global []middleware.Func) (http.Handler, error) {
	s := &server{Router: rt}
	if len(global) > 0 {
		s.global = removeUploads{http.HandlerFunc(s.afterGlobal)}
	}
	for _, wrap := range slices.Backward(global) {
		if wrap == nil {
			return nil, errors.New("a global middleware is nil")
		}
		wrapped := wrap(s.global)
		if wrapped == nil {
			return nil, errors.New("a global middleware returned a nil handler")
		}
		s.global = removeUploads{wrapped}
	}
	return s, nil
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	buffer := s.valuePool.Get().(*[]string)
	var res match.Result
	res.Values = *buffer
	s.table.Match(r, s.conditionTest, &res)
	if res.Status == http.StatusOK && s.global == nil && s.mount == nil {
		if direct := s.endpoint(res.Route).direct; direct != nil {
			direct(w, r, res.Values)
			s.valuePool.Put(buffer)
			return
		}
	}
	x := s.dispatch(r, &res)
	s.valuePool.Put(buffer)
	if s.global != nil {
		x.noteMatched(r)
		s.global.ServeHTTP(w, &x.request)
	} else {
		x.handler.ServeHTTP(w, &x.request)
	}
}

// dispatch settles who answers a request.
func (s *server) dispatch(r *http.Request, res *match.Result) *exchange {
	x := s.newExchange(r, res)
	if s.mount != nil {
		s.mount.chooseHandler(x)
		x.handler = removeUploads{x.handler}
	}
	if x.Status == http.StatusOK {
		setPathValues(&x.request, x.Route, x.Values)
	}
	return x
}

// afterGlobal stands inside the global middleware, and matches again if that
// has changed the request.
func (s *server) afterGlobal(w http.ResponseWriter, r *http.Request) {
	x := exchangeOf(r)
	if x != nil && x.router == s.Router && x.isAsMatched(r) {
		x.handler.ServeHTTP(w, r)
		return
	}
	r = r.Clone(r.Context())
	if x != nil && x.Route != nil {
		clearPathValues(r, x.Route)
	}
	var res match.Result
	s.table.Match(r, s.conditionTest, &res)
	x = s.dispatch(r, &res)
	x.handler.ServeHTTP(w, &x.request)
}

// refusalHandler gives the router's own answer to a request that no route takes.
type refusalHandler struct{ *exchange }

func (h refusalHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	allow := strings.Join(h.Refusal.Allow, ", ")
	if allow != "" {
		w.Header().Set("Allow", allow)
	}
	switch rt := h.router; {
	case h.Refusal.Err != nil:
		rt.resolver.Error(w, r, h.Refusal.Err)
	case rt.fallback != nil:
		removeUploads{rt.fallback}.ServeHTTP(w, r)
	case h.Refusal.Location != "":
		w.Header().Set("Location", address.ASCII(h.Refusal.Location))
		w.WriteHeader(h.Status)
	case h.Status == http.StatusNoContent:
		w.WriteHeader(h.Status)
	case h.Status != http.StatusMethodNotAllowed:
		rt.resolver.Error(w, r, resolver.Errorf(http.StatusNotFound, "no route matches this address"))
	case rt.mount != nil && rt.mount.mux.MethodNotAllowedHandler != nil:
		rt.mount.mux.MethodNotAllowedHandler.ServeHTTP(w, r)
	default:
		rt.resolver.Error(w, r, resolver.Errorf(h.Status, "this address takes only %s", allow))
	}
}
