package kernel

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/internal/build"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tracing"
)

// events finds the listeners of the event types that are dispatched.
type events struct {
	kernel *kernel

	// The container calls supply while it is locked, so that has its own lock.
	suppliedMu sync.Mutex
	supplied   []reflect.Type

	mu         sync.Mutex
	candidates []candidate // nil until the services are searched
	listeners  map[reflect.Type]*listeners
	dispatched []listener // of the dispatchers that are built
}

// A candidate is a method with one parameter besides a context.
type candidate struct {
	def   *definition.Definition
	as    reflect.Type // the service's type, or that of the mock in its place
	index int
	event reflect.Type
	sound bool // it has a listener's form
}

func (c candidate) method() string { return c.as.Method(c.index).Name }

type listeners struct {
	calls    []listener
	problems problem.List
}

type listener struct {
	node   *plan.Node
	method string
}

// anyDispatcher is a Dispatcher whose event type is known only by reflection.
type anyDispatcher interface {
	eventType() reflect.Type
	over(c *build.Container, calls []listener) any
}

func (Dispatcher[E]) eventType() reflect.Type { return reflect.TypeFor[E]() }

func (Dispatcher[E]) over(c *build.Container, calls []listener) any {
	if c.Plan().Env.Name != "dev" {
		return Dispatcher[E](func(ctx context.Context, event E) error {
			_, err := dispatch(ctx, c, calls, event)
			return err
		})
	}
	return Dispatcher[E](func(ctx context.Context, event E) error {
		began := time.Now()
		called, err := dispatch(ctx, c, calls, event)
		if follower := tracing.Of(ctx); follower != nil {
			var names []string
			for _, l := range calls[:called] {
				names = append(names, c.Plan().IDOf(l.node.Service())+":"+l.method)
			}
			follower.Dispatched(event, began, names, err)
		}
		return err
	})
}

// dispatch sends an event to its listeners, and returns how many it has reached.
func dispatch[E any](ctx context.Context, c *build.Container, calls []listener, event E) (int, error) {
	args := []reflect.Value{reflect.ValueOf(&ctx).Elem(), reflect.ValueOf(&event).Elem()}
	for i, l := range calls {
		service, err := c.Instance(ctx, l.node, nil)
		if err == nil {
			err, _ = reflect.ValueOf(service).MethodByName(l.method).Call(args)[0].Interface().(error)
		}
		if errors.Is(err, ErrStopPropagation) {
			return i + 1, nil
		}
		if e, ok := any(event).(interface{ settled() bool }); err != nil || ok && e.settled() {
			return i + 1, err
		}
	}
	return len(calls), nil
}

// supply returns the constructor of t, if t is a Dispatcher.
func (e *events) supply(t reflect.Type) any {
	d, ok := reflect.Zero(t).Interface().(anyDispatcher)
	if !ok || t.Kind() != reflect.Func {
		return nil
	}
	e.suppliedMu.Lock()
	defer e.suppliedMu.Unlock()
	e.supplied = append(e.supplied, d.eventType())
	results := []reflect.Type{t, reflect.TypeFor[error]()}
	params := []reflect.Type{reflect.TypeFor[*autowire.Container]()}
	return reflect.MakeFunc(reflect.FuncOf(params, results, false), func(args []reflect.Value) []reflect.Value {
		c, found := (*build.Container)(args[0].Interface().(*autowire.Container)), e.of(d.eventType())
		for _, l := range found.calls {
			c.MayUse(l.node)
		}
		e.mu.Lock()
		e.dispatched = append(e.dispatched, found.calls...)
		e.mu.Unlock()
		err := found.problems.Err()
		return []reflect.Value{reflect.ValueOf(d.over(c, found.calls)), reflect.ValueOf(&err).Elem()}
	}).Interface()
}

// prepareDispatched builds the listeners of the dispatchers that are built,
// which may build more dispatchers.
func (e *events) prepareDispatched() error {
	var problems problem.List
	for i := 0; ; i++ {
		e.mu.Lock()
		dispatched := e.dispatched
		e.mu.Unlock()
		if i == len(dispatched) {
			return problems.Err()
		}
		problems.Merge(e.kernel.container.Prepare(dispatched[i].node))
	}
}

