package autowire_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
)

func TestAGoroutineAndItsParentBothWaitInALazyCycle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := boot(t, autowire.Provide(newDeferred, func(*deferred) *A { time.Sleep(1500 * time.Millisecond); return &A{} }))
		d, child := get[*deferred](t, c), make(chan error)
		go func() {
			time.Sleep(time.Millisecond)
			child <- use(d.a)()
		}()
		equal(t, errors.Join(use(d.a)(), <-child), nil)
	})
}

func TestALazyCycleEndsHoweverDeepItsGoroutine(t *testing.T) {
	deep := func(f func() error) error { return inGoroutine(func() error { return inGoroutine(f) }) }
	for name, opt := range map[string]autowire.Option{
		"lazy": autowire.Provide(newDeferred, func(d *deferred) (*A, error) { return &A{}, deep(use(d.a)) }),
		"containers": autowire.Provide(
			func(c *autowire.Container) (*A, error) { return &A{}, deep(func() error { return getError[*B](c) }) },
			func(c *autowire.Container) (*B, error) { return &B{}, deep(func() error { return getError[*A](c) }) }),
		"transient": autowire.Service(func(a func() (*A, error)) (*A, error) { return &A{}, deep(use(a)) }, autowire.Transient()),
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				began := time.Now()
				mentions(t, getError[*A](boot(t, opt)), "dependency cycle")
				equal(t, time.Since(began) <= 30*time.Second, true)
			})
		})
	}
}

func TestAWaitOutsideACycleHasNoEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := boot(t, autowire.Provide(newDeferred, func() *A { time.Sleep(time.Hour); return &A{} }))
		d, other := get[*deferred](t, c), make(chan error)
		go func() { other <- use(d.a)() }()
		equal(t, errors.Join(use(d.a)(), <-other), nil)
	})
}

func TestANilServiceLeavesAnOptionalEmpty(t *testing.T) {
	type in struct {
		dig.In
		Store Store `optional:"true"`
		Named Store `optional:"true" name:"off"`
	}
	off := autowire.Service(func() (*Memory, error) { return nil, nil }, autowire.Name("off"))
	for _, extra := range []autowire.Option{nil, autowire.Decorate(func(s Store) Store { return NewCache(s) })} {
		c := boot(t, off, extra, autowire.Provide(NewBlog), autowire.Service(
			func(a autowire.Optional[*Memory], b autowire.Optional[Store], in in, byID Store, later func() (autowire.Optional[Store], error)) string {
				lazily, err := later()
				return fmt.Sprint(a.Present, b.Present, in.Store, in.Named, byID, lazily.Present, err)
			}, autowire.Arg("3", "@?off")))
		equal(t, get[string](t, c), "false false <nil> <nil> <nil> false <nil>")
		equal(t, get[autowire.Optional[Store]](t, c).Present, false)
		mentions(t, getError[*Blog](c), "returned nil")
		mentions(t, getError[autowire.Optional[*Blog]](c), "returned nil")
	}
}

func TestGroupsAsInDig(t *testing.T) {
	type task = func() (string, error)
	type out struct {
		dig.Out
		First  task `group:"tasks"`
		Second task `group:"tasks"`
	}
	type in struct {
		dig.In `ignore-unexported:"1"`
		List   []task          `group:"tasks"`
		ByKey  map[string]task `group:"tasks"`
		_      int
	}
	named := func(name string) task { return func() (string, error) { return name, nil } }
	got := get[in](t, boot(t,
		autowire.Provide(func() out { return out{First: named("a"), Second: named("b")} }),
		autowire.Value(named("c"), autowire.Tag("tasks", map[string]string{"key": "third"}))))
	var results []string
	for _, run := range append(got.List, got.ByKey["third"]) {
		result, _ := run()
		results = append(results, result)
	}
	equal(t, strings.Join(results, ""), "cabc")
	equal(t, len(got.ByKey), 3)
}

