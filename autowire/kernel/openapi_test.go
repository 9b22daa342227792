package kernel_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/resolver"
)

// described runs the command, and returns a function that gives the part of the
// document at a path of keys, as JSON. The key "*" lists the keys.
func described(t *testing.T, flags string, opts ...autowire.Option) (part func(keys string) string, warnings string) {
	t.Helper()
	var out, stderr strings.Builder
	var document any
	if kernel.Run(t.Context(), strings.Fields("openapi "+flags), &out, &stderr, opts...) != 0 || json.Unmarshal([]byte(out.String()), &document) != nil {
		t.Fatal(&stderr)
	}
	return func(keys string) string {
		v := document
		for key := range strings.FieldsSeq(keys) {
			table, _ := v.(map[string]any)
			if v = table[key]; key == "*" {
				return strings.Join(slices.Sorted(maps.Keys(table)), " ")
			}
		}
		data, _ := json.Marshal(v)
		return string(data)
	}, stderr.String()
}

type (
	Shelf   struct{}
	Caller  struct{ Name string }
	Callers struct{}
	Editor  struct{ edit func(map[string]any) error }
	failure struct {
		Message string `json:"message"`
	}
)

func NewShelf() *Shelf { return &Shelf{} }

func (*Shelf) Add() resolver.Response[Caller]   { return resolver.Response[Caller]{} }
func (*Shelf) Move() resolver.Response[*Caller] { return resolver.Response[*Caller]{} }
func (*Shelf) Leave() http.Handler              { return nil }
func (*Shelf) Count() int                       { return 0 }
func (*Shelf) Body(*resolver.Problem) failure   { return failure{} }

func shelf(methods map[string]discovery.Method) autowire.Option {
	return discovery.Register(discovery.Catalog{Format: 1, Packages: []discovery.Package{
		{Path: "example.com/shop", Name: "shop", Constructors: []discovery.Constructor{{Func: NewShelf, Methods: methods}}},
	}})
}

func (Callers) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[Caller]() }

func (Callers) Resolve(*http.Request, resolver.Argument) (any, error) { return Caller{}, nil }

func (e *Editor) Edit(document map[string]any) error { return e.edit(document) }

func editor(edit func(map[string]any) error) autowire.Option {
	return autowire.Service(func() *Editor { return &Editor{edit} }, autowire.Name("editor"))
}

func TestOpenAPISettingsAndFlags(t *testing.T) {
	app := config("", "[kernel.openapi]\ntitle = 'Shop'\nversion = '2'\ndescription = 'Sells.'")
	part, _ := described(t, "", app)
	equal(t, part("info")+part("servers"), `{"description":"Sells.","title":"Shop","version":"2"}[{"url":"/"}]`)
	part, _ = described(t, "--title Other --api-version 3", app)
	equal(t, part("info"), `{"description":"Sells.","title":"Other","version":"3"}`)
}

func TestOpenAPISummariesAndStatuses(t *testing.T) {
	var routes string
	for _, method := range []string{"Add", "Move", "Leave", "Count"} {
		routes += fmt.Sprintf("[shelf_%[1]s]\npath = '/%[1]s'\nmethods = 'POST'\ncontroller = 'Shelf:%[1]s'\n", strings.ToLower(method))
	}
	part, _ := described(t, "", config(routes, "kernel.openapi.error_body = 'Shelf:Body'"), shelf(map[string]discovery.Method{
		"Add":   {Summary: "Adds one", Directives: []string{"status 201 204", "status 409", "errors 403 409"}},
		"Leave": {Directives: []string{"status 303"}},
		"Count": {Directives: []string{"status 200"}},
	}))
	equal(t, part("paths /add post summary")+part("paths /move post summary"), `"Adds one""Shelf move"`)
	for path, want := range map[string]string{
		"/add": "201 204 403 409 default", "/move": "2XX 404 default", "/leave": "303 default", "/count": "200 default",
	} {
		equal(t, part("paths "+path+" post responses *"), want)
	}
	const result, refusal = `{"$ref":"#/components/schemas/Caller"}`, `{"$ref":"#/components/schemas/failure"}`
	const both = `{"anyOf":[` + refusal + `,` + result + `]}`
	for _, c := range [][3]string{{"/add", "201", result}, {"/add", "204", "null"}, {"/add", "403", refusal}, {"/add", "409", both}, {"/move", "default", both}} {
		equal(t, part("paths "+c[0]+" post responses "+c[1]+" content application/json schema"), c[2])
	}

	err := bootError(config(routes, ""), shelf(map[string]discovery.Method{"Count": {Directives: []string{"status 201"}}}))
	mentions(t, err, "openapi_test.go:", "Shelf:Count answers with 200, whatever //wireloom:status says", "resolver.Response")
}

