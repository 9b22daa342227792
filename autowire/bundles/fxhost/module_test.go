package fxhost_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"
	"go.uber.org/fx/fxevent"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/fxhost"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

type (
	word    string
	speaker interface{ Speak() string }
	parrot  struct{ says string }
	echo    struct{ heard string }
)

func (p *parrot) Speak() string { return p.says }

func parrotOf(says string) func() *parrot { return func() *parrot { return &parrot{says} } }

func heard(speakers ...speaker) *echo {
	var words []string
	for _, s := range speakers {
		words = append(words, s.Speak())
	}
	slices.Sort(words)
	return &echo{strings.Join(words, " ")}
}

func hear(s speaker) *echo { return heard(s) }

func storage() fx.Option {
	return fx.Module("storage",
		fx.Provide(newCache),
		fx.Invoke(func(lc fx.Lifecycle, j *journal, _ *cache) { lc.Append(j.hook("invoked")) }),
	)
}

func TestAModuleRunsBetweenItsNeedsAndItsUsers(t *testing.T) {
	j := new(journal)
	app := boot(t, autowire.Value(j), fxhost.Module(storage()), autowire.Provide(newFront[*cache], newPool))
	j.want(t, "+pool +a +b +invoked +front")
	must(t, app.Close(t.Context()))
	j.want(t, "-front -invoked -b -a -pool close-pool")
}

func TestOnlyAnInvokeMakesAModuleRunUnasked(t *testing.T) {
	j := new(journal)
	boot(t, j.with(fxhost.Module(storage()), autowire.Provide(newPool)))
	j.want(t, "+pool +a +b +invoked")

	app := boot(t, j.with(fxhost.Module(fx.Provide(newCache)), autowire.Provide(newPool)))
	j.want(t, "+pool")
	testkit.Get[*cache](t, app.Container())
	j.want(t, "+a +b")
}

