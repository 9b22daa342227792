package autowire_test

import (
	"context"
	"errors"
	"fmt"
	"html/template"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
)

func TestInterfaceBinding(t *testing.T) {
	postgres := autowire.Service(NewPostgres, autowire.Arg("0", "db"))
	returnsIt := autowire.Provide(func() Store { return label("returned") })
	for name, test := range map[string]struct {
		opts []autowire.Option
		want string
	}{
		"the only implementer":          {[]autowire.Option{autowire.Provide(NewMemory)}, "memory"},
		"a constructor that returns it": {[]autowire.Option{autowire.Provide(NewMemory), returnsIt}, "returned"},
		"Bind":                          {[]autowire.Option{autowire.Provide(NewMemory), postgres, returnsIt, autowire.Bind[Store, *Postgres]()}, "postgres(db)"},
		"[bind]":                        {[]autowire.Option{autowire.Provide(NewMemory), postgres, toml(`bind = { "autowire_test.Store" = "Memory" }`)}, "memory"},
		"[bind] without quotes":         {[]autowire.Option{autowire.Provide(NewMemory), postgres, toml(`bind.autowire_test.Store = "@Memory"`)}, "memory"},
		"Bind over [bind]":              {[]autowire.Option{autowire.Provide(NewMemory), postgres, autowire.Bind[Store, *Postgres](), toml(`bind.Store = "Memory"`)}, "postgres(db)"},
		"never the consumer":            {[]autowire.Option{autowire.Provide(NewMemory, NewCache), autowire.Bind[Store, *Cache]()}, "cache(memory)"},
		"nor in a collection":           {[]autowire.Option{autowire.Provide(NewMemory, NewChain), postgres, autowire.Bind[Store, *Chain]()}, "memory postgres(db)"},
		"a value":                       {[]autowire.Option{autowire.Value(label("given"))}, "given"},
	} {
		t.Run(name, func(t *testing.T) {
			c := boot(t, autowire.Options(test.opts...), autowire.Provide(NewBlog))
			equal(t, get[*Blog](t, c).posts.Name(), test.want)
		})
	}
}

func TestBindingForATypeThatOnlyGetAsksFor(t *testing.T) {
	c := boot(t, autowire.Provide(NewMemory), autowire.Value(label("x")), toml(`bind."autowire_test.Store" = "Memory"`))
	equal(t, get[Store](t, c).Name(), "memory")
}

func TestOneInstanceBehindEveryType(t *testing.T) {
	c := boot(t, autowire.Provide(NewMemory, NewBlog))
	memory := get[*Memory](t, c)
	equal(t, get[Store](t, c), Store(memory))
	equal(t, get[*Blog](t, c).posts, Store(memory))
	equal(t, get[[]Store](t, c)[0], Store(memory))
	equal(t, byID[Store](t, c, "Memory"), Store(memory))
}

func TestStandardInterfacesNeedABinding(t *testing.T) {
	builder := autowire.Value(new(strings.Builder))
	c := boot(t, builder)
	mentions(t, getError[io.Writer](c), "never bound by implementation", "strings.Builder")
	mentions(t, getError[any](c), "never bound by implementation")
	mentions(t, getError[[]any](c), "no service provides")
	equal(t, len(get[[]fmt.Stringer](t, c)), 0)

	c = boot(t, builder, autowire.Bind[io.Writer, *strings.Builder]())
	equal(t, get[io.Writer](t, c), io.Writer(get[*strings.Builder](t, c)))
}

func TestDiscoveredServicesCountOnlyWhenNeeded(t *testing.T) {
	c := boot(t, discovered(NewPager, "pageSize"), discovered(NewMemory))
	equal(t, get[Store](t, c).Name(), "memory")
	mentions(t, getError[*Pager](c), `no parameter "page_size"`)
	equal(t, c.Start(t.Context()), nil)
	mentions(t, newError(discovered(NewPager, "pageSize"), autowire.Provide(NewPager)), `no parameter "page_size"`)
}

func TestExplicitOverridesDiscovered(t *testing.T) {
	c := boot(t, discovered(NewPostgres, "dsn"), autowire.Service(NewPostgres, autowire.Arg("dsn", "explicit")))
	equal(t, names(get[[]Store](t, c)), "postgres(explicit)")

	c = boot(t, discovered(NewPostgres, "dsn"), autowire.Value(&Postgres{"value"}))
	equal(t, names(get[[]Store](t, c)), "postgres(value)")
	equal(t, byID[Store](t, c, "Postgres").Name(), "postgres(value)")
}

