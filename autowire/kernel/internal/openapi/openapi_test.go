package openapi_test

import (
	"encoding/json"
	"flag"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi"
	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi/sample"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

var update = flag.Bool("update", false, "rewrite testdata/sample.json")

func describe(t *testing.T, info openapi.Info, router *routeloader.Router, err error) []byte {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	data, err := openapi.Document(info, router)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestSample(t *testing.T) {
	router, err := sample.Router()
	got := describe(t, openapi.Info{Settings: openapi.Settings{Title: "Pets", Version: "1.0.0"}, BaseURL: "https://pets.example/"}, router, err)
	if *update {
		if err := os.WriteFile("testdata/sample.json", got, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if want, err := os.ReadFile("testdata/sample.json"); err != nil || string(got) != string(want) {
		t.Errorf("the document differs from testdata/sample.json (%v); run with -update and read the difference", err)
	}
}

func TestOwnErrorsHaveNoSchema(t *testing.T) {
	router, err := sample.Router()
	if got := string(describe(t, openapi.Info{OwnErrors: true}, router, err)); strings.Contains(got, "Problem") || !strings.Contains(got, `"404"`) {
		t.Errorf("want error statuses without the problem schema, got\n%s", got)
	}
}

func TestTypesOfOneNameStayApart(t *testing.T) {
	services := map[string]any{}
	{
		type item struct{ A int }
		services["a"] = func() item { return item{} }
	}
	{
		type item struct{ B int }
		services["b"] = func() item { return item{} }
	}
	router, err := routeloader.New([]routeloader.Route{{Name: "a", Path: "/a", Controller: "a"}, {Name: "b", Path: "/b", Controller: "b"}},
		routeloader.Config{Services: resolver.Instances(services)})
	var doc struct {
		Components struct {
			Schemas map[string]struct{ Required []string }
		}
	}
	if err := json.Unmarshal(describe(t, openapi.Info{OwnErrors: true}, router, err), &doc); err != nil {
		t.Fatal(err)
	}
	schemas := doc.Components.Schemas
	if !slices.Equal(schemas["item"].Required, []string{"A"}) || !slices.Equal(schemas["item_2"].Required, []string{"B"}) {
		t.Errorf("got the schemas %v", slices.Sorted(maps.Keys(schemas)))
	}
}

type level int

func (*level) MarshalText() ([]byte, error) { return []byte("high"), nil }

func TestPointerMarshalerMayGoUncalled(t *testing.T) {
	type levels struct {
		Value   level
		Pointer *level
	}
	router, err := routeloader.New([]routeloader.Route{{Name: "a", Path: "/a", Controller: "a"}},
		routeloader.Config{Services: resolver.Instances(map[string]any{"a": func() levels { return levels{} }})})
	got := strings.Join(strings.Fields(string(describe(t, openapi.Info{}, router, err))), "")
	for _, want := range []string{`"Value":{"anyOf":[{"type":"string"},{"format":"int64","type":"integer"}]}`, `"Pointer":{"type":["string","null"]}`} {
		if !strings.Contains(got, want) {
			t.Errorf("%s is not in %s", want, got)
		}
	}
}
