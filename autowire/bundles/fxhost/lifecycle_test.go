package fxhost_test

import (
	"context"
	"errors"
	"log"
	"net/http"
	"strings"
	"sync"
	"testing"

	"go.uber.org/fx"
	"go.uber.org/fx/fxtest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/fxhost"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

var errBroken = errors.New("broken")

func failing() fx.Hook {
	return fx.StartStopHook(func() error { return errBroken }, func() { panic("stopped, but never started") })
}

type cache struct{ lc fx.Lifecycle }

func newCache(lc fx.Lifecycle, j *journal, _ *pool) *cache {
	lc.Append(j.hook("a"))
	lc.Append(j.hook("b"))
	return &cache{lc}
}

func newBrokenCache(lc fx.Lifecycle, j *journal, _ *pool) *cache {
	lc.Append(j.hook("a"))
	lc.Append(failing())
	lc.Append(j.hook("b"))
	return &cache{lc}
}

func TestHooksRunAmongOurOwn(t *testing.T) {
	type params struct {
		fx.In
		Lifecycle fx.Lifecycle
		Journal   *journal
		Pool      *pool
	}
	for name, cacheOption := range map[string]autowire.Option{
		"a parameter": autowire.Provide(newCache),
		"a field":     autowire.Provide(func(p params) *cache { return newCache(p.Lifecycle, p.Journal, p.Pool) }),
		"transient":   autowire.Service(newCache, autowire.Transient()),
		"a decorator": autowire.Options(autowire.Value(&cache{}), autowire.Decorate(func(_ *cache, p params) *cache { return newCache(p.Lifecycle, p.Journal, p.Pool) })),
		"nil": autowire.Provide(func(p params) *cache {
			newCache(p.Lifecycle, p.Journal, p.Pool)
			return nil
		}),
	} {
		t.Run(name, func(t *testing.T) {
			j := new(journal)
			app := boot(t, j.with(cacheOption, autowire.Provide(newFront[autowire.Optional[*cache]], newPool)))
			j.want(t, "+pool +a +b +front")
			must(t, app.Close(t.Context()))
			j.want(t, "-front -b -a -pool close-pool")
		})
	}
}

func TestAFailedStartRollsBack(t *testing.T) {
	j := new(journal)
	_, err := kernel.New(j.with(autowire.Provide(newFront[*cache], newBrokenCache, newPool)))
	wantError(t, err, "lifecycle_test.go:", "starting fxhost_test.BrokenCache: broken")
	j.want(t, "+pool +a -a -pool close-pool")
}

func TestTheHooksOfAFailedConstructorDoNotRun(t *testing.T) {
	j := new(journal)
	c := testkit.Container(t, j.with(autowire.Provide(func(lc fx.Lifecycle) (*cache, error) {
		lc.Append(j.hook("a"))
		return nil, errBroken
	})))
	_, err := autowire.Get[*cache](c)
	wantError(t, err, "broken")
	must(t, c.Start(t.Context()))
	j.want(t, "")
}

func TestHooksTakeThePlaceOfMethods(t *testing.T) {
	for want, hook := range map[string]func(*pool) fx.Hook{
		"+pool -pool":            func(p *pool) fx.Hook { return fx.Hook{OnStart: p.OnStart, OnStop: p.OnStop} },
		"+pool close-pool":       func(p *pool) fx.Hook { return fx.StopHook(p.Close) },
		"+pool -pool close-pool": func(p *pool) fx.Hook { return fx.StartHook(p.OnStart) },
	} {
		j := new(journal)
		app := boot(t, j.with(autowire.Provide(func(lc fx.Lifecycle) *pool {
			p := newPool(j)
			lc.Append(hook(p))
			return p
		})))
		must(t, app.Close(t.Context()))
		j.want(t, want)
	}
}

func TestALazyServiceStartsWhenItIsBuilt(t *testing.T) {
	j := new(journal)
	app := boot(t, j.with(autowire.Provide(newFront[func() (*cache, error)], newCache, newPool)))
	j.want(t, "+pool +front")
	testkit.Get[*cache](t, app.Container())
	j.want(t, "+a +b")
	must(t, app.Close(t.Context()))
	j.want(t, "-front -b -a -pool close-pool")
}

func TestAFailedHookFailsALateService(t *testing.T) {
	j := new(journal)
	app := boot(t, j.with(autowire.Provide(newBrokenCache, newPool)))
	_, err := autowire.Get[*cache](app.Container())
	wantError(t, err, "starting fxhost_test.BrokenCache: broken")
	j.want(t, "+pool +a -a")
}

type controller struct{ j *journal }

func (c controller) Show(*cache) error        { return c.j.note("action") }
func (controller) Quit(s fx.Shutdowner) error { return s.Shutdown(fx.ExitCode(4)) }

func routeTo(method string) autowire.Option {
	return autowire.Options(
		autowire.Provide(func(j *journal) controller { return controller{j} }),
		kernel.Routes(routeloader.Route{Name: "home", Path: "/", Controller: "controller:" + method}),
	)
}

func TestPerRequestHooksLastForTheRequest(t *testing.T) {
	j := new(journal)
	route := routeTo("Show")
	client := testkit.App(t, j.with(route, autowire.Provide(newPool), autowire.Service(newCache, autowire.PerRequest())))
	client.Get("/")
	client.Get("/")
	j.want(t, "+pool +a +b action -b -a +a +b action -b -a")

	client = testkit.App(t, j.with(route, autowire.Provide(newPool), autowire.Service(newBrokenCache, autowire.PerRequest())))
	if status := client.Get("/").Status; status != http.StatusInternalServerError {
		t.Errorf("status %d", status)
	}
	j.want(t, "+pool +a -a")
}

func TestAHookMayAppendAnother(t *testing.T) {
	j := new(journal)
	app := boot(t, j.with(always(func(lc fx.Lifecycle) *cache {
		lc.Append(fx.StartHook(func() { lc.Append(j.hook("inner")) }))
		return &cache{}
	})))
	must(t, app.Close(t.Context()))
	j.want(t, "+inner -inner")
}

func TestAHookThatIsAppendedLaterRunsOrIsReported(t *testing.T) {
	var logged output
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged)
	j := new(journal)
	app := boot(t, j.with(always(newCache), autowire.Provide(newPool)))
	lc := testkit.Get[*cache](t, app.Container()).lc
	lc.Append(j.hook("late"))
	j.want(t, "+pool +a +b +late")

	lc.Append(failing())
	wantText(t, logged.take(), "a late fx hook failed", "starting fxhost_test.Cache: broken")
	wantError(t, app.Close(t.Context()), "starting fxhost_test.Cache: broken")
	j.want(t, "-late -b -a -pool close-pool")

	lc.Append(j.hook("too late"))
	wantText(t, logged.take(), "fxhost_test.Cache appended a hook that will not run: the container is closed")
	j.want(t, "")
}