func NewFuncs() template.FuncMap { return template.FuncMap{} }
func NewStore() Store            { return label("discovered") }
func NewHook() func()            { return func() {} }

func TestTypesThatManyShareStayInCollections(t *testing.T) {
	c := boot(t, discovered(NewFuncs), discovered(NewStore), discovered(NewHook),
		autowire.Value(NewFuncs()), autowire.Value(NewHook()), autowire.Provide(func() Store { return label("explicit") }))
	equal(t, len(get[[]template.FuncMap](t, c))+len(get[[]Store](t, c))+len(get[[]func()](t, c)), 6)
	equal(t, get[Store](t, c).Name(), "explicit")
}

func NewReplica() *Postgres { return &Postgres{"replica"} }

func TestAnIDNeverLeadsToAnotherNamedService(t *testing.T) {
	c := boot(t, discovered(NewPostgres, "dsn"), autowire.Param("dsn", "primary"), autowire.Service(NewReplica, autowire.Name("replica")))
	equal(t, byID[Store](t, c, "Postgres").Name(), "postgres(primary)")
	equal(t, byID[Store](t, c, "replica").Name(), "postgres(replica)")
}

type Box[T any] struct{ _ T }

func NewBox[T any]() *Box[T] { return &Box[T]{} }
func New() *Site             { return &Site{} }
func Newsletter() *Pager     { return &Pager{} }

func TestIDs(t *testing.T) {
	c := boot(t,
		autowire.Provide(NewMemory, New, Newsletter, NewBox[int], func() *A { return &A{} }),
		autowire.Service(NewReplica, autowire.Name("backup")), autowire.Value(&B{}),
		autowire.Alias("spare", "second"), autowire.Alias("second", "backup"),
	)
	for id, want := range map[string]any{
		"github.com/wireloom/wireloom/autowire_test.Memory": &Memory{}, "wireloom/autowire_test.Memory": &Memory{},
		"autowire_test.Memory": &Memory{}, "Memory": &Memory{}, "Site": &Site{}, "Newsletter": &Pager{},
		"Box[int]": &Box[int]{}, "autowire_test.A": &A{}, "B": &B{}, "Replica": &Postgres{}, "backup": &Postgres{}, "spare": &Postgres{},
	} {
		equal(t, reflect.TypeOf(byID[any](t, c, id)), reflect.TypeOf(want))
	}
	for _, id := range []string{"emory", "test.Memory", "", ".", "memory"} {
		_, err := autowire.GetByID[any](c, id)
		mentions(t, err, "there is no service")
	}
}

func TestAClashOfIDsMattersOnlyWhereItIsUsed(t *testing.T) {
	made := reflect.MakeFunc(reflect.TypeFor[func() *A](), func([]reflect.Value) []reflect.Value {
		return []reflect.Value{reflect.ValueOf(&A{})}
	})
	c := boot(t, autowire.Provide(made.Interface(), func() A { return A{} }, func() struct{ N int } { return struct{ N int }{7} }))
	get[*A](t, c)
	equal(t, get[struct{ N int }](t, c).N, 7)
	_, err := autowire.GetByID[any](c, "A")
	mentions(t, err, `the id "A" fits 2 services`)
}

func TestCollections(t *testing.T) {
	c := boot(t,
		autowire.Service(NewMemory, autowire.Priority(-1), autowire.Tag("fast", map[string]string{"priority": "9", "key": "m"})),
		autowire.Service(NewReplica, autowire.Tag("fast", nil)),
		autowire.Value(label("first"), autowire.Priority(5), autowire.Name("first")),
		autowire.Service(func(all []Store, byKey map[string]Store) *A {
			equal(t, names(all), "memory postgres(replica)")
			equal(t, fmt.Sprint(slices.Sorted(maps.Keys(byKey))), "[autowire_test.Replica m]")
			return &A{}
		}, autowire.Arg("0", autowire.Tagged("fast")), autowire.Arg("1", autowire.Tagged("fast"))),
	)
	get[*A](t, c)
	equal(t, names(get[[]Store](t, c)), "first postgres(replica) memory")
	equal(t, fmt.Sprint(slices.Sorted(maps.Keys(get[map[string]Store](t, c)))), "[autowire_test.Memory autowire_test.Replica first]")
	lazy, err := get[map[string]func() (Store, error)](t, c)["first"]()
	equal(t, err, nil)
	equal(t, lazy.Name(), "first")

	c = boot(t, autowire.Provide(NewMemory), autowire.Value([]Store{label("exact")}))
	equal(t, names(get[[]Store](t, c)), "exact")
	equal(t, len(get[[]Store](t, boot(t))), 0)
}

