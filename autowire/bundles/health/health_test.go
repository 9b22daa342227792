package health_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/health"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

func with(services string, opts ...autowire.Option) autowire.Option {
	return autowire.Options(autowire.Use(health.Bundle()), config(services), autowire.Options(opts...))
}

func check(name string, f checkFunc) autowire.Option { return autowire.Value(f, autowire.Name(name)) }

func answering(name, details string, err error) autowire.Option {
	return check(name, func(context.Context) (string, error) { return details, err })
}

func monitorOf(t *testing.T, services string, opts ...autowire.Option) *health.Monitor {
	t.Helper()
	return testkit.Get[*health.Monitor](t, testkit.Container(t, with(services, opts...)))
}

func expectChecks(t *testing.T, report health.Report, want ...health.Result) {
	t.Helper()
	if !slices.Equal(report.Checks, want) {
		t.Errorf("checks = %+v, want %+v", report.Checks, want)
	}
}

func result(name string, status health.Status, details string) health.Result {
	return health.Result{Name: name, Status: status, Details: details}
}

func TestStatuses(t *testing.T) {
	down, slow := errors.New("down"), health.Errorf(health.Warning, "slow")
	for name, c := range map[string]struct {
		err     error
		status  health.Status
		details string
		code    int
	}{
		"no error":          {nil, health.OK, "eu", 200},
		"warning":           {slow, health.Warning, "eu: slow", 200},
		"wrapped warning":   {fmt.Errorf("replica: %w", slow), health.Warning, "eu: replica: slow", 200},
		"downgraded error":  {health.Errorf(health.Danger, "cache: %w", down), health.Danger, "eu: cache: down", 200},
		"plain error":       {down, health.Critical, "eu: down", 503},
		"joined warnings":   {errors.Join(slow, health.Errorf(health.Danger, "full")), health.Danger, "eu: slow\nfull", 200},
		"joined to failure": {errors.Join(slow, down), health.Critical, "eu: slow\ndown", 503},
		"an ok error":       {health.Errorf(health.OK, "down"), health.Critical, "eu: down", 503},
		"unknown status":    {health.Errorf("fine", "down"), health.Critical, "eu: down", 503},
	} {
		t.Run(name, func(t *testing.T) {
			app := testkit.App(t, with("", answering("z", "", nil), answering("db", "eu", c.err), answering("a", "", nil)))
			response := app.Get("/health").Expect(c.code)
			var report health.Report
			response.Decode(&report)
			if report.Status != c.status {
				t.Errorf("status = %s, want %s", report.Status, c.status)
			}
			expectChecks(t, report, result("a", health.OK, ""), result("db", c.status, c.details), result("z", health.OK, ""))
			if got := response.Header.Get("Cache-Control"); got != "no-store" {
				t.Errorf("Cache-Control = %q", got)
			}
		})
	}
}

func TestErrorfWraps(t *testing.T) {
	if err := health.Errorf(health.Warning, "x: %w", context.Canceled); !errors.Is(err, context.Canceled) {
		t.Errorf("%v does not wrap its cause", err)
	}
}

func TestNoChecks(t *testing.T) {
	app := testkit.App(t, with(""))
	if got := strings.TrimSpace(app.Get("/health").Expect(200).Body); got != `{"status":"ok","checks":[]}` {
		t.Errorf("body = %s", got)
	}
	app.Send(http.MethodHead, "/health", nil).Expect(200)
	app.Send(http.MethodPost, "/health", nil).Expect(405)
}

func TestEachRequestChecksAnew(t *testing.T) {
	var calls atomic.Int32
	app := testkit.App(t, with("", check("db", func(context.Context) (string, error) {
		if calls.Add(1) == 2 {
			return "", errors.New("down")
		}
		return "", nil
	})))
	for _, status := range []int{200, 503, 200} {
		app.Get("/health").Expect(status)
	}
}

func TestMockedCheck(t *testing.T) {
	mock := checkFunc(func(context.Context) (string, error) { return "", errors.New("down") })
	testkit.App(t, with("", testkit.Mock[health.Check](mock))).Get("/health").Expect(503)
}

// The tests of time run on synctest's clock, where durations are exact.
func TestChecksRunSideBySideUnderOneLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := func(context.Context) (string, error) { time.Sleep(1500 * time.Millisecond); return "done", nil }
		endless := func(ctx context.Context) (string, error) { <-ctx.Done(); return "", nil }
		monitor := monitorOf(t, "[health]\ntimeout = \"2s\"", check("a", endless), check("b", slow), check("c", slow), check("d", endless))
		began := time.Now()
		report := monitor.Report(t.Context())
		if took := time.Since(began); took != 2*time.Second {
			t.Errorf("the report took %s", took)
		}
		const late = "no answer within 2s"
		expectChecks(t, report, result("a", health.Critical, late), result("b", health.OK, "done"),
			result("c", health.OK, "done"), result("d", health.Critical, late))
	})
}