// Each module lacks some of ours. Hosted, it must give what it gives under fx
// with those.
func TestAModuleIsWiredAsUnderFx(t *testing.T) {
	type (
		in struct {
			fx.In  `ignore-unexported:"true"`
			Named  speaker `name:"ours"`
			Absent *pool   `optional:"true"`
			Word   word    `optional:"true"`
			_      *cache
		}
		out struct {
			fx.Out
			Echo   *echo
			Others []speaker `group:"choir,flatten"`
		}
		choir []speaker
	)
	theirs := fx.Options(
		fx.Supply(word("word"), &parrot{"ours"}),
		fx.Provide(func(p *parrot) speaker { return p }),
		fx.Provide(fx.Annotate(func(p *parrot) speaker { return p }, fx.ResultTags(`name:"ours"`))),
		fx.Provide(fx.Annotate(func(p *parrot) speaker { return p }, fx.ResultTags(`group:"choir"`))),
	)
	ours := autowire.Options(
		autowire.Value(word("word")),
		autowire.Value(&parrot{"ours"}, autowire.Name("ours"), autowire.Tag("choir", nil)),
	)
	member := func(says string) any {
		return fx.Annotate(parrotOf(says), fx.As(new(speaker)), fx.ResultTags(`group:"choir"`))
	}
	hearChoir := fx.Annotate(heard, fx.ParamTags(`group:"choir"`))
	repeat := func(w word) *echo { return &echo{string(w)} }
	for name, module := range map[string]fx.Option{
		"an interface": fx.Provide(hear),
		"a variadic":   fx.Provide(heard),
		"structs": fx.Provide(func(p in) (out, error) {
			return out{Echo: &echo{fmt.Sprint(p.Named.Speak(), p.Absent, p.Word)}}, nil
		}),
		"ParamTags":             fx.Provide(fx.Annotate(hear, fx.ParamTags(`name:"ours"`))),
		"From":                  fx.Provide(fx.Annotate(hear, fx.From(new(*parrot)))),
		"an annotated variadic": fx.Provide(fx.Annotate(func(w ...*pool) *echo { return &echo{fmt.Sprint(w)} })),
		"As, with a name": fx.Provide(
			fx.Annotate(parrotOf("own"), fx.ResultTags(`name:"own"`), fx.As(new(speaker)), fx.As(fx.Self())),
			fx.Annotate(func(s speaker, p *parrot) *echo { return heard(s, p) }, fx.ParamTags(`name:"own"`, `name:"own"`)),
		),
		"Annotated":       fx.Provide(fx.Annotated{Name: "own", Target: func() word { return "own" }}, fx.Annotate(repeat, fx.ParamTags(`name:"own"`))),
		"a group":         fx.Provide(member("a"), member("b"), hearChoir),
		"a private group": fx.Options(fx.Provide(member("a"), fx.Private), fx.Provide(hearChoir)),
		"a named slice":   fx.Provide(member("a"), fx.Annotate(func(c choir) *echo { return heard(c...) }, fx.ParamTags(`group:"choir"`))),
		"a decorated group": fx.Options(fx.Provide(member("a"), hearChoir), fx.Decorate(fx.Annotate(
			func(all []speaker, w word) []speaker { return append(all, &parrot{string(w)}) }, fx.ParamTags(`group:"choir"`), fx.ResultTags(`group:"choir"`),
		))),
		"private":               fx.Options(fx.Supply(word("private"), fx.Private), fx.Module("inner", fx.Provide(repeat))),
		"private to another":    fx.Options(fx.Module("inner", fx.Supply(word("private"), fx.Private)), fx.Provide(repeat)),
		"Decorate":              fx.Options(fx.Provide(repeat), fx.Decorate(func(w word, s speaker) word { return w + word(s.Speak()) })),
		"Replace":               fx.Options(fx.Provide(repeat), fx.Replace(word("replaced"))),
		"an OnStart annotation": fx.Provide(fx.Annotate(repeat, fx.OnStart(func(e *echo) { e.heard += " started" }))),
		"WithLogger":            fx.Options(fx.Provide(repeat), fx.WithLogger(func(*parrot) fxevent.Logger { return fxevent.NopLogger })),
	} {
		t.Run(name, func(t *testing.T) {
			module := fx.Module("m", module)
			var want *echo
			underFx := fx.New(fx.NopLogger, theirs, module, fx.Populate(&want))
			must(t, underFx.Start(t.Context()))
			must(t, underFx.Stop(t.Context()))
			for _, hosted := range []autowire.Option{fxhost.Module(module), fxhost.Module(module, fxhost.Only[*echo]())} {
				if got := testkit.Get[*echo](t, boot(t, ours, hosted).Container()); *got != *want {
					t.Errorf("hosted: %q, under fx: %q", got.heard, want.heard)
				}
			}
		})
	}
}

func TestNamesAndGroupsReachOurServices(t *testing.T) {
	type in struct {
		fx.In
		Solo  speaker   `name:"solo"`
		Choir []speaker `group:"choir"`
	}
	module := fx.Options(
		fx.Provide(
			fx.Annotate(parrotOf("solo"), fx.As(new(speaker)), fx.ResultTags(`name:"solo"`)),
			fx.Annotate(parrotOf("a"), fx.As(new(speaker)), fx.ResultTags(`group:"choir"`)),
			fx.Annotate(func() []speaker { return []speaker{&parrot{"b"}, &parrot{"c"}} }, fx.ResultTags(`group:"choir,flatten"`)),
		),
		fx.Invoke(fx.Annotate(heard, fx.ParamTags(`group:"choir"`))),
	)
	c := testkit.Container(t, fxhost.Module(module), autowire.Value(&parrot{"ours"}, autowire.Tag("choir", nil)),
		autowire.Provide(func(p in) *echo { return heard(append(p.Choir, p.Solo)...) }))
	if got := testkit.Get[*echo](t, c).heard; got != "a b c ours solo" {
		t.Error(got)
	}
}

func TestPrivateResultsAreNoServices(t *testing.T) {
	c := testkit.Container(t, fxhost.Module(fx.Module("m", fx.Provide(parrotOf("private"), fx.Private))))
	_, err := autowire.Get[*parrot](c)
	wantError(t, err, "which no service provides")
}

