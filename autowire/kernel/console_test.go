package kernel_test

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

// console runs a command line and returns both of its outputs.
func console(t *testing.T, line string, opts ...autowire.Option) (string, int) {
	var out strings.Builder
	code := kernel.Run(t.Context(), strings.Fields(line), &out, &out, autowire.Options(opts...), autowire.Environment("prod"))
	return out.String(), code
}

// untouchable fails the test if any constructor of the application runs.
func untouchable(t *testing.T) autowire.Option {
	t.Setenv("WL_DSN", "postgres://app:hunter2@db")
	t.Setenv("WL_HOST", "secret.example.test")
	return autowire.Options(
		discovered(NewPostgres, NewUsers, NewUser, NewImport),
		autowire.Decorate(func(s Store, _ func() (*Memory, error)) Store { t.Error("a service was built"); return s }),
		autowire.Provide(func() *worker { t.Error("a hook was built"); return nil }),
		blog(meRoute+`
[search]
path = "/search"
host = "%env(WL_HOST)%"
methods = ["GET"]
controller = "blog.Posts:Search"
[directives]
type = "directives"
resource = "kernel_test"`, "parameters.dsn = '%env(WL_DSN)%'\nbind.Store = 'Postgres'\nservices.Memory.tags = ['fast']"))
}

var debugLines = []string{
	"lint", "debug:container", "debug:container --unused", "debug:container --tag fast", "debug:container Posts", "debug:container Postgres",
	"debug:container User", "debug:autowiring store", "debug:config parameters", "debug:router", "debug:router search", "debug:router me",
	"router:match /posts/7", "router:match /posts/7/", "debug:graph Posts",
}

func TestTheConsoleExplainsAndBuildsNothing(t *testing.T) {
	var transcript strings.Builder
	for _, line := range append(debugLines, "debug:graph Posts --format mermaid", "post:import --help") {
		out, code := console(t, line, untouchable(t))
		equal(t, code, 0)
		fmt.Fprintf(&transcript, "$ %s\n%s\n", line, out)
	}
	// Only the fixtures keep their lines still.
	text := regexp.MustCompile(`(console_test|setup)\.go:\d+`).ReplaceAllString(transcript.String(), "$1.go:N")
	golden(t, "console", regexp.MustCompile(`  +`).ReplaceAllString(text, "  "))
}

func TestJSON(t *testing.T) {
	for _, line := range append(debugLines, "openapi", "debug:config") {
		out, code := console(t, line+" --format json", untouchable(t))
		if code != 0 || !json.Valid([]byte(out)) || strings.Contains(out, "hunter2") || strings.Contains(out, "secret.example") && line != "openapi" {
			t.Errorf("%s: exit code %d:\n%s", line, code, out)
		}
	}
	out, code := console(t, "lint --format json", blog("[x]\npath = '/x'\ncontroller = 'Post:Show'", ""))
	var report struct {
		Problems []struct{ File, Message string }
	}
	equal(t, json.Unmarshal([]byte(out), &report), nil)
	mentions(t, report, "config/routes.toml", `no service "Post"`)
	equal(t, code, 1)
}

func TestExitCodesAndCompletion(t *testing.T) {
	for line, want := range map[string]struct {
		code  int
		words string
	}{
		"--help":                        {0, "post:import"},
		"openapi --title Blog":          {0, `"/posts/{id}"`},
		"completion bash":               {0, "bash completion"},
		"__complete debug:container bl": {0, "blog.Posts"},
		"__complete debug:router s":     {0, "search"},
		"debug:containr":                {2, "debug:container"},
		"lint --format yaml":            {2, "one of text, json"},
		"lint now":                      {2, "lint --help"},
		"post:import --limit many":      {2, "invalid argument"},
		"debug:container Post":          {1, `did you mean "Posts"`},
		"debug:router shwo":             {1, `did you mean "show"`},
		"debug:config kernl":            {1, "parameters, kernel"},
		"debug:autowiring zebra":        {1, "no type"},
		"router:match delete /posts/7":  {1, "GET, HEAD"},
		"router:match posts":            {1, "neither a path"},
		"router:match /me -H no-colon":  {1, "NAME: VALUE"},
	} {
		out, code := console(t, line, untouchable(t))
		if code != want.code || !strings.Contains(out, want.words) {
			t.Errorf("%s: exit code %d, want %d and %q:\n%s", line, code, want.code, want.words, out)
		}
	}
}

