package discovery_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/discovery/testdata/v1/shop"
	"github.com/wireloom/wireloom/internal/wiring"
)

func registered(option autowire.Option) *wiring.Registry {
	var r wiring.Registry
	option(&r)
	return &r
}

func wantError(t *testing.T, option autowire.Option, texts ...string) {
	t.Helper()
	_, err := autowire.New(option)
	for _, text := range texts {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v\nwant %q", err, text)
		}
	}
}

func catalogOf(c discovery.Constructor) discovery.Catalog {
	return discovery.Catalog{
		Format:   1,
		Packages: []discovery.Package{{Path: "example.com/shop", Name: "shop", Constructors: []discovery.Constructor{c}}},
		Source:   &discovery.Source{Patterns: []string{"./my apps/..."}, Exclude: []string{"./old"}},
	}
}

func TestCatalogThatDoesNotFit(t *testing.T) {
	t.Setenv("APP_ENV", "prod")
	host := []string{"host"}
	for want, c := range map[string]discovery.Constructor{
		"shop.go:24: the catalog is stale: shop.NewRelay has 1 parameter, and the catalog names 2": {
			Func: shop.NewRelay, Params: []string{"host", "port"},
		},
		"shop.NewRelay has 1 parameter, and the catalog names 0": {Func: shop.NewRelay},
		"shop.go:15: the catalog is stale: the method Send of *shop.Relay no longer has 1 parameter": {
			Func: shop.NewRelay, Params: host, Methods: map[string]discovery.Method{"Send": {Params: []string{"to"}}},
		},
		"the method Send of shop.Mailer no longer has 3 parameters": {
			Func: func() shop.Mailer { return nil }, Methods: map[string]discovery.Method{"Send": {Params: []string{"a", "b", "c"}}},
		},
		"*shop.Relay no longer has the method Show": {
			Func: shop.NewRelay, Params: host, Methods: map[string]discovery.Method{"Show": {Directives: []string{"route /"}}},
		},
		"a constructor of example.com/shop that is no function": {Func: 7},
	} {
		option := discovery.Register(catalogOf(c))
		wantError(t, option, want, "`go tool wireloom generate -exclude ./old './my apps/...'`")
		for _, d := range registered(option).Discovered {
			if len(d.Methods.All()) > 0 || slices.Contains(d.Params, "port") {
				t.Errorf("%s: the names are trusted: %+v", want, d)
			}
		}
	}
	wantError(t, discovery.Register(discovery.Catalog{}), "register_test.go:", "not a generated one", "go generate")
	wantError(t, discovery.Register(discovery.Catalog{Format: 3}), "format 3", "upgrade")
	wantError(t, discovery.Register(catalogOf(discovery.Constructor{Func: shop.NewRelay, Params: host, Directives: []string{"nme x"}})),
		"shop.go:24: unknown directive //wireloom:nme", `did you mean "name"?`)
}

func TestMethodsByTypeThatDoNotFitAreDropped(t *testing.T) {
	relay := reflect.TypeFor[shop.Relay]()
	for params, want := range map[int]int{1: 0, 2: 1} {
		catalog := discovery.Catalog{Format: 1, Packages: []discovery.Package{{
			Path:  relay.PkgPath(),
			Types: map[string]map[string]discovery.Method{"Relay": {"Send": {Params: make([]string, params)}}},
		}}}
		if got := registered(discovery.Register(catalog)).Types.Methods(reflect.PointerTo(relay)); len(got) != want {
			t.Errorf("with %d names: %v, want %d methods", params, got, want)
		}
	}
}

func TestNamespaces(t *testing.T) {
	catalog := discovery.Catalog{Format: 1}
	for _, path := range []string{"blog", "blog/store", "blogroll", "shop/store", "go-mail"} {
		catalog.Packages = append(catalog.Packages, discovery.Package{
			Path: "example.com/app/internal/" + path, Name: strings.NewReplacer("/", "", "go-", "").Replace(path),
			Constructors: []discovery.Constructor{{Func: NewStub}},
		})
	}
	only, exclude := discovery.Only, discovery.Exclude
	for _, c := range []struct {
		opts []discovery.Option
		want string
	}{
		{nil, "[blog blogstore blogroll shopstore mail]"},
		{[]discovery.Option{only("blog")}, "[blog blogstore]"},
		{[]discovery.Option{only("./internal/blog/...")}, "[blog blogstore]"},
		{[]discovery.Option{only("example.com/app/internal/shop"), only("mail")}, "[shopstore mail]"},
		{[]discovery.Option{exclude("blog/store"), only("blog", "go-mail")}, "[blog mail]"},
		{[]discovery.Option{exclude("blog", "shop"), exclude()}, "[blogroll mail]"},
	} {
		r := registered(discovery.Register(catalog, c.opts...))
		var taken []string
		for _, d := range r.Discovered {
			if !d.Excluded {
				taken = append(taken, d.PackageName)
			}
		}
		if fmt.Sprint(taken) != c.want || len(r.Problems) > 0 {
			t.Errorf("%v: took %v, want %s; problems: %v", c.opts, taken, c.want, r.Problems)
		}
	}
	wantError(t, discovery.Register(catalog, only("blgo"), exclude("store", "", "log"), only()),
		"5 problems", "register_test.go:",
		`discovery.Only: the catalog has no constructor in the namespace "blgo"`, `did you mean "blog"?`,
		`discovery.Exclude: "store" could mean 2 namespaces`, "example.com/app/internal/shop/store",
		"discovery.Only names no namespace")
}

func TestExcludedConstructorKeepsItsNames(t *testing.T) {
	c, err := autowire.New(discovery.Register(Catalog, discovery.Exclude("greet")),
		autowire.Provide(NewGreeter), autowire.Param("greeting", "Hi"))
	if err != nil {
		t.Fatal(err)
	}
	if greeter, err := autowire.Get[*Greeter](c); err != nil || greeter.Greeting != "Hi" {
		t.Errorf("got %+v, %v", greeter, err)
	}
}
