package resolver

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver/internal/attribute"
	"github.com/wireloom/wireloom/resolver/internal/signature"
)

// Action is an analysed controller method, and the [http.Handler] that calls
// it. Its fields describe it, and must not be changed.
type Action struct {
	Route      Route
	Controller Service
	// Method is "ServeHTTP" for a handler, and empty for a function.
	Method    string
	Arguments []Argument
	// Result is the type of the result before the error, or nil.
	Result reflect.Type

	res *Resolver

	// For forwards.
	passed   []string     // the attributes that a forward passes to the action
	pinned   []int        // the indexes of the arguments that the route pins
	bodyType reflect.Type // what a forward's target reads from the body without a pin

	// For calls.
	signature     *signature.Signature
	steps         []step // in the order that they run
	plain         func(http.ResponseWriter, *http.Request) (served bool)
	plainJSON     bool
	exposed       []int // the slots whose addresses the application's code gets, and may keep
	takesWriter   bool
	mayHoldWriter bool // in what a value resolver or a per-request service gives it
	takesErrors   bool
	seesRequest   bool
	calls         sync.Pool
}

// String returns "service:Method".
func (a *Action) String() string {
	return strings.TrimSuffix(gotype.ShortName(a.Controller.ID)+":"+a.Method, ":")
}

func (a *Action) callsSameMethod(b *Action) bool {
	return a.Controller.ID == b.Controller.ID && a.Method == b.Method
}

// Action analyses a route's controller, and reports all of its problems in one
// error. It runs no constructor.
func (res *Resolver) Action(route Route) (*Action, error) {
	a, err := res.newAnalysis(route, nil).run()
	if err == nil {
		res.mu.Lock()
		defer res.mu.Unlock()
		res.actions = append(res.actions, a)
	}
	return a, err
}

// analysis is the work on one action.
type analysis struct {
	*Action
	isForwardTarget bool

	names  *attribute.Names
	params []*parameter
	body   *parameter // the one that reads the body

	pos      problem.Pos
	prefix   string // of every message
	neededBy string
	problems problem.List
}

func (res *Resolver) newAnalysis(route Route, passed []string) *analysis {
	an := &analysis{Action: &Action{Route: route, res: res, passed: passed}, pos: problem.Pos{File: route.File, Line: route.Line}}
	an.names = &attribute.Names{Placeholders: route.Placeholders, Defaults: route.Defaults, Passed: passed, Action: an.Action, Fail: an.fail}
	an.neededBy = fmt.Sprintf("controller %q", route.Controller)
	if route.Name != "" {
		an.neededBy = fmt.Sprintf("route %q", route.Name)
		an.prefix = an.neededBy + ": "
	}
	if route.File != "" {
		an.neededBy += " (" + an.pos.String() + ")"
	}
	return an
}

func (an *analysis) run() (*Action, error) {
	an.findController()
	if an.signature == nil {
		return nil, an.problems.Err()
	}
	an.listArguments()
	named := an.nameArguments()
	if named {
		an.plan()
	}
	if err := an.problems.Err(); err != nil {
		return nil, err
	}
	an.plain = an.plainHandler()
	return an.Action, nil
}

// findController finds the service, and the signature of what is called on it.
func (an *analysis) findController() {
	id, method, ok := signature.Split(an.Route.Controller)
	if !ok {
		an.fail(`the controller %q is not of the form "service:Method"`, an.Route.Controller).With(`write it as in "blog.PostController:Show"`)
		return
	}
	service, err := an.res.config.Services.ByID(id, an.neededBy)
	if err != nil {
		if services, ok := an.res.config.Services.(adviser); ok {
			err = cmp.Or(services.UnknownController(id, method), err)
		}
		an.problems.MergeAt(an.pos, an.prefix, err)
		return
	}
	sig, mistake := signature.Of(service.Type, id, method)
	an.Controller, an.signature = service, sig
	if sig != nil {
		an.Method, an.Result, an.seesRequest = sig.Method, sig.Result, sig.MayBeHandler
		an.plainJSON = sig.Result != nil && isPlainJSON(sig.Result)
		if services, ok := an.res.config.Services.(adviser); ok {
			sig.Adopt(service.Type, services.TypedCall(service.ID, sig.Method))
		}
	}
	if mistake != nil {
		an.fail("%s %s", an, mistake.Message).With(an.declared()).With(mistake.Details...)
	}
}

func (an *analysis) fail(format string, args ...any) *problem.Problem {
	return an.problems.Add(an.pos, "%s%s", an.prefix, fmt.Sprintf(format, args...)).About(an.Route.Name)
}

// declared returns a line that says where the method is, or "".
func (an *analysis) declared() string {
	if pos := problem.Method(an.Controller.Type, an.Method); pos.File != "" {
		return an.Method + " is declared at " + pos.String()
	}
	return ""
}

// listing returns "intro a, b, c", or "" for no items.
func listing(intro string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	return intro + " " + strings.Join(items, ", ")
}

// filter returns the items to keep, in a new slice.
func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}
