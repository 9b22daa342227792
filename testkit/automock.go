package testkit

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// AutoMock gives [Unit] the constructors that gomock or mockery has generated.
// For each interface that the unit takes and that has no [Mock], Unit makes the
// mock that implements it, which the test gets from [Mocked]. If several do, the
// test fails until autowire.Bind chooses. Constructors that fit nothing never
// run, so one list can serve all tests.
//
// A constructor takes the test, or the result of another in the list. So for
// gomock, list gomock.NewController too.
func AutoMock(constructors ...any) autowire.Option {
	pos := problem.Caller()
	return func(r *wiring.Registry) {
		if r.Unit == nil {
			r.Problems.Add(pos, "AutoMock is an option of testkit.Unit alone").With("make the mocks here, and pass each to testkit.Mock")
			return
		}
		for _, constructor := range constructors {
			r.Unit.Generated = append(r.Unit.Generated, wiring.Service{Source: constructor, Pos: pos})
		}
	}
}

// Mocked returns the mock of type M that [AutoMock] has made for this test's
// units, which share it. M is the generated type, such as *MockStore. If no unit
// was given one, the test fails.
func Mocked[M any](t testing.TB) M {
	t.Helper()
	wanted := reflect.TypeFor[M]()
	var mock M
	read(t, "Mocked["+wanted.String()+"]", func(r *record) error {
		v, ok := r.made[wanted]
		if !ok {
			return fmt.Errorf("AutoMock has made none for a unit of this test\nit has made: %s", listed(slices.Collect(maps.Keys(r.made))))
		}
		mock, _ = reflect.TypeAssert[M](v)
		return nil
	})
	return mock
}

// generated is the constructors that were given to AutoMock, by their results.
type generated map[reflect.Type]reflect.Value

// offerMocks checks the constructors from AutoMock, and replaces them with ones
// that take nothing. It also takes over the bindings that choose among them.
func (r *record) offerMocks(registry *wiring.Registry) problem.List {
	unit := registry.Unit
	all, list, problems := byResult(unit.Generated)
	shared := map[reflect.Type]bool{} // such as gomock's controller
	for _, s := range list {
		for _, param := range required(all[s.Type]) {
			switch {
			case r.isTest(param):
			case all[param].IsValid() && !slices.ContainsFunc(required(all[param]), func(t reflect.Type) bool { return !r.isTest(t) }):
				shared[param] = true
			case param.String() == "*gomock.Controller":
				problems.Add(s.Pos, "AutoMock: gomock's constructors need a controller").With("add gomock.NewController to the list")
			default:
				problems.Add(s.Pos, "AutoMock: the constructor of %s needs %s", s.Type, param).
					With("add a function to the list that takes the test, or nothing, and returns that")
			}
		}
	}
	unit.Generated = nil
	for _, s := range list {
		if !shared[s.Type] {
			s.Source = constructorOf(s.Type, func() reflect.Value { return r.mock(s.Type, all) })
			unit.Generated = append(unit.Generated, s)
		}
	}
	registry.Bindings = slices.DeleteFunc(registry.Bindings, func(b wiring.Binding) bool {
		ours := all[b.Implementation].IsValid() && isA(b.Implementation, b.Interface)
		if ours {
			unit.Bindings = append(unit.Bindings, b)
		}
		return ours
	})
	return problems
}

// byResult returns the sound constructors, each once, also as a list with their types.
func byResult(given []wiring.Service) (all generated, list []wiring.Service, problems problem.List) {
	all = generated{}
	for _, s := range given {
		fn := reflect.ValueOf(s.Source)
		if fn.Kind() != reflect.Func || fn.IsNil() || fn.Type().NumOut() != 1 || fn.Type().Out(0) == reflect.TypeFor[error]() {
			problems.Add(s.Pos, "AutoMock takes functions that return one mock, but this is a %T", s.Source).
				With("pass the constructor without calling it, or pass a mock to testkit.Mock")
			continue
		}
		s.Type = fn.Type().Out(0)
		if other, ok := all[s.Type]; !ok {
			all[s.Type], list = fn, append(list, s)
		} else if other.Pointer() != fn.Pointer() {
			problems.Add(s.Pos, "AutoMock has two constructors of %s", s.Type).With("keep one")
		}
	}
	return all, list, problems
}

// required returns the parameters of fn, less a variadic one.
func required(fn reflect.Value) []reflect.Type {
	params := slices.Collect(fn.Type().Ins())
	if fn.Type().IsVariadic() {
		return params[:len(params)-1]
	}
	return params
}

func (r *record) isTest(param reflect.Type) bool { return reflect.TypeOf(r.t).AssignableTo(param) }

// mock returns the test's one value of type t.
func (r *record) mock(t reflect.Type, from generated) reflect.Value {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.makeOnce(t, from)
}

func (r *record) makeOnce(t reflect.Type, from generated) reflect.Value {
	if r.isTest(t) {
		return reflect.ValueOf(r.t)
	}
	if _, ok := r.made[t]; !ok {
		var args []reflect.Value
		for _, param := range required(from[t]) {
			args = append(args, r.makeOnce(param, from))
		}
		r.made[t] = from[t].Call(args)[0]
	}
	return r.made[t]
}
