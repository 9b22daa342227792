package routing_test

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/BurntSushi/toml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/wireloom/wireloom/routeloader"
)

const schemaFile = "../../../docs/schemas/routes.schema.json"

type noRoutes struct{}

func (noRoutes) LoadRoutes(string) ([]routeloader.Route, error) { return nil, nil }

func load(text string) error {
	files := fstest.MapFS{"routes.toml": {Data: []byte(text + "\n[x]\npath = '/x'")}, "x": {}}
	_, err := routeloader.Load(files, "routes.toml", routeloader.LoadOptions{
		Loader: func(string) (routeloader.Loader, error) { return noRoutes{}, nil },
	})
	return err
}

// loaderKeys returns the keys as the loader lists them for an unknown one.
func loaderKeys(t *testing.T) []string {
	t.Helper()
	err := load("[r]\nunheard_of = 1")
	if err == nil {
		t.Fatal("an unknown key is accepted")
	}
	_, list, _ := strings.Cut(err.Error(), "the keys are ")
	return strings.Split(list, ", ")
}

func TestSchemaHasTheLoadersKeys(t *testing.T) {
	var schema struct {
		Definitions map[string]struct{ Properties map[string]json.RawMessage }
	}
	data, err := os.ReadFile(schemaFile)
	if err := errors.Join(err, json.Unmarshal(data, &schema)); err != nil {
		t.Fatal(err)
	}
	if got, want := slices.Sorted(maps.Keys(schema.Definitions["entry"].Properties)), loaderKeys(t); !slices.Equal(got, want) {
		t.Errorf("schema %q\nloader %q", got, want)
	}
}

// TestSchemaAgreesWithTheLoader gives every key a value of every type, in a
// route and in an import.
func TestSchemaAgreesWithTheLoader(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(schemaFile)
	if err != nil {
		t.Fatal(err)
	}
	documents := []string{
		"[a.b.c]\npath = '/'", "[a]\npath = '/'\n[a.b]\npath = '/b'", "[a.defaults]\npath = '/'", "['when@dev'.a.b]\npath = '/'",
		"['when@dev'.a]\nPath = '/'", "[a]\nalias = 'x'", "[a]", "[[routes]]\npath = '/'", "path = '/'", "[a]\ncontroller = 'x'",
	}
	for _, key := range append(loaderKeys(t), "unknown") {
		for _, value := range []string{"'x'", "1", "true", "['x']", "[1]", "{ k = 'x' }", "{ k = 1 }"} {
			for _, base := range []string{"path", "resource"} {
				text := "[r]\n" + key + " = " + value
				if key != base {
					text += "\n" + base + " = 'x'"
				}
				documents = append(documents, text)
			}
		}
	}
	accepted := 0
	for _, text := range documents {
		var document map[string]any
		if _, err := toml.Decode(text, &document); err != nil {
			t.Fatal(err)
		}
		data, err := json.Marshal(document)
		if err := errors.Join(err, json.Unmarshal(data, &document)); err != nil {
			t.Fatal(err)
		}
		schemaErr, loadErr := schema.Validate(document), load(text)
		if (schemaErr == nil) != (loadErr == nil) {
			t.Errorf("%s\nschema: %v\nloader: %v", text, schemaErr, loadErr)
		}
		if loadErr == nil {
			accepted++
		}
	}
	if accepted < 40 {
		t.Errorf("only %d documents are valid", accepted)
	}
}