func TestALargeCollectionOfOneType(t *testing.T) {
	var opts []autowire.Option
	for i := range 300 {
		opts = append(opts, autowire.Service(func() *Postgres { return &Postgres{fmt.Sprint(i)} }, autowire.Priority(-i)))
	}
	c := boot(t, autowire.Options(opts...), autowire.Provide(NewChain))
	for i, store := range get[*Chain](t, c).stores {
		equal(t, store.Name(), fmt.Sprintf("postgres(%d)", i))
	}
	equal(t, len(get[*Chain](t, c).stores), 300)
}

func TestOptional(t *testing.T) {
	equal(t, get[autowire.Optional[Store]](t, boot(t)).Present, false)
	equal(t, get[autowire.Optional[Store]](t, boot(t, autowire.Provide(NewMemory))).Value.Name(), "memory")

	for _, newA := range []any{
		func(autowire.Optional[*C]) *A { return &A{} },
		func(struct {
			dig.In
			C *C `optional:"true"`
		}) *A {
			return &A{}
		},
		func(func() (*C, error)) *A { return &A{} },
	} {
		mentions(t, newError(autowire.Provide(newA, func(*D) *C { return &C{} })), "*autowire_test.A", "*autowire_test.C", "*autowire_test.D")
	}
	c := boot(t, autowire.Provide(NewMemory, NewReplica))
	mentions(t, getError[autowire.Optional[Store]](c), "2 services implement")
}

func TestVariadicIsEmptyUnlessConfigured(t *testing.T) {
	constructor := func(stores ...Store) *Blog { return &Blog{label(names(stores))} }
	equal(t, get[*Blog](t, boot(t, autowire.Provide(NewMemory, constructor))).posts.Name(), "")
	c := boot(t, autowire.Provide(NewMemory), autowire.Service(constructor, autowire.Arg("0", []string{"@Memory", "@Memory"})))
	equal(t, get[*Blog](t, c).posts.Name(), "memory memory")
}

func NewContext() context.Context { return context.TODO() }

func TestTheContextIsTheContainers(t *testing.T) {
	c := boot(t, discovered(NewContext))
	ctx := get[context.Context](t, c)
	equal(t, ctx.Err(), nil)
	equal(t, c.Close(t.Context()), nil)
	equal(t, ctx.Err(), context.Canceled)
}

type connections struct {
	dig.Out
	Primary *Postgres `name:"rw"`
	Replica *Postgres `name:"ro"`
	Memory  *Memory
	One     Store   `group:"stores"`
	More    []Store `group:"stores,flatten"`
}

func TestDigInAndOut(t *testing.T) {
	calls := 0
	c := boot(t, autowire.Provide(func() connections {
		calls++
		return connections{Primary: &Postgres{"rw"}, Replica: &Postgres{"ro"}, Memory: &Memory{}, One: label("1"), More: []Store{label("2"), label("3")}}
	}))
	in := get[struct {
		dig.In  `ignore-unexported:"true"`
		Primary *Postgres `name:"rw"`
		Replica *Postgres `name:"ro"`
		Absent  *Postgres `name:"none" optional:"true"`
		Missing *A        `optional:"true"`
		Plain   Store
		Stores  []Store `group:"stores"`
		_       int
	}](t, c)
	equal(t, names([]Store{in.Primary, in.Replica, in.Plain}), "postgres(rw) postgres(ro) memory")
	equal(t, names(in.Stores), "2 3 1")
	equal(t, in.Absent == nil && in.Missing == nil, true)
	equal(t, calls, 1)
	mentions(t, getError[*Postgres](c), `only by the name or group "rw"`)
}

type failure struct{ _ int }

func (*failure) Error() string { return "a service that is also an error" }

func TestTypesThatMeanMoreToDig(t *testing.T) {
	type handler func()
	c := boot(t, autowire.Provide(
		func() *failure { return &failure{} },
		func() func() { return func() {} },
		func(f *failure) *A { return &A{} },
	))
	get[*A](t, c)
	equal(t, errors.As(get[*failure](t, c), new(*failure)), true)
	equal(t, byID[handler](t, c, "func()") != nil, true)
}

