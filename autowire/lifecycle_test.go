package autowire_test

import (
	"context"
	"errors"
	"io"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
)

// part is a service with every hook. K makes it a type of its own.
type part[K any] struct {
	name  string
	log   *journal
	start func(context.Context) error
	stop  func(context.Context) error
}

func (p *part[K]) OnStart(ctx context.Context) error { return p.hook(ctx, "start ", p.start) }
func (p *part[K]) OnStop(ctx context.Context) error  { return p.hook(ctx, "stop ", p.stop) }

func (p *part[K]) hook(ctx context.Context, verb string, run func(context.Context) error) error {
	if ctx.Err() != nil {
		verb = "too late to " + verb
	}
	if p.log.add(verb + p.name); run != nil {
		return run(ctx)
	}
	return nil
}

func (p *part[K]) Close() error {
	p.log.add("close " + p.name)
	return nil
}

// pair registers a, and b, which needs it.
func pair(a *part[A], b *part[B]) autowire.Option {
	return autowire.Provide(func(*part[A]) *part[B] { return b }, func() *part[A] { return a })
}

func TestStartAndCloseOrder(t *testing.T) {
	log := new(journal)
	c := boot(t, pair(&part[A]{name: "a", log: log}, &part[B]{name: "b", log: log}))
	for range 2 {
		equal(t, c.Start(t.Context()), nil)
	}
	for range 2 {
		equal(t, c.Close(t.Context()), nil)
	}
	equal(t, log.String(), "start a, start b, stop b, close b, stop a, close a")
	mentions(t, getError[*part[A]](c), "closed")
	mentions(t, getError[*Memory](c), "closed")
	mentions(t, c.Start(t.Context()), "closed")
}

func NewWorker(log *journal) *part[C] { return &part[C]{name: "worker", log: log} }

func TestADiscoveredHookIsARootOfStart(t *testing.T) {
	log := new(journal)
	equal(t, boot(t, discovered(NewWorker, "log"), autowire.Value(log)).Start(t.Context()), nil)
	equal(t, log.String(), "start worker")
	mentions(t, boot(t, discovered(NewWorker, "log")).Start(t.Context()), "*autowire_test.journal", "needed by its start and stop hooks")
}

func TestAServiceThatIsBuiltAfterStartIsStarted(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Provide(
		func() io.Closer { return &part[A]{name: "a", log: log} },
		func() any {
			return &part[B]{name: "b", log: log, start: func(context.Context) error { return errors.New("boom") }}
		},
	))
	equal(t, c.Start(t.Context()), nil)
	get[io.Closer](t, c)
	mentions(t, getError[any](c), "boom")
	equal(t, c.Close(t.Context()), nil)
	equal(t, log.String(), "start a, start b, close b, stop a, close a")
}

func TestEveryFieldOfAResultIsClosed(t *testing.T) {
	type opened struct {
		dig.Out
		Used   *part[A]
		Unused *part[B]
	}
	log := new(journal)
	open := func() opened {
		return opened{Used: &part[A]{name: "a", log: log}, Unused: &part[B]{name: "b", log: log}}
	}
	c := boot(t, autowire.Provide(open))
	get[*part[A]](t, c)
	equal(t, c.Close(t.Context()), nil)
	equal(t, log.String(), "close b, close a")
	mentions(t, newError(autowire.Service(open, autowire.Tag("a", nil))), "cannot have the tag")
}

type handle struct{ log *journal }

func (h handle) Close() error {
	h.log.add("close")
	return nil
}

func TestAStructThatIsPassedOnIsNoSecondService(t *testing.T) {
	log := new(journal)
	for _, opt := range []autowire.Option{autowire.Value(handle{log}), autowire.Provide(func() handle { return handle{log} })} {
		c := boot(t, opt, autowire.Provide(func(h handle) io.Closer { return h }))
		get[io.Closer](t, c)
		equal(t, c.Close(t.Context()), nil)
	}
	equal(t, log.String(), "close")
}

