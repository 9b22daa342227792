package autowire_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http/httptest"
	"slices"
	"strconv"
	"testing"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
)

// life is all that the container may call on a service.
type life interface {
	OnStart(context.Context) error
	OnStop(context.Context) error
	io.Closer
}

// resource records its life in a history that it shares with the others.
type resource struct {
	service int
	history *[]lifeEvent
}

type lifeEvent struct {
	what string
	of   *resource
}

func (r *resource) note(what string) error {
	*r.history = append(*r.history, lifeEvent{what, r})
	return nil
}

func (r *resource) OnStart(context.Context) error { return r.note("start") }
func (r *resource) OnStop(context.Context) error  { return r.note("stop") }
func (r *resource) Close() error                  { return r.note("close") }

// These have all their methods from what they embed.
type (
	embedding  struct{ life }
	embedTwice struct{ embedding }
	delegating struct{ inner life }
)

func (d *delegating) OnStart(ctx context.Context) error { return d.inner.OnStart(ctx) }
func (d *delegating) OnStop(ctx context.Context) error  { return d.inner.OnStop(ctx) }
func (d *delegating) Close() error                      { return d.inner.Close() }

// anything hides the hooks from the plan, so that any lifetime will do.
type anything interface{ Close() error }

type graphService struct {
	form        string // own, value, embeds, embeds twice, embeds its own, passes on
	perRequest  bool
	eager, lazy []int
}

func randomGraph(random *rand.Rand) []graphService {
	graph := make([]graphService, 2+random.IntN(9))
	firstScoped := 1 + random.IntN(len(graph))
	for i := range graph {
		s := &graph[i]
		s.perRequest = i >= firstScoped
		s.form = []string{"own", "own", "value", "embeds", "embeds twice", "embeds its own", "passes on"}[random.IntN(7)]
		if s.form == "value" && !s.perRequest {
			continue
		}
		for other := range graph {
			if other < i && random.IntN(3) == 0 {
				s.eager = append(s.eager, other)
			} else if other != i && (s.perRequest || other < firstScoped) && random.IntN(6) == 0 {
				s.lazy = append(s.lazy, other)
			}
		}
		if s.form == "value" || len(s.eager) == 0 && s.form != "embeds its own" {
			s.form = "own"
		}
	}
	return graph
}

func references(services []int) []string {
	ids := []string{}
	for _, s := range services {
		ids = append(ids, "@s"+strconv.Itoa(s))
	}
	return ids
}

// mayUse reports whether one service leads to another.
func mayUse(graph []graphService, from, to int, seen map[int]bool) bool {
	if seen[from] {
		return false
	}
	seen[from] = true
	return slices.ContainsFunc(slices.Concat(graph[from].eager, graph[from].lazy), func(next int) bool { return next == to || mayUse(graph, next, to, seen) })
}

func TestEachInstanceIsStartedAndClosedOnceInOrder(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 12))
		graph := randomGraph(random)
		var history []lifeEvent
		var made []*resource
		var later []func() (anything, error)
		fresh := func(i int) *resource {
			made = append(made, &resource{i, &history})
			return made[len(made)-1]
		}
		var opts []autowire.Option
		for i, s := range graph {
			name := autowire.Name("s" + strconv.Itoa(i))
			if s.form == "value" {
				opts = append(opts, autowire.Value(fresh(i), name))
				continue
			}
			lifetime := autowire.Singleton()
			if s.perRequest {
				lifetime = autowire.PerRequest()
			}
			opts = append(opts, autowire.Service(func(eager []anything, lazy []func() (anything, error)) anything {
				later = append(later, lazy...)
				switch s.form {
				case "embeds":
					return embedding{eager[0].(life)}
				case "embeds twice":
					return &embedTwice{embedding{eager[0].(life)}}
				case "embeds its own":
					return &embedding{fresh(i)}
				case "passes on":
					return eager[0]
				}
				return fresh(i)
			}, name, lifetime, autowire.Arg("0", references(s.eager)), autowire.Arg("1", references(s.lazy))))
		}
		switch seed % 3 {
		case 1:
			opts = append(opts, autowire.Decorate(func(inner anything) anything { return embedding{inner.(life)} }))
		case 2:
			opts = append(opts, autowire.Decorate(func(inner anything) anything { return &delegating{inner.(life)} }))
		}
		c := boot(t, opts...)
		fetch := func(from *autowire.Container, scoped bool) {
			for _, i := range random.Perm(len(graph)) {
				if (scoped || !graph[i].perRequest) && random.IntN(2) == 0 {
					byID[anything](t, from, "s"+strconv.Itoa(i))
				}
			}
			for ; len(later) > 0; later = later[1:] {
				equal(t, use(later[0])(), nil)
			}
		}
		fetch(c, false)
		equal(t, c.Start(t.Context()), nil)
		for range 2 {
			scope := c.Scope(httptest.NewRequest("GET", "/", nil))
			fetch(scope, true)
			before := len(history)
			equal(t, scope.Close(t.Context()), nil)
			checkOrder(t, graph, history[before:])
			if slices.ContainsFunc(history, func(e lifeEvent) bool { return e.what != "start" && !graph[e.of.service].perRequest }) {
				t.Errorf("a request has ended a singleton")
			}
		}
		before := len(history)
		equal(t, c.Close(t.Context()), nil)
		checkOrder(t, graph, history[before:])
		for _, r := range made {
			var got []string
			for _, e := range history {
				if e.of == r {
					got = append(got, e.what)
				}
			}
			want := "[start stop close]"
			if s := graph[r.service]; s.perRequest {
				want = "[close]"
			} else if s.form == "value" {
				want = "[start stop]"
			}
			equal(t, fmt.Sprint("s", r.service, got), fmt.Sprint("s", r.service, " ", want))
		}
		if t.Failed() {
			t.Fatalf("seed %d: %+v", seed, graph)
		}
	}
}

