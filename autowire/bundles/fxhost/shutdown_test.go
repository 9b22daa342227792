package fxhost_test

import (
	"context"
	"io"
	"testing"

	"go.uber.org/fx"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"
)

// A job is a worker and a command, which asks for a shutdown and waits for it.
type job struct {
	j          *journal
	shutdowner fx.Shutdowner
	opts       []fx.ShutdownOption
}

func (*job) Describe() (usage, summary string) { return "job", "Asks for a shutdown" }

func (b *job) Run(ctx context.Context, _ []string, _ io.Writer) error { return b.Work(ctx) }

func (b *job) Work(ctx context.Context) error {
	if err := b.shutdowner.Shutdown(b.opts...); err != nil {
		return err
	}
	<-ctx.Done()
	_ = b.j.note("ended")
	return ctx.Err()
}

const serve = "serve --addr 127.0.0.1:0"

func TestShutdownEndsTheProcessInOrder(t *testing.T) {
	for _, line := range []string{serve, "work", "job"} {
		for want, opts := range map[int][]fx.ShutdownOption{0: nil, 3: {fx.ExitCode(3)}} {
			j := new(journal)
			newJob := func(s fx.Shutdowner, _ *cache) *job { return &job{j, s, opts} }
			code, out := console(t, line, j.with(autowire.Provide(newCache, newPool),
				autowire.Service(newJob, autowire.Tag("kernel.worker", map[string]string{"method": "Work"}))))
			if code != want {
				t.Errorf("%s: exit code %d, want %d\n%s", line, code, want, out)
			}
			j.want(t, "+pool +a +b ended -b -a -pool close-pool")
		}
	}
}

func TestShutdownInAHookLetsTheBootFinish(t *testing.T) {
	j := new(journal)
	code, out := console(t, serve, j.with(autowire.Provide(newFront[*cache], func(lc fx.Lifecycle, s fx.Shutdowner) *cache {
		lc.Append(fx.StartHook(func() error { return s.Shutdown(fx.ExitCode(7)) }))
		lc.Append(j.hook("a"))
		return &cache{}
	})))
	if code != 7 {
		t.Errorf("exit code %d", code)
	}
	wantText(t, out, "fxhost_test.cache asked for a shutdown with exit code 7")
	j.want(t, "+a +front -front -a")
}

func TestShutdownTellsTheOwnerOfAnApp(t *testing.T) {
	j := new(journal)
	client := testkit.App(t, j.with(routeTo("Quit"), autowire.Provide(newPool)))
	client.Get("/")
	if code := <-client.Container().ShutdownRequest(); code != 4 {
		t.Errorf("exit code %d", code)
	}
	j.want(t, "+pool")
}

func TestCloseReportsAnExitCodeThatNobodyAwaits(t *testing.T) {
	client := testkit.App(t, new(journal).with(routeTo("Quit")))
	client.Get("/")
	wantError(t, client.Close(t.Context()), "the application asked for a shutdown with exit code 4")
}
