package routing_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/BurntSushi/toml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

const servicesSchemaFile = "../../../docs/schemas/services.schema.json"

type (
	Thing interface{ Make() Thing }
	thing struct{ Part int }
	Parts struct{}
)

func (t *thing) Make() Thing { return t }

func loadServices(text string) error {
	var files fs.FS = fstest.MapFS{"services.toml": {Data: []byte(text)}, "x": {}}
	options := []autowire.Option{kernel.Config(files), autowire.Service(func(...Thing) *thing { return &thing{} }, autowire.Name("x"))}
	if strings.Contains(text, "services.Parts") { // a file can name only a struct that some constructor takes
		options = append(options, autowire.Service(func(*Parts) string { return "" }, autowire.Name("z")))
	}
	_, err := autowire.New(options...)
	return err
}

// servicesKeys returns the keys of a table as the loader lists them for an unknown one.
func servicesKeys(t *testing.T, table string) []string {
	t.Helper()
	err := loadServices(table + "unheard_of = 1")
	if err == nil {
		t.Fatalf("%s accepts an unknown key", table)
	}
	_, list, _ := strings.Cut(err.Error(), "known keys: ")
	list, _, _ = strings.Cut(list, "\n")
	return slices.Sorted(strings.SplitSeq(list, ", "))
}

var servicesTables = map[string]string{
	"": "", "services.x.": "service", "autoconfigure.Thing.": "settings", "kernel.": "kernel",
	"kernel.openapi.": "openapi", "kernel.openapi.security.x.": "securityScheme",
}

func TestServicesSchemaHasTheLoadersKeys(t *testing.T) {
	type object struct{ Properties map[string]json.RawMessage }
	var schema struct {
		object
		Definitions map[string]object
	}
	data, err := os.ReadFile(servicesSchemaFile)
	if err := errors.Join(err, json.Unmarshal(data, &schema)); err != nil {
		t.Fatal(err)
	}
	schema.Definitions[""] = schema.object
	for table, definition := range servicesTables {
		if got, want := slices.Sorted(maps.Keys(schema.Definitions[definition].Properties)), servicesKeys(t, table); !slices.Equal(got, want) {
			t.Errorf("%s\nschema %q\nloader %q", table, got, want)
		}
	}
}

// The loader also checks meaning, so it may refuse more than the schema, but
// for each key both must accept some value, and the schema all that loads.
func TestServicesSchemaAcceptsWhatTheLoaderDoes(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(servicesSchemaFile)
	if err != nil {
		t.Fatal(err)
	}
	values := []string{"'x'", "'x:Make'", "'Thing'", "'transient'", "'1s'", "'needed'", "'json'", "'info'", "''", "'Part'", "1", "true", "['x']", "[[]]", "{}", "[{ name = 'a', priority = 1 }]", "[{ method = 'Make' }]"}
	for table := range servicesTables {
		for _, key := range servicesKeys(t, table) {
			loaded, refused := 0, 0
			for _, value := range values {
				text := table + key + " = " + value
				if slices.Contains([]string{"alias", "factory", "parent"}, key) {
					text = strings.Replace(text, "services.x", "services.y", 1)
				} else if key == "struct" {
					text = strings.Replace(text, "services.x", "services.Parts", 1)
				}
				var document map[string]any
				_, err := toml.Decode(text, &document)
				data, marshalErr := json.Marshal(document)
				if err := errors.Join(err, marshalErr, json.Unmarshal(data, &document)); err != nil {
					t.Fatal(err)
				}
				schemaErr, loadErr := schema.Validate(document), loadServices(text)
				if schemaErr != nil && loadErr == nil {
					t.Errorf("%s loads, but the schema says: %v", text, schemaErr)
				} else if schemaErr != nil {
					refused++
				} else if loadErr == nil || key == "decorates" && strings.Contains(loadErr.Error(), "cannot decorate") {
					loaded++
				}
			}
			if loaded == 0 || refused == 0 {
				t.Errorf("%s%s: %d values load, and the schema refuses %d", table, key, loaded, refused)
			}
		}
	}
}