func TestOpenAPISecurity(t *testing.T) {
	const schemes = `
		[kernel.openapi.security]
		token = { type = "http", scheme = "bearer", bearerFormat = "JWT", enforced_by = ["Callers"], accepted_by = ["peek"] }
		cookie = { type = "apiKey", in = "cookie", name = "id", enforced_by = ["either"] }
		key = { type = "apiKey", in = "header", name = "X-Key", enforced_by = ["@key", "either"] }
		[services.alias]
		alias = "key"
	`
	cases := []struct{ controller, middleware, want string }{
		{"open", "", `[]`},
		{"needs", "", `[{"token":[]}]`},
		{"allows", "", `[{"token":[]},{}]`},
		{"open", "'peek'", `[{"token":[]},{}]`},
		{"needs", "'peek'", `[{"token":[]}]`},
		{"open", "'alias'", `[{"key":[]}]`},
		{"open", "'either'", `[{"cookie":[]},{"key":[]}]`},
		{"needs", "'key'", `[{"key":[],"token":[]}]`},
		{"allows", "'key'", `[{"key":[],"token":[]},{"key":[]}]`},
	}
	var routes string
	for i, c := range cases {
		routes += table(fmt.Sprint("/", i), c.controller, "middleware = ["+c.middleware+"]")
	}
	services := autowire.Options(autowire.Value(Callers{}), service("key", mark("")), service("either", mark("")), service("peek", mark("")),
		service("open", func() {}), service("needs", func(Caller) {}), service("allows", func(resolver.Optional[Caller]) {}))
	part, warnings := described(t, "", config(routes, schemes), services)
	equal(t, warnings, "")
	equal(t, part("components securitySchemes token"), `{"bearerFormat":"JWT","scheme":"bearer","type":"http"}`)
	for i, c := range cases {
		operation := fmt.Sprint("paths /", i, " get ")
		equal(t, part(operation+"security"), c.want)
		equal(t, strings.Contains(part(operation+"responses *"), "401"), c.want != "[]")
	}

	part, warnings = described(t, "", config(table("/", "open"), "kernel.middleware = ['key']\n"+schemes), services)
	equal(t, part("paths / get security"), `[{"key":[]}]`)
	mentions(t, warnings, `"token" names Callers, peek, which no route of the document uses`)
}

func TestOpenAPIFilters(t *testing.T) {
	routes := table("/api", "ok") + table("/api/a", "ok") + table("/apiary", "ok") + table("/api/b", "ok", "defaults._openapi = false")
	part, _ := described(t, "", config(routes, "kernel.openapi.paths = ['/api/']"), service("ok", func() {}))
	equal(t, part("paths *"), "/api /api/a")

	out, code := console(t, "lint --strict", config(routes+table("/c", "ok", "defaults._openapi = 'no'"), "kernel.openapi.paths = ['/ap']"), service("ok", func() {}))
	equal(t, code, 1)
	mentions(t, out, `services.toml:1: [kernel.openapi] paths: no route is under "/ap"`, "_openapi is neither true nor false")
}

func TestOpenAPIListsAreNullableUnlessStated(t *testing.T) {
	type lists struct {
		List    []string
		Pointer *[]string
	}
	for setting, want := range map[string]string{"false": `["array","null"]`, "true": `"array"`} {
		part, _ := described(t, "", config("", "kernel.openapi.non_null_lists = "+setting), at("/", func() lists { return lists{} }))
		equal(t, part("components schemas lists properties List type"), want)
		equal(t, part("components schemas lists properties Pointer type"), `["array","null"]`)
	}
}

// A field is required exactly if a request without it is refused.
func TestOpenAPIRequiresWhatTheValidatorDoes(t *testing.T) {
	field := func(t reflect.Type, tag string) reflect.Type {
		return reflect.StructOf([]reflect.StructField{{Name: "F", Type: t, Tag: reflect.StructTag(`json:"f" ` + tag)}})
	}
	text, needy := reflect.TypeFor[string](), field(reflect.TypeFor[string](), `validate:"notblank"`)
	wrapping := []string{"", "-", "required", "omitempty", "omitnil", "structonly"}
	texts := []string{
		"", "notblank", "required", "max=3", "min=1", "alpha", "email|len=0", "startswith=a", "excludes=a", "oneof=a b", "isdefault",
		"omitempty,min=1", "omitnil,notblank", "omitzero,email",
	}
	for fieldType, rules := range map[reflect.Type][]string{
		text: texts, reflect.TypeFor[*string](): texts, reflect.TypeFor[resolver.Optional[string]](): texts,
		reflect.TypeFor[int]():       {"notblank", "min=0", "gt=0", "lt=0", "ne=0", "oneof=0 1", "omitnil,min=1"},
		reflect.TypeFor[[]string]():  {"notblank", "required", "max=2", "dive,required", "min=1,dive,alpha", "omitnil,min=1"},
		reflect.TypeFor[time.Time](): {"", "required", "gt"},
		needy:                        wrapping, field(needy, ""): wrapping, reflect.PointerTo(needy): wrapping, field(text, ""): wrapping,
		field(text, `default:"a" validate:"required"`): {""},
	} {
		for _, rule := range rules {
			input := field(fieldType, `validate:"`+rule+`"`)
			action := at("/", reflect.MakeFunc(reflect.FuncOf([]reflect.Type{input}, nil, false), func([]reflect.Value) []reflect.Value { return nil }).Interface())
			app, err := kernel.New(action)
			if err != nil {
				t.Errorf("%s: %v", input, err)
				continue
			}
			w, r := httptest.NewRecorder(), httptest.NewRequest("POST", "/", strings.NewReader("{}"))
			r.Header.Set("Content-Type", "application/json")
			app.ServeHTTP(w, r)
			equal(t, app.Close(t.Context()), nil)
			part, _ := described(t, "", action)
			if required := part("paths / post requestBody content application/json schema required"); (required == `["f"]`) != (w.Code == 422) {
				t.Errorf("%s: {} is answered with %d, and required is %s", input, w.Code, required)
			}
		}
	}
}