func TestLint(t *testing.T) {
	bundle := autowire.Use(autowire.Bundle{Name: "extra", Files: folder("routes.toml", "")})
	out, code := console(t, "lint", bundle, discovered(NewPostgres),
		blog("[hidden]\npath = '/posts/new'\nmethods = 'GET'\ncontroller = 'Posts:Search'\n[env]\npath = '/%env(WL_PATH)%'\ncontroller = 'Posts:Search'",
			"bind.Store = 'Postgres'\nparameters.dsn = '%env(WL_UNSET)%'"))
	mentions(t, out, "WL_UNSET is not set", "WL_PATH is not set", `"hidden"`, "no import loads the route directive", `routes of the bundle "extra"`, "no problems")
	equal(t, code, 0)

	out, code = console(t, "lint", discovered(NewUsers), blog(meRoute+"[rate]\npath = '/{id}'\ncontroller = 'Posts:Rate'", ""))
	mentions(t, out, "1 problem", "stars")
	equal(t, code, 1)
}

func TestDebuggingWorksOnBrokenWiring(t *testing.T) {
	out, code := console(t, "debug:autowiring Store", blog("", ""), discovered(NewPostgres))
	mentions(t, out, "ambiguous until one is bound", "blog.Memory, blog.Postgres", "which 2 services implement")
	equal(t, code, 1)
}

type task func() error

func (task) Describe() (usage, summary string)                { return "task", "" }
func (t task) Run(context.Context, []string, io.Writer) error { return t() }

type exit int

func (e exit) Error() string { return "exit" }
func (e exit) ExitCode() int { return int(e) }

func TestCommands(t *testing.T) {
	// Neither the unset variable nor the broken route concerns the command.
	app := autowire.Options(discovered(NewImport, NewPostgres), autowire.Provide(func(*Postgres) *worker { t.Error("built"); return nil }),
		blog("[x]\nresource = 'none.toml'", "parameters.dsn = '%env(WL_UNSET)%'\nbind.Store = 'Memory'"))
	out, code := console(t, "post:import a.csv --dry-run --limit 3 b.csv", app)
	equal(t, out, "[a.csv b.csv] 3 true post 1\n")
	equal(t, code, 0)
	out, code = console(t, "post:import", app, autowire.Bind[Store, *Postgres]())
	mentions(t, out, "WL_UNSET is not set")
	equal(t, code, 1)

	for want, err := range map[int]error{0: nil, 1: errors.New("boom"), 7: fmt.Errorf("wrapped: %w", exit(7))} {
		log := new(journal)
		_, code := console(t, "task", blog("", ""), autowire.Provide(
			func() *worker { return &worker{log: log} },
			func(_ *worker, urls *routeloader.URLGenerator) task {
				return func() error {
					log.add(urls.Path("show", map[string]any{"id": 1}))
					return err
				}
			}))
		equal(t, code, want)
		equal(t, log.String(), "start, /posts/1 <nil>, stop, close")
	}
}

type mailer struct{ *worker }

func (m mailer) OnPublished(context.Context, published) error {
	m.log.add("mail")
	return nil
}

func TestACommandsListenersAreReadyBeforeItRuns(t *testing.T) {
	log := new(journal)
	publish := discovered(func(dispatch kernel.Dispatcher[published]) task {
		return func() error { log.add("run"); return dispatch(t.Context(), published{}) }
	})
	_, code := console(t, "task", publish, discovered(func() mailer { return mailer{&worker{log: log}} }))
	equal(t, code, 0)
	out, _ := console(t, "task", publish, autowire.Service(func(string) mailer { return mailer{} }, autowire.Arg("0", "%env(WL_UNSET)%")))
	mentions(t, out, "WL_UNSET is not set")
	equal(t, log.String(), "start, run, mail, stop, close")
}

func TestACommandThatPanicsIsClosed(t *testing.T) {
	log := new(journal)
	out, code := console(t, "task", autowire.Provide(
		func() *worker { return &worker{log: log} },
		func(*worker) task { return func() error { panic("boom") } },
	))
	mentions(t, out, "task: panic: boom")
	equal(t, code, 1)
	equal(t, log.String(), "start, stop, close")
}

type connect struct {
	task
	host string
}

func (c *connect) Flags(flags *flag.FlagSet) { flags.StringVar(&c.host, "h", "", "the host") }

type limited struct {
	task
	store Store
}

func (c *limited) Flags(flags *flag.FlagSet) { flags.String("title", c.store.Title(1), "") }