func TestWhatCloses(t *testing.T) {
	var log *journal
	newPart := func() *part[A] { return &part[A]{name: "a", log: log} }
	for name, test := range map[string]struct {
		opt  func() autowire.Option
		want string
	}{
		"an io.Closer, not stopped unless started": {func() autowire.Option { return autowire.Provide(newPart) }, "close a"},
		"the cleanup instead": {func() autowire.Option {
			return autowire.Provide(func() (*part[A], func()) { return newPart(), func() { log.add("cleanup") } })
		}, "cleanup"},
		"a cleanup of a named type": {func() autowire.Option {
			return autowire.Provide(func() (*part[A], context.CancelFunc, error) { return newPart(), func() { log.add("cleanup") }, nil })
		}, "cleanup"},
		"never a value": {func() autowire.Option { return autowire.Value(newPart()) }, ""},
		"KeepOpen":      {func() autowire.Option { return autowire.Service(newPart, autowire.KeepOpen()) }, ""},
		"close = false": {func() autowire.Option {
			return autowire.Options(autowire.Service(newPart, autowire.Name("a")), toml("services.a.close = false"))
		}, ""},
		"once, though passed on and decorated": {func() autowire.Option {
			return autowire.Options(autowire.Provide(newPart), autowire.Decorate(func(c io.Closer) io.Closer { return struct{ io.Closer }{c} }))
		}, "close a"},
	} {
		t.Run(name, func(t *testing.T) {
			log = new(journal)
			c := boot(t, test.opt(), autowire.Provide(func(p *part[A]) io.Closer { return p }))
			get[io.Closer](t, c)
			equal(t, c.Close(t.Context()), nil)
			equal(t, log.String(), test.want)
		})
	}
}

func TestStandardStreamsStayOpen(t *testing.T) {
	c := boot(t, autowire.Provide(func() io.Writer { return os.Stderr }))
	get[io.Writer](t, c)
	equal(t, c.Close(t.Context()), nil)
	_, err := os.Stderr.Stat()
	equal(t, err, nil)
}

type setter struct{ _ int }

func (*setter) Fail() error { return errors.New("boom") }

func TestCloseCleansUpAfterAFailedBuild(t *testing.T) {
	for want, failing := range map[string]func(log *journal) autowire.Option{
		"close pool": func(*journal) autowire.Option {
			return autowire.Provide(func(*part[A]) (*setter, error) { return nil, errors.New("boom") })
		},
		"cleanup, close pool": func(log *journal) autowire.Option {
			return autowire.Service(func(*part[A]) (*setter, func()) { return &setter{}, func() { log.add("cleanup") } }, autowire.Call("Fail"))
		},
	} {
		log := new(journal)
		c := boot(t, failing(log), autowire.Provide(func() *part[A] { return &part[A]{name: "pool", log: log} }))
		mentions(t, getError[*setter](c), "boom")
		equal(t, c.Close(t.Context()), nil)
		equal(t, log.String(), want)
	}
}

func TestCloseJoinsErrorsAndSurvivesPanics(t *testing.T) {
	first := errors.New("first")
	c := boot(t, autowire.Provide(
		func() (*B, func() error) { return &B{}, func() error { return first } },
		func(*B) (*A, func()) { return &A{}, func() { panic("second") } },
	))
	get[*A](t, c)
	err := c.Close(t.Context())
	mentions(t, err, "cleaning up autowire_test.B: first", "second")
	equal(t, errors.Is(err, first), true)
}

func TestAFailedStartStopsWhatStarted(t *testing.T) {
	for name, test := range map[string]struct {
		start func(context.Context) error
		after string
	}{
		"an error":          {func(context.Context) error { return errors.New("boom") }, ""},
		"a panic":           {func(context.Context) error { panic("boom") }, ""},
		"the deadline":      {func(ctx context.Context) error { <-ctx.Done(); return ctx.Err() }, ""},
		"a hook that hangs": {func(context.Context) error { time.Sleep(time.Hour); return nil }, ", stop b"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				log := new(journal)
				c := boot(t, pair(&part[A]{name: "a", log: log}, &part[B]{name: "b", log: log, start: test.start}))
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				defer cancel()
				mentions(t, c.Start(ctx), "starting")
				equal(t, log.String(), "start a, start b, stop a")
				equal(t, c.Close(ctx), nil)
				time.Sleep(2 * time.Hour)
				equal(t, log.String(), "start a, start b, stop a, close b, close a"+test.after)
			})
		})
	}
}

func TestAHangingStopDoesNotKeepTheRestOpen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log := new(journal)
		hang := func(context.Context) error { time.Sleep(time.Hour); return nil }
		c := boot(t, pair(&part[A]{name: "a", log: log}, &part[B]{name: "b", log: log, stop: hang}))
		equal(t, c.Start(t.Context()), nil)
		equal(t, errors.Is(c.Close(context.Background()), context.DeadlineExceeded), true)
		equal(t, log.String(), "start a, start b, stop b, close b, stop a, close a")
		time.Sleep(time.Hour)
	})
}

func TestAServiceThatFinishesAfterCloseIsCleanedUp(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Provide(func(c *autowire.Container) (*A, func()) {
		equal(t, c.Close(t.Context()), nil)
		return &A{}, func() { log.add("cleanup") }
	}))
	mentions(t, getError[*A](c), "closed")
	equal(t, log.String(), "cleanup")
}