// isHeard reports whether E has listeners, without making roots of them.
func isHeard[E any](e *events) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return len(e.candidatesFor(reflect.TypeFor[E]())) > 0
}

// dispatcherOf returns the dispatcher of E, or nil if nobody listens.
func dispatcherOf[E any](e *events) Dispatcher[E] {
	calls := e.of(reflect.TypeFor[E]()).calls
	if len(calls) == 0 {
		return nil
	}
	return Dispatcher[E](nil).over(e.kernel.container, calls).(Dispatcher[E])
}

// check makes roots of the listeners of every event that is dispatched. They
// may need dispatchers in turn.
func (e *events) check() problem.List {
	var problems problem.List
	for _, t := range []reflect.Type{
		reflect.TypeFor[*RequestEvent](), reflect.TypeFor[*ActionEvent](), reflect.TypeFor[*ResponseEvent](),
		reflect.TypeFor[*ErrorEvent](), reflect.TypeFor[*TerminateEvent](),
	} {
		problems = append(problems, e.of(t).problems...)
	}
	for i := 0; ; i++ {
		e.suppliedMu.Lock()
		supplied := e.supplied
		e.suppliedMu.Unlock()
		if i == len(supplied) {
			return problems
		}
		problems = append(problems, e.of(supplied[i]).problems...)
	}
}

// list returns the events that are dispatched, by name.
func (e *events) list() []lint.Event {
	e.mu.Lock()
	defer e.mu.Unlock()
	var list []lint.Event
	for t, found := range e.listeners {
		event := lint.Event{Type: t}
		for _, l := range found.calls {
			event.Listeners = append(event.Listeners, lint.Listener{Service: l.node.Service(), Method: l.method})
		}
		list = append(list, event)
	}
	slices.SortFunc(list, func(a, b lint.Event) int { return cmp.Compare(a.Type.String(), b.Type.String()) })
	return list
}

// of returns the listeners of an event type, and makes them roots.
func (e *events) of(event reflect.Type) *listeners {
	e.mu.Lock()
	defer e.mu.Unlock()
	if found := e.listeners[event]; found != nil {
		return found
	}
	found := new(listeners)
	e.listeners[event] = found
	for _, c := range e.candidatesFor(event) {
		method := c.method()
		if c.event != event || !c.sound {
			found.problems.Add(c.def.MethodPos(method), "%s.%s would never be called for %s", c.def.Name(), method, event).
				With("a listener has the form " + method + "(ctx context.Context, event " + event.String() + ") error")
			continue
		}
		n := e.kernel.plan.Require(c.def, c.as, "the listeners of "+event.String())
		e.kernel.services.note(n, &e.kernel.services.named)
		found.calls = append(found.calls, listener{n, method})
	}
	return found
}

// candidatesFor returns the methods named On... that take the event, as a
// pointer or not. The caller holds mu.
func (e *events) candidatesFor(event reflect.Type) []candidate {
	if e.candidates == nil {
		e.candidates = candidatesOf(e.kernel.plan)
	}
	var found []candidate
	for _, c := range e.candidates {
		if gotype.Indirect(c.event) != gotype.Indirect(event) {
			continue
		}
		if lint.IsListenerName(c.method()) && !c.def.Borrows(c.method()) {
			found = append(found, c)
		}
	}
	return found
}

func candidatesOf(p *plan.Plan) []candidate {
	candidates := []candidate{}
	for _, d := range p.Definitions() {
		c := candidate{def: d, as: cmp.Or(p.MockOf(d), d).Type}
		for c.index = range c.as.NumMethod() {
			t := gotype.Signature(c.as, c.index)
			takesContext := t.NumIn() == 2 && t.In(0) == reflect.TypeFor[context.Context]()
			if takesContext || t.NumIn() == 1 {
				c.event, c.sound = t.In(t.NumIn()-1), takesContext && t.NumOut() == 1 && t.Out(0) == reflect.TypeFor[error]()
				candidates = append(candidates, c)
			}
		}
	}
	return candidates
}