func TestFlags(t *testing.T) {
	command := &connect{task: func() error { return nil }}
	_, code := console(t, "task -h db", autowire.Value(command))
	equal(t, fmt.Sprint(code, command.host), "0db")
	for _, line := range []string{"lint", "task --title a"} {
		out, _ := console(t, line, autowire.Value(&limited{}))
		mentions(t, out, "panics on a zero value")
	}
}

func TestMistakesInCommands(t *testing.T) {
	mentions(t, bootError(autowire.Value(task(nil), autowire.Name("a"))), "cannot be nil")
	nothing := task(func() error { return nil })
	mentions(t, bootError(autowire.Value(nothing, autowire.Name("a")), autowire.Value(nothing, autowire.Name("b"))), `b is the command "task", which a has too`)
	mentions(t, bootError(autowire.Provide(func() kernel.Command { return nothing })), "does not tell its name")
	mentions(t, bootError(discovered(NewImport)), `needed by command "post:import"`)
}

func TestDebugOutputFitsATerminal(t *testing.T) {
	type pool struct {
		Limit, Unset *int
		Store        Store
	}
	long := strings.Repeat("word ", 60) + strings.Repeat("x", 150)
	opts := with(autowire.Section("pool", pool{Limit: new(5)}, nil), needs[*monitor](),
		named(func(int, Store, string, ...option) *monitor { return nil }, nil, "pageSize", "store", "motto", "opts"),
	).and("parameters.motto = '" + long + "'").options("")
	for _, line := range []string{"debug:container", "debug:container monitor", "debug:config", "debug:autowiring", "debug:router"} {
		out, code := console(t, line, opts)
		equal(t, code, 0)
		for row := range strings.Lines(out) {
			if len(row) > 101 || strings.Contains(row, "<nil>") {
				t.Errorf("%s prints %q", line, row)
			}
		}
		switch squeezed := strings.Join(strings.Fields(out), ""); line {
		case "debug:config":
			mentions(t, squeezed, strings.ReplaceAll(long, " ", ""), "limit=5#", "unset=notset#", "store=notset#")
		case "debug:container monitor":
			equal(t, regexp.MustCompile(`pageSizeint.*storekernel.*mottostring.*opts\[\]kernel_test.optionnothing`).MatchString(squeezed), true)
		}
	}
}

type (
	firstEar  struct{}
	secondEar struct{}
	// borrowedEar has firstEar's listener by embedding.
	borrowedEar struct{ firstEar }
)

func (firstEar) OnResponse(context.Context, *kernel.ResponseEvent) error  { return nil }
func (secondEar) OnResponse(context.Context, *kernel.ResponseEvent) error { return nil }

func TestMiddlewareAndListenersAreListedInTheirOrder(t *testing.T) {
	opts := with(
		autowire.Value(mark("z"), autowire.Name("outer"), autowire.Tag("kernel.middleware", map[string]string{"priority": "5"})),
		autowire.Value(mark("a"), autowire.Name("inner")),
		autowire.Value(secondEar{}, autowire.Priority(1)), autowire.Value(firstEar{}),
		discovered(func(ear firstEar) borrowedEar { return borrowedEar{ear} }),
	).and("kernel.middleware = ['inner']").options("")
	out, _ := console(t, "debug:middleware", opts)
	equal(t, regexp.MustCompile(`1 +outer .*\n2 +inner `).MatchString(out), true)
	out, _ = console(t, "debug:events", opts)
	equal(t, fmt.Sprint(regexp.MustCompile(`\w+:OnResponse`).FindAllString(out, -1)), "[secondEar:OnResponse firstEar:OnResponse]")
}

type (
	outbox struct{ sent kernel.Dispatcher[signedUp] }
	ledger struct{ log *journal }
)

func (o *outbox) OnStop(ctx context.Context) error { return o.sent(ctx, signedUp{}) }
func (l *ledger) Close() error                     { l.log.add("closed"); return nil }

func (l *ledger) OnSignedUp(context.Context, signedUp) error {
	l.log.add("heard")
	return nil
}

func TestAListenerClosesAfterWhatDispatchesToIt(t *testing.T) {
	log := new(journal)
	boots(t, autowire.Provide(
		func(sent kernel.Dispatcher[signedUp]) *outbox { return &outbox{sent: sent} },
		func() *ledger { return &ledger{log} },
	), autowire.Service(func(*outbox) func() { return func() {} }, autowire.Name("first")), kernel.Routes(routeloader.Route{Name: "a", Path: "/", Controller: "first"}))
	equal(t, log.String(), "heard, closed")
}