func TestEveryIDThatIsPrintedCanBeUsed(t *testing.T) {
	c := boot(t, discovered(NewPager, "pageSize"), autowire.Param("page_size", 1),
		autowire.Provide(func(p *Pager) Pager { return Pager{p.size + 1} }),
		autowire.Provide(func() label { return "a" }),
		autowire.Provide(func() label { return "b" }),
		toml("services.'Pager#2'.priority = 5"))
	equal(t, byID[*Pager](t, c, "Pager").size, 1)
	equal(t, byID[Pager](t, c, "Pager#2").size, 2)
	equal(t, byID[label](t, c, "label#2"), "b")
	for _, s := range c.Services() {
		equal(t, fmt.Sprintf("%T", byID[any](t, c, s.ID)), s.Type)
	}
}

type (
	SMTP      struct{ Host string }
	AppConfig struct {
		Mail  SMTP
		Store *part[A]
	}
	Handlers struct {
		Store    Store
		PageSize int
		Skipped  *B `wire:"-"`
	}
)

func TestFieldsAreServicesThatBelongToTheirOwner(t *testing.T) {
	log := new(journal)
	settings := &AppConfig{SMTP{"mail.test"}, &part[A]{name: "field", log: log}}
	for _, opt := range []autowire.Option{
		autowire.Value(settings, autowire.Fields("Mail", "Store")),
		autowire.Options(autowire.Value(settings), toml("services.AppConfig.fields = ['Mail', 'Store']")),
	} {
		c := boot(t, opt)
		equal(t, get[SMTP](t, c), settings.Mail)
		equal(t, get[*SMTP](t, c), &settings.Mail)
		equal(t, byID[*part[A]](t, c, "AppConfig.Store"), settings.Store)
		equal(t, errors.Join(c.Start(t.Context()), c.Close(t.Context())), nil)
		equal(t, log.String(), "")
	}
	mentions(t, newError(autowire.Value(settings, autowire.Fields("Mial"))), "edge_test.go", `did you mean "Mail"?`)
}

func TestAStructsFieldsAreWired(t *testing.T) {
	c := boot(t, autowire.Struct[*Handlers](), autowire.Struct[Handlers](autowire.Arg("PageSize", 3)), autowire.Provide(NewMemory), autowire.Param("page_size", 7))
	equal(t, *get[*Handlers](t, c), Handlers{get[Store](t, c), 7, nil})
	equal(t, get[Handlers](t, c).PageSize, 3)
	mentions(t, newError(autowire.Struct[Handlers]()), "edge_test.go", "needs Store autowire_test.Store")
	mentions(t, newError(autowire.Struct[Store]()), "needs a plain struct")
}

func TestACauseComesWithoutItsEchoes(t *testing.T) {
	type access struct{ Secret string }
	needsSecret := autowire.Section("access", access{}, func(a access) autowire.Option {
		if a.Secret == "" {
			return nil
		}
		return autowire.Provide(NewMemory)
	})
	pager := autowire.Options(discovered(NewPager, "pageSize"), autowire.Provide(NewPager))
	for want, err := range map[string]error{
		`unknown key "acess"`:     newError(needsSecret, autowire.Provide(NewBlog), toml("acess.secret = 'x'")),
		`unknown key "parametrs"`: newError(pager, toml("parametrs.page_size = 1")),
		`unknown key "argumnts"`:  newError(pager, toml("services.Pager.argumnts = [1]")),
		"services.toml:1":         newError(pager, autowire.Alias("a", "b"), toml("parameters.page_size = = 1")),
		"cannot be nil (*autow":   newError(autowire.Provide(NewBlog), autowire.Value((*Memory)(nil)), autowire.Alias("a", "Memory")),
		"cannot be nil (of no":    newError(autowire.Provide(NewBlog), autowire.Value(Store(nil))),
	} {
		mentions(t, err, "1 problem\n", want)
	}
	// What does not follow from the cause is still reported, after it.
	report := newError(autowire.Provide(NewSite), toml("acess.secret = 'x'"), autowire.Value((*Memory)(nil))).Error()
	equal(t, strings.Index(report, "cannot be nil") < strings.Index(report, "needs *autowire_test.Blog"), true)
}
