package discovery_test

import (
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/discovery/testdata/typed"
	"github.com/wireloom/wireloom/internal/scanner"
	"github.com/wireloom/wireloom/internal/wiring"
)

// withCalls boots package typed, with each of its calls replaced.
func withCalls(t *testing.T, replace func(method string, call wiring.TypedCall) wiring.TypedCall) *kernel.App {
	t.Helper()
	pkg := typed.Catalog.Packages[0]
	entry := pkg.Constructors[0]
	entry.Methods = maps.Clone(entry.Methods)
	for name, m := range entry.Methods {
		if m.Call != nil {
			m.Call = replace(name, m.Call)
			entry.Methods[name] = m
		}
	}
	pkg.Constructors = []discovery.Constructor{entry}
	app, err := kernel.New(discovery.Register(discovery.Catalog{Format: 2, Packages: []discovery.Package{pkg}}),
		kernel.Config(os.DirFS("testdata/typed/config")), autowire.Value(slog.New(slog.DiscardHandler)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = app.Close(t.Context()) })
	return app
}

func TestTypedCallsAnswerAsReflectionDoes(t *testing.T) {
	t.Setenv("APP_ENV", "prod")
	called := map[string]bool{}
	fast := withCalls(t, func(name string, typedCall wiring.TypedCall) wiring.TypedCall {
		return func(method any) (func([]any) (any, error), bool) {
			call, ok := typedCall(method)
			return func(pointers []any) (any, error) { called[name] = true; return call(pointers) }, ok
		}
	})
	reflected := withCalls(t, func(string, wiring.TypedCall) wiring.TypedCall { return nil })
	// Each has the call of another method, as after its types have changed.
	outdated := withCalls(t, func(string, wiring.TypedCall) wiring.TypedCall {
		return typed.Catalog.Packages[0].Constructors[0].Methods["Writes"].Call
	})

	random := rand.New(rand.NewPCG(1, 2))
	pick := func(words string) string { list := strings.Fields(words); return list[random.IntN(len(list))] }
	for range 3000 {
		method, body := pick("GET POST HEAD"), pick(`{"n":1} {"n":9} {"n":"x"} {`)
		target := fmt.Sprintf("/%s/%s?%s", pick("both value failure nothing bare plain writes anything body promoted directive anonymous hidden variadic own_error constrained"),
			pick("0 1 2 3 4 5 6 x"), pick("q=1 q=x z"))
		var answers []string
		for _, app := range []*kernel.App{reflected, fast, outdated} {
			w := httptest.NewRecorder()
			app.ServeHTTP(w, httptest.NewRequest(method, target, strings.NewReader(body)))
			answers = append(answers, fmt.Sprint(w.Code, w.Header(), w.Body))
		}
		if len(slices.Compact(answers)) != 1 {
			t.Fatalf("%s %s %s:\n%s", method, target, body, strings.Join(answers, "\n"))
		}
	}
	want := "Anything Bare Body Both Directive Failure Nothing Plain Promoted Value Writes"
	if got := strings.Join(slices.Sorted(maps.Keys(called)), " "); got != want {
		t.Errorf("typed calls were made to %s, want %s", got, want)
	}
}

func TestTheTypedCatalogIsWhatTheGeneratorWrites(t *testing.T) {
	dir, _ := filepath.Abs("testdata/typed")
	result, err := scanner.Scan(scanner.Request{Dir: dir, Patterns: []string{"./shop"}, Config: []string{"config"}})
	if have, _ := os.ReadFile(filepath.Join(dir, "wireloom_gen.go")); err != nil || string(have) != string(result.Source) {
		t.Errorf("run go generate in %s: %v", dir, err)
	}
	if typed.Catalog.Packages[0].Constructors[0].Methods["Unrouted"].Call != nil {
		t.Error("a method without a route has a typed call")
	}
}