func wrap(name string) func(Store) Store {
	return func(inner Store) Store { return label(name + "(" + inner.Name() + ")") }
}

func TestDecorators(t *testing.T) {
	c := boot(t, autowire.Provide(NewMemory, NewBlog),
		autowire.Decorate(wrap("outer"), autowire.Priority(-1)), autowire.Decorate(wrap("inner"), autowire.Priority(1)))
	equal(t, get[*Blog](t, c).posts.Name(), "outer(inner(memory))")
	equal(t, names(get[[]Store](t, c)), "outer(inner(memory))")
	equal(t, get[*Memory](t, c).Name(), "memory")

	c = boot(t, autowire.Provide(NewReplica), autowire.Decorate(func(p *Postgres) *Postgres { return &Postgres{p.dsn + "!"} }))
	equal(t, get[Store](t, c), Store(get[*Postgres](t, c)))
	equal(t, get[Store](t, c).Name(), "postgres(replica!)")

	c = boot(t, autowire.Provide(NewMemory, NewCache), autowire.Bind[Store, *Cache](), autowire.Decorate(wrap("log")))
	equal(t, get[Store](t, c).Name(), "log(cache(memory))")

	c = boot(t, discovered(NewMemory), discovered(NewCache, "inner"), autowire.Decorate(wrap("log")),
		toml(`services.Cache = { decorates = "Store", priority = 1 }`))
	equal(t, get[Store](t, c).Name(), "log(cache(memory))")

	c = boot(t, discovered(NewMemory), discovered(NewCache, "inner"), autowire.Decorate(NewCache))
	equal(t, get[Store](t, c).Name(), "cache(memory)")
}

func TestDecoratorsOfOneSourceStackByWhereTheyAreRegistered(t *testing.T) {
	first := autowire.Decorate(wrap("a"))
	second := autowire.Decorate(wrap("b"))
	for _, opts := range []autowire.Option{autowire.Options(first, second), autowire.Options(second, first)} {
		equal(t, get[Store](t, boot(t, opts, autowire.Provide(NewMemory))).Name(), "b(a(memory))")
	}
}

func TestADecoratorIsCheckedAmongSeveralCandidates(t *testing.T) {
	stores := autowire.Options(discovered(NewMemory), discovered(NewPostgres, "dsn"))
	boot(t, stores, autowire.Decorate(wrap("a")))
	mentions(t, newError(stores, autowire.Decorate(func(s Store, _ *D) Store { return s })), "1 problem", "*autowire_test.D")
}

func TestADecoratorsCycleIsFound(t *testing.T) {
	err := newError(autowire.Provide(func(*B) *A { return &A{} }, func() *B { return &B{} }), autowire.Decorate(func(b *B, _ *A) *B { return b }))
	mentions(t, err, "dependency cycle: autowire_test.A -> decorator autowire_test.B -> autowire_test.A")
}

func TestAFailureIsFinal(t *testing.T) {
	boom, runs := errors.New("boom"), 0
	for _, opt := range []autowire.Option{
		autowire.Options(autowire.Provide(NewMemory), autowire.Decorate(func(Store) (Store, error) { runs++; return nil, boom })),
		autowire.Provide(func() (Store, error) { runs++; return nil, boom }),
		autowire.Provide(func() Store { runs++; panic(boom) }),
	} {
		runs = 0
		c := boot(t, opt, autowire.Provide(NewBlog))
		for range 2 {
			equal(t, errors.Is(getError[Store](c), boom), true)
			equal(t, errors.Is(getError[*Blog](c), boom), true)
		}
		equal(t, runs, 1)
	}
}

func TestANilServiceIsAnError(t *testing.T) {
	for _, constructor := range []any{func() Store { return nil }, func() Store { return (*Memory)(nil) }, func() *Memory { return nil }} {
		mentions(t, getError[Store](boot(t, autowire.Provide(constructor))), "returned nil")
	}
	mentions(t, newError(autowire.Value(nil)), "cannot be nil")
	mentions(t, newError(autowire.Value((*Memory)(nil))), "cannot be nil")
}

func TestNewRunsNoConstructor(t *testing.T) {
	c := boot(t, autowire.Provide(func() *A { t.Error("built"); return &A{} }, NewMemory))
	get[Store](t, c)
	equal(t, len(c.Services()), 2)
}
