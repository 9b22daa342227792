package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"reflect"
	"runtime"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
)

type (
	database struct{ name string }
	visitor  struct{ path string }
	unit     struct{ db *database }
	page     struct{ title string }
)

func newDatabase() *database              { return &database{"main"} }
func newVisitor(r *http.Request) *visitor { return &visitor{r.URL.Path} }
func newUnit(db *database) *unit          { return &unit{db} }
func newPage(v *visitor, u *unit) *page   { return &page{u.db.name + v.path} }

// singletons returns the constructors of an application of n services, since
// the cost of a dig scope grows with its container.
func singletons(n int) []any {
	constructors := []any{newDatabase}
	for i := 1; i < n; i++ {
		t := reflect.ArrayOf(i, reflect.TypeFor[struct{}]())
		constructors = append(constructors, reflect.MakeFunc(reflect.FuncOf(nil, []reflect.Type{t}, false), func([]reflect.Value) []reflect.Value {
			return []reflect.Value{reflect.Zero(t)}
		}).Interface())
	}
	return constructors
}

func digContainer(constructors []any) (*dig.Container, error) {
	c := dig.New(dig.DeferAcyclicVerification())
	for _, constructor := range constructors {
		if err := c.Provide(constructor); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// fetching returns a contender whose operation yields its answer.
func fetching(name string, s scale, fetch func() (string, error)) contender {
	return repeated(name, s, func() { _, _ = fetch() }, func() string {
		answer, err := fetch()
		if err != nil {
			return name + ": " + err.Error()
		}
		return answer
	})
}

func container(r *report, s scale) error {
	constructors := singletons(10 * s.packages)
	c, err := autowire.New(autowire.Provide(constructors...), autowire.Service(newVisitor, autowire.PerRequest()),
		autowire.Service(newUnit, autowire.PerRequest()), autowire.Service(newPage, autowire.PerRequest()))
	d, digErr := digContainer(constructors)
	if err := errors.Join(err, digErr); err != nil {
		return err
	}
	defer c.Close(context.Background())

	var got string
	take := func(db *database) { got = db.name }
	m, err := r.race("Fetching a service that is built", s,
		fetching("autowire.Get", s, func() (string, error) {
			db, err := autowire.Get[*database](c)
			if err != nil {
				return "", err
			}
			return db.name, nil
		}),
		fetching("dig.Invoke", s, func() (string, error) { err := d.Invoke(take); return got, err }))
	if err != nil {
		return err
	}
	r.atLeast("Get: speed against dig.Invoke", slower(m[1], m[0]), 20)
	r.atMost("Get: allocations", math.Round(m[0].Allocations), 0)

	request := httptest.NewRequest("GET", "/about", nil)
	inScope := func() (string, error) {
		scope := c.Scope(request)
		p, err := autowire.Get[*page](scope)
		if err != nil {
			return "", err
		}
		return p.title, scope.Close(context.Background())
	}
	inDigScope := fetching("dig.Scope", s, func() (string, error) {
		scope := d.Scope("request")
		err := errors.Join(scope.Provide(func() *visitor { return newVisitor(request) }), scope.Provide(newUnit), scope.Provide(newPage),
			scope.Invoke(func(p *page) { got = p.title }))
		return got, err
	})
	// dig keeps its scopes, so each turn starts with a new container.
	fresh := contender{inDigScope.name, func() (_ sample, err error) {
		if d, err = digContainer(constructors); err != nil {
			return sample{}, err
		}
		return inDigScope.turn()
	}}
	title := fmt.Sprintf("A request scope with 3 services, in a container of %d", len(constructors))
	if m, err = r.race(title, s, fetching("Container.Scope", s, inScope), fresh); err != nil {
		return err
	}
	r.atLeast("request scope: speed against dig.Scope", slower(m[1], m[0]), 50)
	r.atMost("request scope: bytes retained by each", retained(1000*s.packages, func() { _, _ = inScope() }), 0)
	return nil
}

// retained returns the whole bytes by which the live heap grows for each of n calls.
func retained(n int, op func()) float64 {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	before := live()
	for range n {
		op()
	}
	return max(0, math.Floor((live()-before)/float64(n)))
}