func TestHooksCanBeAppendedSideBySide(t *testing.T) {
	j := new(journal)
	app := boot(t, j.with())
	lazy := testkit.Get[func() (fx.Lifecycle, error)](t, app.Container())
	lc, err := lazy()
	must(t, err)
	var all sync.WaitGroup
	for range 20 {
		all.Go(func() { lc.Append(j.hook("x")) })
	}
	all.Wait()
	must(t, app.Close(t.Context()))
	j.want(t, strings.TrimSpace(strings.Repeat("+x ", 20)+strings.Repeat("-x ", 20)))
}

func TestAUnitGetsALifecycle(t *testing.T) {
	j := new(journal)
	testkit.Unit[*cache](t, j.with(autowire.Provide(newCache)))
	j.want(t, "")

	app := j.with(autowire.Provide(func(lc fx.Lifecycle) *Consumer { newCache(lc, j, nil); return &Consumer{} }))
	lc := fxtest.NewLifecycle(t)
	testkit.Unit[*Consumer](t, app, testkit.Mock[fx.Lifecycle](lc))
	lc.RequireStart().RequireStop()
	j.want(t, "+a +b -b -a")
}

func TestTheAdviceWithoutTheBundleWorks(t *testing.T) {
	takesBoth := autowire.Provide(func(fx.Lifecycle, fx.Shutdowner) *cache { return &cache{} })
	_, err := autowire.New(takesBoth)
	wantError(t, err, "2 problems", "lifecycle_test.go:", "needs fx.Lifecycle", "needs fx.Shutdowner",
		`import "github.com/wireloom/wireloom/autowire/bundles/fxhost"`, "autowire.Use(fxhost.Bundle()),")

	c := testkit.Container(t, takesBoth,
		autowire.Use(fxhost.Bundle()),
	)
	testkit.Get[*cache](t, c)
	must(t, c.Start(context.Background()))
}
