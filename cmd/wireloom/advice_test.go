package main_test

import (
	"regexp"
	"strings"
	"testing"
)

const adviceMain = `package main

import (
	"context"
	"fmt"
	"os"

	"example.com/cases/app"
	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

type user struct{}

func main() {
	opts := []autowire.Option{
		discovery.Register(Catalog), autowire.Provide(func(*app.Root) user { return user{} }),
		// paste
	}
	if len(os.Args) > 1 {
		kernel.Main(append(opts, autowire.Service(app.NewRoot, autowire.Start("always")))...)
		return
	}
	c, err := autowire.New(opts...)
	if err == nil {
		_, err = autowire.Get[*app.Root](c)
		defer c.Close(context.Background())
	}
	fmt.Print(err)
}
`

const adviceApp = `package app

import (
	"context"
	"net/http"
)

type (
	Root     struct{}
	Config   struct{ Mail SMTP }
	SMTP     struct{ host string }
	Cache[T any] struct{}
	Key      struct{}
	Secret   struct{}
	Limits   struct{ Burst int }
	Handlers struct{ Disk *Disk }
	Disk     struct{}
	Cloud    struct{}
	Pool     struct{}
	Store    interface{ Save() }
)

func NewRoot(ctx context.Context, a *Config, b *SMTP, c *Cache[Key], d Secret, e *Limits, f Handlers, g Store, h *http.ServeMux, hosts []string, p *Pool) *Root {
	return &Root{}
}

func NewDisk() *Disk                 { return &Disk{} }
func NewCloud() *Cloud               { return &Cloud{} }
func NewPool() *Pool                 { return &Pool{} }
func NewSite() *http.ServeMux        { return http.NewServeMux() }
func NewWizard() *http.ServeMux      { return http.NewServeMux() }
func NewCache[T any]() *Cache[T]     { return &Cache[T]{} }
func ProvideConfig() *Config         { return &Config{} }
func NewBase() context.Context       { return context.TODO() }
func (*Disk) Save()                  {}
func (*Cloud) Save()                 {}
func (*Pool) Close()                 {}
func (*Root) Move(from, to string)   {}

func NewContext(ctx context.Context, key Key) context.Context { return ctx }

//wireloom:ignore
func NewSecret() Secret { return Secret{} }
`

// A program without a services file is given its fixes in Go.
func TestAdviceInGoCompilesAndBoots(t *testing.T) {
	m := newUserModule(t)
	m.write(t, "app/app.go", adviceApp)
	program := adviceMain
	m.write(t, "main.go", program)
	equalCode(t, m.exec(t, ".", nil, m.tool, "generate", "./app"), 0)
	run := func(args ...string) outcome {
		m.write(t, "main.go", program)
		return m.exec(t, ".", []string{"APP_ENV=prod"}, "go", append([]string{"run", "."}, args...)...)
	}
	var said string
	pasteFirstChoices := func(report string) {
		said += report
		for _, line := range regexp.MustCompile(`:\n +(autowire\..*,)\n?`).FindAllStringSubmatch(report, -1) {
			program = strings.Replace(program, "// paste", line[1]+"\n// paste", 1)
		}
	}
	pasteFirstChoices(run().stdout)
	pasteFirstChoices(run().stdout) // only now is there a Config to have a field
	if got := run(); got.stdout != "<nil>" {
		t.Fatalf("after pasting:\n%s\n%+v", program, got)
	}
	for _, want := range []string{
		"app.ProvideConfig (app/app.go:", "autowire.Provide(app.NewCache[app.Key]),", "is marked //wireloom:ignore", "it is the field Mail of",
		"autowire.Struct[app.Handlers](),", "autowire.Value(&app.Limits{}),", `autowire.Param("hosts", []string{}),`,
		"autowire.Bind[app.Store, *app.Cloud](),\n        autowire.Bind[app.Store, *app.Disk](),",
		"autowire.Provide(app.NewSite),\n        autowire.Provide(app.NewWizard),",
	} {
		if !strings.Contains(said, want) {
			t.Errorf("%q is not in:\n%s", want, said)
		}
	}

	// lint reads the source in prod too.
	m.write(t, "app/app.go", strings.Replace(adviceApp, "from, to", "to, from", 1))
	linted := run("lint")
	equalCode(t, linted, 0)
	for _, want := range []string{`["stale-catalog"]`, "app.Root.Move", `"app.NewBase" = ["ignored-constructor"]`} {
		if !strings.Contains(linted.stdout, want) || strings.Contains(linted.stdout, "NewContext") {
			t.Errorf("want %q, and no NewContext, in:\n%s", want, linted.stdout)
		}
	}
	pasteFirstChoices(linted.stdout)
	if after := run("lint"); !strings.Contains(linted.stdout, "never-closed") || after.code != 0 || strings.Contains(after.stdout, "never-closed") {
		t.Errorf("before:\n%s\nafter:\n%+v", linted.stdout, after)
	}
}

func equalCode(t *testing.T, got outcome, want int) {
	t.Helper()
	if got.code != want {
		t.Fatalf("exit code %d, want %d\n%s%s", got.code, want, got.stdout, got.stderr)
	}
}