func TestModulesMeetEachOthersNeeds(t *testing.T) {
	c := testkit.Container(t,
		fxhost.Module(fx.Provide(func(w word) *parrot { return &parrot{string(w)} })),
		fxhost.Module(fx.Provide(hear)),
		autowire.Provide(func() word { return "through both" }),
	)
	if got := testkit.Get[*echo](t, c).heard; got != "through both" {
		t.Error(got)
	}
}

func TestALazyNeedBreaksACycleThroughAModule(t *testing.T) {
	var later func() (*parrot, error)
	c := testkit.Container(t,
		fxhost.Module(fx.Provide(parrotOf("a"), func(w word) *echo { return &echo{string(w)} })),
		autowire.Provide(func(lazy func() (*parrot, error)) word { later = lazy; return "ours" }),
	)
	e := testkit.Get[*echo](t, c)
	p, err := later()
	must(t, err)
	if e.heard != "ours" || p.says != "a" {
		t.Error(e, p)
	}
}

func TestAParameterMeetsANeed(t *testing.T) {
	c := testkit.Container(t, fxhost.Module(fx.Provide(func(d time.Duration) word { return word(d.String()) })), autowire.Param("time_duration", "90s"))
	if got := testkit.Get[word](t, c); got != "1m30s" {
		t.Error(got)
	}
}

func TestOnlyLeavesTheRestUnbuilt(t *testing.T) {
	module := fx.Provide(parrotOf("wanted"), newCache)
	_, err := autowire.New(fxhost.Module(module))
	wantError(t, err, "for fxhost_test.newCache")
	testkit.Get[*parrot](t, testkit.Container(t, fxhost.Module(module, fxhost.Only[*parrot]())))
}

func TestOnlyHooksStartAndEndTheResults(t *testing.T) {
	j := new(journal)
	app := boot(t, j.with(fxhost.Module(fx.Provide(newPool)), autowire.Provide(newFront[*pool])))
	must(t, app.Close(t.Context()))
	j.want(t, "+front -front")
}

func TestAModuleCanShutDown(t *testing.T) {
	j := new(journal)
	code, out := console(t, serve, j.with(autowire.Provide(newPool), fxhost.Module(fx.Options(
		storage(), fx.Invoke(func(s fx.Shutdowner) error { return s.Shutdown(fx.ExitCode(5)) }),
	))))
	if code != 5 {
		t.Errorf("exit code %d\n%s", code, out)
	}
	j.want(t, "+pool +a +b +invoked -invoked -b -a -pool close-pool")
}

func TestMocksStandInOnBothSides(t *testing.T) {
	c := testkit.Container(t, fxhost.Module(fx.Provide(hear)), testkit.Mock[speaker](&parrot{"mock"}))
	if got := testkit.Get[*echo](t, c).heard; got != "mock" {
		t.Error(got)
	}
	j := new(journal)
	testkit.App(t, j.with(fxhost.Module(storage()), autowire.Provide(newFront[*cache]), testkit.Mock(&cache{})))
	j.want(t, "+front")
}

func TestLintRunsNothing(t *testing.T) {
	j := new(journal)
	logger := fx.WithLogger(func() fxevent.Logger { _ = j.note("logger"); return fxevent.NopLogger })
	module := fx.Module("m", logger,
		fx.Provide(func(*journal) *cache { _ = j.note("constructor"); return nil }),
		fx.Decorate(func(c *cache) *cache { _ = j.note("decorator"); return c }),
		fx.Invoke(func(*cache) error { return j.note("invoke") }),
	)
	if code, out := console(t, "lint --strict", j.with(fxhost.Module(module))); code != 0 {
		t.Errorf("exit code %d\n%s", code, out)
	}
	j.want(t, "")
}

func TestTheConsoleShowsAModule(t *testing.T) {
	_, out := console(t, "debug:container fx.storage", new(journal).with(fxhost.Module(storage()), autowire.Provide(newPool)))
	wantText(t, out, "(1 result)", "module_test.go:", "*fxhost_test.pool")
}