// checkOrder wants each service ended before all that it may use. Within a lazy
// cycle, only what a constructor took counts.
func checkOrder(t *testing.T, graph []graphService, ending []lifeEvent) {
	t.Helper()
	for i, first := range ending {
		for _, second := range ending[i+1:] {
			used, user := first.of.service, second.of.service
			cyclic := mayUse(graph, used, user, map[int]bool{})
			if user != used && (slices.Contains(graph[user].eager, used) || !cyclic && mayUse(graph, user, used, map[int]bool{})) {
				t.Errorf("%s of s%d comes before %s of s%d, which may use it", first.what, used, second.what, user)
			}
		}
	}
}

type (
	sharedPool = part[A]
	// These have the pool's methods, and are for one request.
	poolStore  struct{ *sharedPool }
	poolByIn   struct{ *sharedPool }
	poolLazily struct{ io.Closer }
	poolOwner  struct{ Pool *handleRef }
	handleRef  struct{ log *journal }
	handleCopy struct{ handle }
)

func (h *handleRef) Close() error { return handle{h.log}.Close() }

func TestARequestNeverClosesWhatItBorrows(t *testing.T) {
	type in struct {
		dig.In
		Pool *sharedPool
	}
	log := new(journal)
	c := boot(t, autowire.Provide(
		func() *sharedPool { return &sharedPool{name: "pool", log: log} },
		func() *poolOwner { return &poolOwner{&handleRef{log}} },
		func() handle { return handle{log} },
	),
		autowire.Service(func(p *sharedPool) poolStore { return poolStore{p} }, autowire.PerRequest()),
		autowire.Service(func(in in) *poolByIn { return &poolByIn{in.Pool} }, autowire.PerRequest()),
		autowire.Service(func(pool func() (*sharedPool, error)) (*poolLazily, error) {
			p, err := pool()
			return &poolLazily{p}, err
		}, autowire.PerRequest()),
		autowire.Service(func(o *poolOwner) *handleRef { return o.Pool }, autowire.PerRequest()),
		autowire.Service(func(h autowire.Optional[handle]) *handleCopy { return &handleCopy{h.Value} }, autowire.PerRequest()),
	)
	equal(t, c.Start(t.Context()), nil)
	scope := c.Scope(httptest.NewRequest("GET", "/", nil))
	get[poolStore](t, scope)
	get[*poolByIn](t, scope)
	get[*poolLazily](t, scope)
	get[*handleRef](t, scope)
	get[*handleCopy](t, scope)
	equal(t, scope.Close(t.Context()), nil)
	equal(t, log.String(), "start pool")
}

// overriding has a Close of its own beside the pool's hooks.
type overriding[K any] struct{ *sharedPool }

func (o *overriding[K]) Close() error {
	o.log.add("close wrapper")
	return nil
}