func TestHungCheckHoldsOneGoroutine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var calls atomic.Int32
		release := make(chan struct{})
		monitor := monitorOf(t, "", check("db", func(context.Context) (string, error) {
			n := calls.Add(1)
			<-release
			return fmt.Sprint("call ", n), nil
		}))
		for range 10 {
			var reports sync.WaitGroup
			for range 10 {
				reports.Go(func() {
					expectChecks(t, monitor.Report(t.Context()), result("db", health.Critical, "no answer within 5s"))
				})
			}
			reports.Wait()
		}
		if n := calls.Load(); n != 1 {
			t.Errorf("100 reports made %d calls", n)
		}
		close(release)
		synctest.Wait()
		expectChecks(t, monitor.Report(t.Context()), result("db", health.OK, "call 2"))
	})
}

func TestCallerWhoLeavesDoesNotFailAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		monitor := monitorOf(t, "", check("db", func(ctx context.Context) (string, error) {
			time.Sleep(2 * time.Second)
			return "", ctx.Err()
		}))
		impatient, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		expectChecks(t, monitor.Report(impatient), result("db", health.Critical, "the report was cancelled before the check answered"))
		expectChecks(t, monitor.Report(t.Context()), result("db", health.OK, ""))
	})
}

type leaky struct{ dsn string }

func (l *leaky) CheckHealth(context.Context) (string, error) {
	return "using " + l.dsn, errors.New("password hunter2hunter2 refused")
}

type panicky leaky

func (p *panicky) CheckHealth(context.Context) (string, error) { panic("lost " + p.dsn) }

func TestPanicsFailAndSecretsAreMasked(t *testing.T) {
	t.Setenv("DSN", "postgres://app:hunter2hunter2@db/app")
	dsn := autowire.Arg("0", "%env(DSN)%")
	var logged bytes.Buffer
	app := testkit.App(t, with("",
		autowire.Value(slog.New(slog.NewTextHandler(&logged, nil))),
		autowire.Service(func(dsn string) *leaky { return &leaky{dsn} }, dsn, autowire.Name("leaky")),
		autowire.Service(func(dsn string) *panicky { return &panicky{dsn} }, dsn, autowire.Name("panicky")),
	))
	for range 2 {
		var report health.Report
		app.Get("/health").Expect(503).Decode(&report)
		expectChecks(t, report, result("leaky", health.Critical, "using ***: password *** refused"), result("panicky", health.Critical, "panic: lost ***"))
	}
	if log := logged.String(); strings.Contains(log, "hunter2") || !strings.Contains(log, "health_test.go") {
		t.Errorf("the log should have the stack and no secret:\n%s", log)
	}
}

type misshapen struct{}

func (misshapen) CheckHealth(context.Context) error { return nil }

func TestBootAndLintReport(t *testing.T) {
	for name, c := range map[string]struct {
		app  autowire.Option
		want []string
	}{
		"unknown sender": {
			with("[health]\n\nsenders = [\"@Pagr\"]", autowire.Provide(NewPager)),
			[]string{`services.toml:3: [health].senders[0]: there is no service "Pagr"`, `did you mean`},
		},
		"unfitting sender": {
			with("[health]\n\nsenders = [\"@Queue\"]", autowire.Provide(NewQueue)),
			[]string{`services.toml:3: [health].senders[0]: the service "Queue" does not fit`, "SendHealth"},
		},
		"sender without @": {with("[health]\nsenders = [\"Pager\"]", autowire.Provide(NewPager)), []string{"services.toml:2:", `written "@id"`}},
		"unknown key":      {with("[health]\ntimout = \"1s\""), []string{"services.toml:2:", `did you mean "timeout"`}},
		"no time":          {with("[health]\ntimeout = \"0s\""), []string{"services.toml:1:", "above zero"}},
		"near misses": {
			with("", autowire.Value(misshapen{}), autowire.Value(Queue{})),
			[]string{"2 problems", "health_test.go:", "misshapen has a method CheckHealth, but is no health check", "only *health_test.Queue has"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := kernel.New(c.app)
			code, lint := run(t, c.app, "lint")
			if err == nil || code != 1 {
				t.Fatalf("boot: %v; lint: exit %d", err, code)
			}
			expectText(t, err.Error(), c.want...)
			expectText(t, lint, c.want...)
		})
	}
}

func run(t *testing.T, app autowire.Option, args ...string) (code int, output string) {
	var out bytes.Buffer
	code = kernel.Run(t.Context(), args, &out, &out, app)
	return code, out.String()
}

func expectText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestASoundApplicationPassesStrictLint(t *testing.T) {
	app := with("[health]\nsenders = [\"@pager\"]", answering("db", "", nil), sender("pager", func(context.Context, health.Report) error { return nil }))
	if code, out := run(t, app, "lint", "--strict"); code != 0 {
		t.Errorf("exit %d:\n%s", code, out)
	}
}
