package routeloader_test

import (
	"net/http"
	"reflect"
	"testing"

	"github.com/wireloom/wireloom/routeloader"
)

type fixedLoader []routeloader.Route

func (l fixedLoader) LoadRoutes(string) ([]routeloader.Route, error) { return l, nil }

func TestLoadKeepsEveryFieldOfARoute(t *testing.T) {
	want := routeloader.Route{
		Name: "name", Aliases: []string{"alias"}, Path: "/path", Host: "host", Methods: get, Schemes: []string{"https"},
		Headers: map[string]string{"header": ""}, Condition: "condition", Defaults: map[string]any{"default": 1},
		Requirements: map[string]string{"requirement": ""}, Priority: 2, Controller: "controller", Handler: http.NewServeMux(),
		Mount: "mount", Arguments: []string{"argument"}, Resolvers: map[string]string{"resolver": ""}, Middleware: []string{"middleware"}, File: "file", Line: 3,
	}
	got, err := routeloader.Load(files{"routes.toml": "[all]\nresource = ''\ntype = 'fixed'"}.fs(), "routes.toml", routeloader.LoadOptions{
		Loader: func(string) (routeloader.Loader, error) { return fixedLoader{want}, nil },
	})
	if err != nil || len(got) != 1 {
		t.Fatal(got, err)
	}
	for field, value := range reflect.ValueOf(want).Fields() {
		if !field.IsExported() {
			continue
		}
		if value.IsZero() {
			t.Errorf("give %s a value in this test", field.Name)
		}
		if kept := reflect.ValueOf(got[0]).FieldByIndex(field.Index); !reflect.DeepEqual(kept.Interface(), value.Interface()) {
			t.Errorf("%s: got %v, want %v", field.Name, kept, value)
		}
	}
}