func TestADeclaredMethodIsItsOwnBesidePromotedOnes(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Provide(
		func() *sharedPool { return &sharedPool{name: "pool", log: log} },
		func(p *sharedPool) *overriding[int] { return &overriding[int]{p} },
	))
	get[*overriding[int]](t, c)
	equal(t, c.Start(t.Context()), nil)
	equal(t, c.Close(t.Context()), nil)
	equal(t, log.String(), "start pool, close wrapper, stop pool, close pool")
}

func TestAServiceClosesBeforeWhatItGotFromTheContainer(t *testing.T) {
	log := new(journal)
	var held *autowire.Container
	c := boot(t, autowire.Provide(
		func(c *autowire.Container) *part[A] { held = c; return &part[A]{name: "outbox", log: log} },
		func() *part[B] { return &part[B]{name: "ledger", log: log} },
	))
	get[*part[A]](t, c)
	get[*part[B]](t, c)
	get[*part[B]](t, held)
	equal(t, c.Close(t.Context()), nil)
	equal(t, log.String(), "close outbox, close ledger")
}

// ending has a method of each form that close takes.
type ending struct{ log *journal }

func (e *ending) Plain()                { e.log.add("plain") }
func (e *ending) Failing() error        { e.log.add("failing"); return io.ErrClosedPipe }
func (e *ending) Waits(context.Context) { e.log.add("waits") }
func (e *ending) Takes(int)             {}
func (e *ending) Close() error          { e.log.add("close"); return nil }
func (e *ending) Shutdown(ctx context.Context) error {
	_, bounded := ctx.Deadline()
	e.log.add(fmt.Sprint("shutdown ", bounded))
	return nil
}

func TestCloseCallsTheMethodThatIsNamed(t *testing.T) {
	for method, want := range map[string]string{"Plain": "plain", "Failing": "failing", "Waits": "waits", "shutdown": "shutdown true"} {
		log := new(journal)
		newEnding := func() *ending { return &ending{log} }
		for _, opt := range []autowire.Option{
			autowire.Service(newEnding, autowire.Close(method)),
			autowire.Service(newEnding, autowire.Close(method), autowire.PerRequest()),
			autowire.Value(newEnding(), autowire.Close(method)),
			autowire.Options(autowire.Provide(newEnding), toml("services.ending.close = '"+method+"'")),
		} {
			log.lines = nil
			c := boot(t, opt)
			scope := c.Scope(httptest.NewRequest("GET", "/", nil))
			get[*ending](t, scope)
			failed := scope.Close(t.Context()) != nil
			equal(t, c.Close(t.Context()) != nil || failed, method == "Failing")
			equal(t, log.String(), want)
		}
	}
	newEnding := func() *ending { return nil }
	mentions(t, newError(autowire.Service(newEnding, autowire.Close("Shutdwn"))), "ownership_test.go", `did you mean "Shutdown"?`)
	mentions(t, newError(autowire.Provide(newEnding), toml("\nservices.ending.close = 'Takes'")), "config/services.toml:2", "may take a context")
}

func NewHidden(log *journal) io.Closer { return &part[A]{name: "hidden", log: log} }

func TestStartAlwaysAndNeeded(t *testing.T) {
	for services, want := range map[string]string{
		"":                                 "start worker",
		"services.Hidden.start = 'always'": "start hidden, start worker",
		"services.Worker.start = 'needed'": "",
	} {
		log := new(journal)
		c := boot(t, discovered(NewHidden, "log"), discovered(NewWorker, "log"), autowire.Value(log), toml(services))
		equal(t, c.Start(t.Context()), nil)
		equal(t, log.String(), want)
		get[*part[C]](t, c)
		equal(t, slices.Contains(log.lines, "start worker"), true)
	}
	mentions(t, newError(autowire.Service(NewMemory, autowire.Start("allways"))), `did you mean "always"?`)
	mentions(t, newError(autowire.Service(NewMemory, autowire.Start("always"), autowire.Transient())), "only a singleton")
}

func TestALazyNeedMayBeFirstUsedWhileClosing(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Provide(
		func() *part[C] { return &part[C]{name: "pool", log: log} },
		func(ledger func() (io.Closer, error)) *part[A] {
			return &part[A]{name: "outbox", log: log, stop: func(context.Context) error { return use(ledger)() }}
		},
		func(*part[C]) io.Closer { return &part[B]{name: "ledger", log: log} },
	))
	equal(t, c.Start(t.Context()), nil)
	equal(t, c.Close(t.Context()), nil)
	equal(t, log.String(), "start pool, start outbox, stop outbox, start ledger, close outbox, stop ledger, close ledger, stop pool, close pool")
}