func TestOpenAPIHook(t *testing.T) {
	const hook = "kernel.openapi.hook = 'editor:Edit'\n"
	addTags := editor(func(document map[string]any) error {
		document["tags"] = []any{document["info"].(map[string]any)["title"]}
		return nil
	})
	part, _ := described(t, "--title Shop", config(table("/", "needy"), hook+"parameters.dsn = '%env(WL_NEVER_SET)%'"), addTags,
		autowire.Service(func(string) func() int { t.Error("a service was built"); return nil }, autowire.Name("needy"), autowire.Arg("0", "%dsn%")))
	equal(t, part("tags"), `["Shop"]`)

	serves := at("/", func(api *kernel.OpenAPI) []byte { return api.JSON })
	app, err := kernel.New(config("", hook+"kernel.openapi.title = 'Served'"), addTags, serves)
	equal(t, err, nil)
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest("GET", "/", nil))
	mentions(t, w.Body, "{\n  \"openapi\": \"3.1.0\",\n  \"info\"", "\"tags\": [\n    \"Served\"")
	equal(t, app.Close(t.Context()), nil)

	for want, edit := range map[string]func(map[string]any) error{
		"no licence":       func(map[string]any) error { return errors.New("no licence") },
		"openapi_test.go":  func(document map[string]any) error { return document["none"].(error) },
		"unsupported type": func(document map[string]any) error { document["x"] = io.ReadAll; return nil },
	} {
		out, code := console(t, "openapi", config("", hook), editor(edit))
		equal(t, code, 1)
		mentions(t, out, "services.toml:1: the OpenAPI hook editor:Edit failed", want)
		mentions(t, bootError(config("", hook), editor(edit), serves), "the OpenAPI hook editor:Edit failed", want)
	}

	circular := autowire.Service(func(*kernel.OpenAPI) *Editor { return nil }, autowire.Name("editor"))
	mentions(t, bootError(config("", hook), circular, serves), "kernel.OpenAPI")
}

func TestOpenAPIHookIsNotBuiltWithoutTheDocument(t *testing.T) {
	app, err := kernel.New(config("", "kernel.openapi.hook = 'editor:Edit'"),
		autowire.Service(func(string) *Editor { t.Error("it was built"); return nil }, autowire.Name("editor"), autowire.Arg("0", "%env(WL_NEVER_SET)%")))
	if err != nil {
		t.Fatal(err)
	}
	equal(t, app.Close(t.Context()), nil)
}

func TestOpenAPIMistakes(t *testing.T) {
	const basic = "security.s = { type = 'http', scheme = 'basic', "
	for line, want := range map[string]string{
		"titel = 'x'":                                            `did you mean "title"?`,
		"paths = ['api']":                                        `"api" is not the start of a path`,
		"paths = ['/api/*']":                                     `"/api/*" is not the start of a path`,
		"hook = 'editor'":                                        `write it as "editor:Edit"`,
		"hook = 'editr:Edit'":                                    `or "editor"?`,
		"hook = 'editor:Edt'":                                    `did you mean "Edit"?`,
		"hook = 'Shelf:Count'":                                   "declare it as Count(document map[string]any) error",
		"hook = 'scoped:Edit'":                                   "belongs to one request",
		"error_body = 'editor:Edit'":                             "does not tell the shape of an error",
		"security.s = {}":                                        "names no service",
		"security.s.type = 'apikey'":                             `did you mean "apiKey"?`,
		"security.s.type = 'http'":                               `add it, as in scheme = "bearer"`,
		"security.s.type = 'oauth2'":                             "needs the key flows",
		"security.'a b'.type = 'mutualTLS'":                      "has a name that OpenAPI does not allow",
		"security.s = { type = 'apiKey', in = 'x' }":             "header, query, cookie",
		"security.s = { type = 'oauth2', flows.pasword = {} }":   `did you mean "password"?`,
		basic + "name = 'x' }":                                   `has the key name, which is for the type "apiKey"`,
		basic + "enforced_by = ['kye'] }":                        `did you mean "key"?`,
		basic + "enforced_by = ['Shelf'] }":                      "neither middleware nor a value resolver",
		basic + "enforced_by = ['key'], accepted_by = ['key'] }": "both enforced_by and accepted_by",
	} {
		err := bootError(config("", "[kernel.openapi]\n"+line), editor(nil), shelf(nil), service("key", mark("")),
			autowire.Service(func(*http.Request) *Editor { return nil }, autowire.Name("scoped"), autowire.PerRequest()))
		mentions(t, err, "config/services.toml:2: ", want)
	}
}
