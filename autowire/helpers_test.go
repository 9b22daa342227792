package autowire_test

import (
	"context"
	"io/fs"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"go.uber.org/goleak"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/discovery"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func boot(t testing.TB, opts ...autowire.Option) *autowire.Container {
	t.Helper()
	c, err := autowire.New(opts...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close(context.Background()) })
	return c
}

func get[T any](t testing.TB, c *autowire.Container) T {
	t.Helper()
	v, err := autowire.Get[T](c)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func byID[T any](t testing.TB, c *autowire.Container, id string) T {
	t.Helper()
	v, err := autowire.GetByID[T](c, id)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func newError(opts ...autowire.Option) error {
	_, err := autowire.New(opts...)
	return err
}

func getError[T any](c *autowire.Container) error {
	_, err := autowire.Get[T](c)
	return err
}

// mentions fails unless err has every one of the words.
func mentions(t testing.TB, err error, words ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error; want one with %q", words)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("the error lacks %q:\n%v", word, err)
		}
	}
}

func equal[T comparable](t testing.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

// discovered registers a constructor as a catalog would, with the names of its parameters.
func discovered(constructor any, params ...string) autowire.Option {
	return discovery.Register(discovery.Catalog{Format: 1, Packages: []discovery.Package{{
		Path: "example.com/app", Name: "app", Constructors: []discovery.Constructor{{Func: constructor, Params: params}},
	}}})
}

// files returns a file system from pairs of name and content.
func files(pairs ...string) fs.FS {
	all := fstest.MapFS{}
	for i := 0; i < len(pairs); i += 2 {
		all["config/"+pairs[i]] = &fstest.MapFile{Data: []byte(pairs[i+1])}
	}
	sub, _ := fs.Sub(all, "config")
	return sub
}

// toml registers services.toml, and more files as pairs of name and content.
func toml(content string, more ...string) autowire.Option {
	return autowire.File(files(append(more, "services.toml", content)...), "services.toml")
}

// journal records what happened, in order.
type journal struct {
	mu    sync.Mutex
	lines []string
}

func (j *journal) add(line string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.lines = append(j.lines, line)
}

func (j *journal) String() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return strings.Join(j.lines, ", ")
}
