package autowire_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"runtime"
	"testing"

	"github.com/wireloom/wireloom/autowire"
)

type Visitor struct{ path string }

func NewVisitor(r *http.Request, log *journal) (*Visitor, func()) {
	return &Visitor{r.URL.Path}, func() { log.add("bye " + r.URL.Path) }
}

func (v *Visitor) Name() string { return v.path }

func TestPerRequestFollowsFromTheRequest(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Value(log), discovered(NewVisitor, "r", "log"), discovered(NewBlog, "posts"), discovered(NewSite, "blog"),
		autowire.Decorate(wrap("log")))
	one, two := c.Scope(httptest.NewRequest("GET", "/1", nil)), c.Scope(httptest.NewRequest("GET", "/2", nil))
	equal(t, get[*Site](t, one).blog.posts.Name(), "log(/1)")
	equal(t, get[*Site](t, two).blog.posts.Name(), "log(/2)")
	equal(t, get[*Site](t, one).blog, get[*Blog](t, one))
	equal(t, get[*journal](t, one), log)
	mentions(t, getError[*Site](c), "belongs to one request")
	mentions(t, getError[[]Store](c), "belongs to one request")

	for range 2 {
		equal(t, two.Close(t.Context()), nil)
	}
	equal(t, log.String(), "bye /2")
	mentions(t, getError[*Site](two), "the request has ended")
	get[*Site](t, one)
}

func TestASingletonCannotHoldARequest(t *testing.T) {
	visitor := autowire.Options(autowire.Value(new(journal)), discovered(NewVisitor, "r", "log"))
	for name, holder := range map[string]autowire.Option{
		"the request":         autowire.Provide(NewVisitor),
		"a service":           autowire.Provide(NewBlog),
		"a collection":        autowire.Provide(NewChain),
		"lazily":              autowire.Provide(func(func() (*Visitor, error)) *A { return &A{} }),
		"through a transient": autowire.Options(autowire.Service(NewBlog, autowire.Transient()), autowire.Provide(NewSite)),
		"declared in a file":  autowire.Options(discovered(NewBlog, "posts"), toml(`services.Blog.lifetime = "singleton"`)),
		"declared in Go": autowire.Options(discovered(NewBlog, "posts"), autowire.Pass(0, func(ds *autowire.Definitions) error {
			blog, err := ds.Find("Blog")
			blog.Apply(autowire.Singleton())
			ds.Add(autowire.Service(NewSite, autowire.PerRequest()))
			return err
		})),
		"a decorator": autowire.Options(autowire.Value(&A{}), autowire.Decorate(func(a *A, _ *Visitor) *A { return a })),
	} {
		t.Run(name, func(t *testing.T) { mentions(t, newError(visitor, holder), "is a singleton, but needs", "PerRequest") })
	}
}

func TestABundlesSingletonBlamesTheApplicationsService(t *testing.T) {
	bundle := autowire.Use(autowire.Bundle{Name: "chain", Options: []autowire.Option{autowire.Provide(NewChain)}})
	err := newError(bundle, autowire.Value(new(journal)), discovered(NewVisitor, "r", "log"))
	mentions(t, err, "\nscope_test.go:", `app.Visitor belongs to one request, but the bundle "chain"`)
}

func TestAPerRequestServiceGetsTheRequestsContext(t *testing.T) {
	r := httptest.NewRequestWithContext(t.Context(), "GET", "/", nil)
	c := boot(t,
		autowire.Provide(func(ctx context.Context) *B { equal(t, ctx == r.Context(), false); return &B{} }),
		autowire.Service(func(ctx context.Context, _ *B) *A { equal(t, ctx, r.Context()); return &A{} }, autowire.PerRequest()),
	)
	get[*A](t, c.Scope(r))
}

func TestTransient(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Provide(NewBlog),
		autowire.Service(func() (*Memory, func()) { return &Memory{}, func() { log.add("cleanup") } }, autowire.Transient()))
	equal(t, get[Store](t, c) == get[*Blog](t, c).posts, false)
	equal(t, get[*Blog](t, c), get[*Blog](t, c))

	scope := c.Scope(httptest.NewRequest("GET", "/", nil))
	get[Store](t, scope)
	equal(t, scope.Close(t.Context()), nil)
	equal(t, log.String(), "cleanup")
	equal(t, c.Close(t.Context()), nil)
	equal(t, log.String(), "cleanup, cleanup, cleanup")
}

type session struct{ _ [256]byte }

func (*session) Close() error { return nil }

func TestScopesLeaveNothingBehind(t *testing.T) {
	c := boot(t,
		autowire.Service(func(*http.Request) *session { return &session{} }, autowire.PerRequest()),
		autowire.Service(func(*session) (*A, func()) { return &A{}, func() {} }, autowire.Transient()),
	)
	r := httptest.NewRequest("GET", "/", nil)
	heapAfter := func(scopes int) int64 {
		for range scopes {
			scope := c.Scope(r)
			if err := getError[*A](scope); err != nil {
				t.Fatal(err)
			}
			_ = scope.Close(t.Context())
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heapAfter(100)
	if grown := heapAfter(100_000) - before; grown > 200_000 {
		t.Errorf("the heap grew by %d bytes in 100,000 scopes", grown)
	}
}
