package health_test

import (
	"context"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/health"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

type senderFunc func(context.Context, health.Report) error

func (f senderFunc) SendHealth(ctx context.Context, r health.Report) error { return f(ctx, r) }

func sender(name string, f senderFunc) autowire.Option { return autowire.Value(f, autowire.Name(name)) }

func TestOnlyNamedSendersGetTheReportInOrder(t *testing.T) {
	var got []string
	noting := func(name string) autowire.Option {
		return sender(name, func(_ context.Context, r health.Report) error {
			got = append(got, name+" "+string(r.Status)+" "+r.Checks[0].Details)
			r.Checks[0].Details = "edited"
			return nil
		})
	}
	app := with("[health]\nsenders = [\"@c\", \"@a\"]", noting("a"), noting("b"), noting("c"), answering("db", "", errors.New("down")))
	code, out := run(t, app, "health:send-info")
	if want := []string{"c critical down", "a critical down"}; code != 0 || !slices.Equal(got, want) {
		t.Errorf("exit %d, sent %q, want %q\n%s", code, got, want, out)
	}
	expectText(t, out, "db  critical  down\nstatus: critical\n")
}

func TestFailingSendersDoNotStopTheRest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release, sent := make(chan struct{}), false
		defer close(release)
		code, out := run(t, with("[health]\nsenders = [\"@fails\", \"@panics\", \"@hangs\", \"@works\"]\nsend_timeout = \"3s\"",
			sender("fails", func(context.Context, health.Report) error { return errors.New("refused") }),
			sender("panics", func(context.Context, health.Report) error { panic("boom") }),
			sender("hangs", func(context.Context, health.Report) error { <-release; return nil }),
			sender("works", func(context.Context, health.Report) error { sent = true; return nil }),
		), "health:send-info")
		if code != 1 || !sent {
			t.Errorf("exit %d, sent %t", code, sent)
		}
		expectText(t, out, "senders[0] (health_test.senderFunc): refused", "senders[1] (health_test.senderFunc): panic: boom",
			"senders[2] (health_test.senderFunc): not done within 3s")
	})
}

func TestInterruptionSendsNothing(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	app := with("[health]\nsenders = [\"@pager\"]",
		check("db", func(ctx context.Context) (string, error) { interrupt(); <-ctx.Done(); return "", nil }),
		sender("pager", func(context.Context, health.Report) error { t.Error("the report was sent"); return nil }))
	if code := kernel.Run(ctx, []string{"health:send-info"}, io.Discard, io.Discard, app); code != 1 {
		t.Errorf("exit %d", code)
	}
}

func TestCommandMisuse(t *testing.T) {
	code, out := run(t, with(""), "health:send-info")
	expectText(t, out, "there is no sender", `senders = ["@ops.Webhook"]`)
	if code != 1 {
		t.Errorf("without senders: exit %d", code)
	}
	if code, out = run(t, with(""), "health:send-info", "now"); code != 2 {
		t.Errorf("with an argument: exit %d\n%s", code, out)
	}
}

type webhook struct{ url string }

func (w *webhook) SendHealth(context.Context, health.Report) error {
	return errors.New("cannot post to " + w.url)
}

func TestOnlyTheCommandNeedsTheSenders(t *testing.T) {
	built := 0
	app := with(`
[health]
senders = ["@hook"]

[services.hook]
arguments = ["%env(HEALTH_TEST_HOOK)%"]
`, autowire.Service(func(url string) *webhook { built++; return &webhook{url} }, autowire.Name("hook")))

	testkit.App(t, app).Get("/health").Expect(200)
	if code, out := run(t, app, "lint"); code != 0 {
		t.Errorf("lint: exit %d\n%s", code, out)
	}
	code, out := run(t, app, "health:send-info")
	expectText(t, out, "HEALTH_TEST_HOOK")
	if code != 1 || built != 0 {
		t.Errorf("without the variable: exit %d, built %d times", code, built)
	}

	t.Setenv("HEALTH_TEST_HOOK", "https://hooks.example/secret")
	if testkit.App(t, app).Get("/health").Expect(200); built != 0 {
		t.Error("serving built the sender")
	}
	_, out = run(t, app, "health:send-info")
	expectText(t, out, "cannot post to ***")
}
