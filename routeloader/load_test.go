package routeloader_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/wireloom/wireloom/routeloader"
)

var plain routeloader.LoadOptions

func TestNamesAndOrder(t *testing.T) {
	site := files{"routes.toml": `
inline = { path = "/inline", controller = "echo" }
[blog.show]
path = "/1"
C
[blog.show.defaults]
path = "not a route"
[other]
pattern = "2"
defaults._controller = "echo"
["when@dev".debug]
path = "/dev"
C
["when@prod".blog.host]
path = "/3"
C
[blog]
path = "/4"
C
[blog.show.print]
path = "/5"
C
[admin.defaults]
path = "/6"
priority = 1
C`}
	wantRoutes(t, site.router(t, plain),
		"admin.defaults /6", "inline /inline", "blog.show /1", "other /2", "blog.host /3", "blog /4", "blog.show.print /5")
	wantRoutes(t, site.router(t, routeloader.LoadOptions{Environment: "dev"}),
		"admin.defaults /6", "inline /inline", "blog.show /1", "other /2", "debug /dev", "blog /4", "blog.show.print /5")
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "['café']\npath = '/café/{id}'\ncontroller = 'echo'\n\n[b]\npath = '/b'\nmethods = 'GET'\ncontroller = 'echo'\n"
	inUTF16 := func(order binary.AppendByteOrder) (data []byte) {
		for _, unit := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"))) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	for name, data := range map[string][]byte{
		"clean":    []byte(clean),
		"BOM":      []byte("\ufeff" + clean),
		"CRLF":     []byte(strings.ReplaceAll(clean, "\n", "\r\n")),
		"no slash": []byte(strings.ReplaceAll(clean, "'/", "'")),
		"UTF-16LE": inUTF16(binary.LittleEndian),
		"UTF-16BE": inUTF16(binary.BigEndian),
	} {
		routes, err := routeloader.Load(fstest.MapFS{"r.toml": {Data: data}}, "r.toml", plain)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := fmt.Sprint(&routes[0], routes[0].Path, &routes[1], routes[1].Path); got != `route "café" (r.toml:1)/café/{id}route "b" (r.toml:5)/b` {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestImportKeys(t *testing.T) {
	router := files{
		"routes.toml": `
[outer]
resource = "sub/middle.toml"
prefix = "{_locale}/"
name_prefix = "o_"
host = "o.test"
methods = "ANY"
schemes = "https"
defaults = { page = 3 }
requirements = { page = '[1-9]' }
headers = { X-A = "outer" }
resolvers = { a = "outer" }
middleware = "a"
condition = "gate:open"
priority = 5
arguments = ["page"]
controller = "outer:Show"`,
		"sub/middle.toml": `
[middle]
resource = "../leaf.toml"
prefix = "/m"
name_prefix = "m_"
host = "m.test"
middleware = ["b"]
trailing_slash_on_root = false`,
		"leaf.toml": `
[root]
path = "/"
[list]
path = '/list/{page<\d+>?1}'
alias = "old"
methods = ["POST"]
middleware = ["object"]
defaults = { page = 2, kept = true }
headers = { X-A = "leaf", X-B = "" }
C
[older]
alias = "list"`,
	}
	got, err := router.check(plain, routeloader.Config{})
	if err != nil {
		t.Fatal(err)
	}
	wantRoutes(t, got, "o_m_root /{_locale}/m", `o_m_list /{_locale}/m/list/{page<\d+>?1}`)
	r := got.Routes()[1]
	for _, pair := range [][2]any{
		{r.Aliases, []string{"o_m_old", "o_m_older"}}, {r.Host, "o.test"}, {r.Methods, []string(nil)}, {r.Schemes, []string{"https"}},
		{r.Defaults, map[string]any{"page": int64(3), "kept": true}}, {r.Requirements, map[string]string{"page": "[1-9]"}},
		{r.Headers, map[string]string{"X-A": "outer", "X-B": ""}}, {r.Resolvers, map[string]string{"a": "outer"}},
		{r.Middleware, []string{"a", "b", "object"}}, {r.Condition, "gate:open"}, {r.Priority, 5},
		{r.Arguments, []string{"page"}}, {r.Controller, "outer:Show"}, {r.String(), `route "o_m_list" (leaf.toml:4)`},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("got %#v, want %#v", pair[0], pair[1])
		}
	}
}

func one(name string) string { return "[" + name + "]\npath = '/" + name + "'\nC" }

func TestGlobsAndBundles(t *testing.T) {
	options := routeloader.LoadOptions{Bundles: map[string]fs.FS{
		"shop":   files{"routes.toml": "[i]\nresource = 'more.toml'", "more.toml": one("shop"), "extra.toml": one("extra")}.fs(),
		"health": files{"routes.toml": one("health")}.fs(),
		"hidden": files{"routes.toml": one("hidden")}.fs(),
		"silent": files{}.fs(),
	}}
	wantRoutes(t, files{
		"routes.toml": `
[beside]
resource = "*.toml"
[below]
resource = "r/**/*.toml"
exclude = ["r/skip.toml", "r/old/*"]
[bundles]
resource = "@*/routes.toml"
exclude = "@hidden/routes.toml"
[one]
resource = "@shop/extra.toml"
[none]
resource = "none/*.toml"`,
		"b.toml": one("b"), "a.toml": one("a"), "r/x/c.toml": one("c"), "r/skip.toml": "broken", "r/old/d.toml": one("d"),
	}.router(t, options), "a /a", "b /b", "c /c", "health /health", "shop /shop", "extra /extra")

	_, err := files{"routes.toml": "[i]\nresource = '@helth/routes.toml'\n[j]\nresource = '@silent/routes.toml'"}.check(options, routeloader.Config{})
	wantError(t, err, `routes.toml:2: import "i": there is no bundle "helth"`, `did you mean "health"?`,
		`routes.toml:4: import "j": there is no file @silent/routes.toml`)
}

func TestParameters(t *testing.T) {
	expand := func(text string) (string, error) {
		if strings.Contains(text, "%missing%") {
			return "", errors.New("no parameter missing")
		}
		return strings.NewReplacer("%p%", "x", "%file%", "in.toml").Replace(text), nil
	}
	router := files{
		"routes.toml": "[i]\nresource = '%file%'\nprefix = '%p%'\n['when@dev'.d]\npath = '%missing%'\nC",
		"in.toml":     "[r]\npath = '/%p%/{a}'\nhost = '%p%.test'\nrequirements.a = '%p%+'\ndefaults = { l = ['%p%'], t.k = '%p%' }\nC",
	}.router(t, routeloader.LoadOptions{Expand: expand})
	if r := router.Routes()[0]; fmt.Sprint(r.Host, r.Path, r.Requirements, r.Defaults) != "x.test/x/x/{a}map[a:x+] map[l:[x] t:map[k:x]]" {
		t.Errorf("got %+v", r)
	}
	_, err := files{"routes.toml": "[r]\nC\npath = '%missing%'"}.check(routeloader.LoadOptions{Expand: expand}, routeloader.Config{})
	wantError(t, err, `routes.toml:3: route "r": no parameter missing`)
	wantRoutes(t, files{"routes.toml": "[r]\npath = '/100%%'\nC"}.router(t, plain), "r /100%")
}

type loaderFunc func(string) ([]routeloader.Route, error)

func (f loaderFunc) LoadRoutes(resource string) ([]routeloader.Route, error) { return f(resource) }

func TestCustomLoaders(t *testing.T) {
	var asked []string
	errBroken := errors.New("broken")
	options := routeloader.LoadOptions{Loader: func(loaderType string) (routeloader.Loader, error) {
		if asked = append(asked, loaderType); loaderType != "crud" {
			return nil, errors.New("no loader " + loaderType)
		}
		return loaderFunc(func(resource string) ([]routeloader.Route, error) {
			if resource == "bad" {
				return nil, errBroken
			}
			return []routeloader.Route{{Name: resource, Path: resource + "/{id}", Handler: echo}}, nil
		}), nil
	}}
	router := files{"routes.toml": "[i]\nresource = 'posts'\ntype = 'crud'\nprefix = '/api'\n['when@dev'.j]\nresource = 'x'\ntype = 'unused'"}.router(t, options)
	wantAnswers(t, handlerOf(t, router), map[string]string{"GET /api/posts/1": "posts id=1"})
	if got := fmt.Sprint(asked, &router.Routes()[0]); got != `[crud] route "posts" (routes.toml:1)` {
		t.Errorf("got %s", got)
	}
	_, err := files{"routes.toml": "[i]\nresource = 'bad'\ntype = 'crud'\n[j]\nresource = 'x'\ntype = 'other'"}.check(options, routeloader.Config{})
	wantError(t, err, `routes.toml:2: import "i": the loader "crud" failed on "bad": broken`, `routes.toml:5: import "j": no loader other`)
	if !errors.Is(err, errBroken) {
		t.Error("the loader's error is lost")
	}
}

func TestDirectives(t *testing.T) {
	const posts, users = "x.test/internal/blog.PostController:", "x.test/internal/admin/users.API:"
	options := routeloader.LoadOptions{Directives: []routeloader.Directive{
		{Controller: posts + "Show", File: "blog.go", Line: 9, Text: `route GET|put /posts/{id} name=show host=x.test priority=0 ` +
			`middleware=a,b defaults.id=1 requirements.id=\d{1,3} headers.X-A="a b" schemes=http,https`},
		{Controller: posts + "ListHTMLPages", File: "blog.go", Line: 3, Text: "route /posts"},
		{Controller: posts + "ListHTMLPages", File: "blog.go", Line: 4, Text: "route GET POST /all"},
		{Controller: users + "List", File: "users.go", Line: 1, Text: "route GET /users"},
	}}
	load := func(keys string) (*routeloader.Router, error) {
		return files{"routes.toml": "[i]\ntype = 'directives'\n" + keys}.check(options, routeloader.Config{})
	}
	blog := []string{"blog_post_list_html_pages /posts", "blog_post_list_html_pages_2 /all", "show /posts/{id}"}
	for keys, want := range map[string][]string{
		"resource = 'blog'":                              blog,
		"resource = 'blog.PostController'":               blog,
		"resource = './internal/...'\nexclude = 'admin'": blog,
		"resource = '*'":                                 append(blog[:3:3], "users_api_list /users"),
		"resource = 'internal/admin'\nprefix = '/a'":     {"users_api_list /a/users"},
	} {
		router, err := load(keys)
		if err != nil {
			t.Fatal(err)
		}
		wantRoutes(t, router, want...)
	}
	router, _ := load("resource = 'blog'")
	r := router.Routes()[2]
	if got := fmt.Sprint(&r, r.Controller, r.Methods, r.Host, r.Middleware, r.Defaults, r.Requirements, r.Headers, r.Schemes); got !=
		`route "show" (blog.go:9)`+posts+`Show[GET PUT]x.test[a b] map[id:1] map[id:\d{1,3}] map[X-A:a b] [http https]` {
		t.Errorf("got %s", got)
	}
	_, err := load("resource = 'log'")
	wantError(t, err, `routes.toml:3: import "i": no action in "log"`, "x.test/internal/blog")
	for text, want := range map[string]string{
		"route GET name=x":           "it has no path",
		"route /a nme":               "not a key=value pair",
		"route /a hots=x":            `did you mean "host"?`,
		"route /a name=a name=b":     "name is set twice",
		"route GET /a methods=PUT":   "methods is set twice",
		"route /a host=a host.b=c":   "host.b is set twice",
		"route /a priority=high":     "must be an integer",
		`route /a host="x`:           "quote is not closed",
		"route /a resource=r.toml":   "cannot import",
		"route /{a}/{a} name=repeat": "repeated",
	} {
		options.Directives = []routeloader.Directive{{Controller: posts + "Show", File: "blog.go", Line: 7, Text: text}}
		_, err := load("resource = 'blog'")
		wantError(t, err, "blog.go:7: ", want)
	}
}

func TestLimits(t *testing.T) {
	// tower makes levels of files, each of which imports the next so many times.
	tower := func(levels, times int, leaf string) files {
		site := files{fmt.Sprint(levels, ".toml"): leaf}
		for level := range levels {
			name := strings.Replace(fmt.Sprint("/", level, ".toml"), "/0.", "/routes.", 1)[1:]
			for i := range times {
				site[name] += fmt.Sprintf("[i%d]\nresource = '%d.toml'\nname_prefix = '%d'\n", i, level+1, i)
			}
		}
		return site
	}
	for _, test := range []struct {
		site   files
		routes int
		want   string
	}{
		{tower(32, 1, one("a")), 1, ""},
		{tower(33, 1, one("a")), 0, `32.toml:2: import "i0": imports are nested deeper than the limit of 32`},
		{tower(5, 10, one("a")), 100_000, ""},
		{tower(30, 2, one("a")), 0, "limit of 100,000"},
		{tower(30, 2, ""), 0, "more than 1,000,000 times"},
	} {
		routes, err := routeloader.Load(test.site.fs(), "routes.toml", plain)
		if len(routes) != test.routes || test.want == "" && err != nil {
			t.Errorf("got %d routes, want %d: %v", len(routes), test.routes, err)
		}
		if test.want != "" {
			wantError(t, err, test.want)
		}
	}
}