type wrapped struct{ fx.Option }

func TestLintReportsMistakes(t *testing.T) {
	for want, hosted := range map[string]autowire.Option{
		"fx.storage needs FxhostTestPool *fxhost_test.pool for fxhost_test.newCache (lifecycle_test.go:": fxhost.Module(storage()),
		"already provided":                      fxhost.Module(fx.Provide(parrotOf("a"), parrotOf("b"))),
		"cycle detected":                        fxhost.Module(fx.Provide(func(*echo) *parrot { return nil }, func(*parrot) *echo { return nil })),
		"must provide constructor function":     fxhost.Module(fx.Provide(42)),
		"does not implement":                    fxhost.Module(fx.Provide(fx.Annotate(newPool, fx.As(new(speaker))))),
		"tag key is invalid":                    fxhost.Module(fx.Provide(fx.Annotate(hear, fx.ParamTags(`label:"x"`)))),
		"fx.Options: broken":                    fxhost.Module(fx.Error(errBroken)),
		"an option is nil":                      fxhost.Module(nil),
		"set start_timeout under [kernel]":      fxhost.Module(fx.StartTimeout(time.Second)),
		"set shutdown_timeout under [kernel]":   fxhost.Module(fx.StopTimeout(time.Second)),
		"fx.RecoverFromPanics is not supported": fxhost.Module(fx.RecoverFromPanics()),
		"fxhost_test.wrapped is not supported":  fxhost.Module(wrapped{storage()}),
		"one of these: [*fxhost_test.parrot]":   fxhost.Module(fx.Provide(parrotOf("a")), fxhost.Only[speaker]()),
		"take it lazily, as in func() (*fxhost_test.parrot, error)": autowire.Options(fxhost.Module(fx.Provide(parrotOf("a"), func(word) *echo { return nil })),
			autowire.Provide(func(*parrot) word { return "" })),
	} {
		code, out := console(t, "lint", autowire.Value(new(journal)), hosted)
		if code != 1 {
			t.Errorf("%s: exit code %d", want, code)
		}
		wantText(t, out, "module_test.go:", want)
	}
}

func brokenParrot() (*parrot, error) { return nil, errBroken }
func brokenInvoke() error            { return errBroken }

func TestAFailureNamesItsFunction(t *testing.T) {
	j := new(journal)
	for want, module := range map[string]fx.Option{
		"fx.m failed: fxhost_test.brokenParrot (module_test.go:": fx.Options(fx.Provide(fx.Annotate(brokenParrot, fx.As(new(speaker)))), fx.Invoke(hear)),
		"fx.m failed: fxhost_test.brokenInvoke (module_test.go:": fx.Invoke(brokenInvoke),
		"starting fx.m: the hook from lifecycle_test.go:":        fx.Invoke(newBrokenCache),
	} {
		_, err := kernel.New(j.with(autowire.Provide(newPool), fxhost.Module(fx.Module("m", module))))
		wantError(t, err, want, ": broken")
		if !errors.Is(err, errBroken) {
			t.Errorf("the cause is lost in %v", err)
		}
	}
	wantText(t, j.take(), "+pool +a -a -pool close-pool")
}

func TestTheAdviceOnOptionsAsConstructorsWorks(t *testing.T) {
	annotated := fx.Annotate(parrotOf("annotated"), fx.As(new(speaker)))
	module := fx.Module("m", fx.Provide(hear))
	_, err := autowire.New(autowire.Provide(annotated))
	wantError(t, err, "module_test.go:", `import "github.com/wireloom/wireloom/autowire/bundles/fxhost"`, "fxhost.Module(fx.Provide(...)),")
	_, err = autowire.New(autowire.Provide(module))
	wantError(t, err, "module_test.go:", "fxhost.Module(...),")

	c := testkit.Container(t,
		fxhost.Module(fx.Provide(annotated)),
		fxhost.Module(module),
	)
	must(t, c.Start(context.Background()))
	if got := testkit.Get[*echo](t, c).heard; got != "annotated" {
		t.Error(got)
	}
}
