package autowire_test

import (
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wireloom/wireloom/autowire"
)

func TestManyGoroutinesBuildOnce(t *testing.T) {
	for range 20 {
		var built atomic.Int32
		c := boot(t, discovered(NewBlog, "posts"), discovered(NewSite, "blog"),
			autowire.Provide(func() *Memory { built.Add(1); return &Memory{} }))
		var wg sync.WaitGroup
		stores := make([]Store, 64)
		for i := range stores {
			wg.Go(func() {
				if site, err := autowire.Get[*Site](c); i%2 == 0 && err == nil {
					stores[i] = site.blog.posts
				} else {
					stores[i], _ = autowire.Get[Store](c)
				}
			})
		}
		wg.Wait()
		equal(t, built.Load(), 1)
		for _, store := range stores {
			equal(t, store, get[Store](t, c))
		}
	}
}

// inGoroutine runs f in a goroutine of its own and waits for it.
func inGoroutine(f func() error) error {
	done := make(chan error)
	go func() { done <- f() }()
	return <-done
}

func inPlace(f func() error) error { return f() }

func use[T any](lazy func() (T, error)) func() error {
	return func() error {
		_, err := lazy()
		return err
	}
}

type deferred struct{ a func() (*A, error) }

func newDeferred(a func() (*A, error)) *deferred { return &deferred{a} }

// synctest fails a test whose goroutines deadlock.
func TestLazyNeverDeadlocks(t *testing.T) {
	for name, run := range map[string]func(func() error) error{"in place": inPlace, "in a goroutine": inGoroutine} {
		usesOwn := func(b func() (*B, error)) (*A, error) { return &A{}, run(use(b)) }
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				get[*A](t, boot(t, autowire.Provide(usesOwn, func() *B { return &B{} })))
				get[*A](t, boot(t, autowire.Provide(NewMemory, func(c *autowire.Container) (*A, error) {
					return &A{}, run(func() error { return getError[Store](c) })
				})))

				cyclic := autowire.Provide(usesOwn, func(*A) *B { return &B{} })
				mentions(t, getError[*A](boot(t, cyclic)), "cycle")
				mentions(t, getError[*B](boot(t, cyclic)), "cycle")
				mentions(t, getError[*A](boot(t, autowire.Provide(newDeferred, func(d *deferred) (*A, error) { return &A{}, run(use(d.a)) }))), "cycle")
				mentions(t, getError[*A](boot(t, autowire.Provide(func(c *autowire.Container) (*A, error) {
					return &A{}, run(func() error { return getError[*A](c) })
				}))), "cycle")
			})
		})
	}
}

func TestATransientsLazyCycleIsAnError(t *testing.T) {
	c := boot(t, autowire.Service(func(a func() (*A, error)) (*A, error) { return &A{}, use(a)() }, autowire.Transient()))
	mentions(t, getError[*A](c), "cycle")
}

func TestALazyCycleEnteredFromBothEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := boot(t, autowire.Provide(
			func(b func() (*B, error)) (*A, error) { time.Sleep(time.Minute); return &A{}, use(b)() },
			func(a func() (*A, error)) (*B, error) { time.Sleep(time.Minute); return &B{}, use(a)() },
		))
		other := make(chan error)
		go func() { other <- getError[*B](c) }()
		mentions(t, getError[*A](c), "cycle")
		mentions(t, <-other, "cycle")
	})
}

func TestLazyBreaksACycleAndWaitsForASlowConstructor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		built := 0
		c := boot(t, autowire.Provide(newDeferred, func(*deferred) *A { built++; time.Sleep(29 * time.Second); return &A{} }))
		d := get[*deferred](t, c)
		equal(t, built, 0)
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() { equal(t, use(d.a)(), nil) })
		}
		wg.Wait()
		equal(t, built, 1)
		equal(t, c.Close(t.Context()), nil)
		mentions(t, use(d.a)(), "closed")
	})
}

func TestGetOfABuiltServiceDoesNotAllocate(t *testing.T) {
	c := boot(t, autowire.Provide(NewMemory), autowire.Value(Pager{3}))
	equal(t, testing.AllocsPerRun(100, func() {
		_, _ = autowire.Get[*Memory](c)
		_, _ = autowire.Get[Store](c)
		_, _ = autowire.Get[Pager](c)
	}), 0)
}
