package kernel_test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	admin "github.com/wireloom/wireloom/autowire/kernel/testdata/admin/server"
	public "github.com/wireloom/wireloom/autowire/kernel/testdata/public/server"
	"github.com/wireloom/wireloom/discovery"
)

// A setup is the application blog, with something added.
type setup struct {
	opts             []autowire.Option
	routes, services string
	files            []string // more of them, as pairs of name and content
}

func with(opts ...autowire.Option) setup { return setup{opts: opts} }
func inServices(text string) setup       { return setup{services: text} }
func inRoutes(text string) setup         { return setup{routes: text} }

func (s setup) and(services string) setup {
	s.services += services
	return s
}

// options imports what has been pasted, since a file can have a table only once.
func (s setup) options(pasted string) autowire.Option {
	return autowire.Options(named(NewPosts, nil, "store", "pageSize"), discovered(NewMemory), autowire.Options(s.opts...), kernel.Config(folder(append(slices.Clone(s.files),
		"routes.toml", "[show]\npath = '/posts/{id}'\nmethods = 'GET'\ncontroller = 'blog.Posts:Show'\n"+s.routes,
		"services.toml", "imports = ['pasted.toml']\nparameters.page_size = 20\n"+s.services, "pasted.toml", pasted)...)))
}

// found is a discovered service that nothing needs.
func found[T any]() setup { return with(discovered(func() (zero T) { return fresh[T]() })) }

// inUse is a discovered service that an action needs, through another.
func inUse[T any](opts ...autowire.Option) setup {
	return with(append(opts, found[T]().opts[0], needs[T]())...)
}

func needs[T any]() autowire.Option {
	type user struct{}
	return autowire.Options(discovered(func(T) *user { return &user{} }), at("/needs", func(*user) {}))
}

func fresh[T any]() (v T) {
	if t := reflect.TypeFor[T](); t.Kind() == reflect.Pointer {
		return reflect.New(t.Elem()).Interface().(T)
	}
	return v
}

func named(constructor any, directives []string, params ...string) autowire.Option {
	path := strings.TrimSuffix(reflect.TypeOf(constructor).Out(0).Elem().PkgPath(), "_test")
	name := "blog"
	if strings.HasSuffix(path, "server") {
		name = "server"
	}
	return discovery.Register(discovery.Catalog{Format: 1, Packages: []discovery.Package{{
		Path: path, Name: name, Constructors: []discovery.Constructor{{Func: constructor, Params: params, Directives: directives}},
	}}})
}

func finding(route string) setup {
	methods := map[string]discovery.Method{}
	for method, param := range map[string]string{"Search": "q", "List": "page", "Tags": "tags", "Show": "postID", "Slug": "slug"} {
		methods[method] = discovery.Method{Params: []string{param}}
	}
	return setup{routes: "[find]\n" + route + "\n", opts: []autowire.Option{discovery.Register(discovery.Catalog{Format: 1, Packages: []discovery.Package{{
		Path: "example.com/blog", Name: "blog", Constructors: []discovery.Constructor{{Func: NewFinder, Methods: methods}},
	}}})}}
}

func (s setup) plus(opts ...autowire.Option) setup {
	s.opts = append(slices.Clone(s.opts), opts...)
	return s
}

func input[T any]() setup { return with(at("/input", func(T) {})) }

func imported(importKeys, routeKeys string) setup {
	return setup{routes: "[more]\nresource = 'more.toml'\n" + importKeys, files: []string{"more.toml", "[other]\ncontroller = 'blog.Posts:Show'\n" + routeKeys}}
}

func directive(text string) setup { return with(named(NewDiskHealth, []string{text})) }

func twoServers() setup {
	return with(named(admin.New, nil, "url"), named(public.New, nil, "url"), at("/two", func(*admin.Server, *public.Server) {})).and("parameters.server.url = 'x'")
}

// A mistake is one way to break a convention of the manual.
type mistake struct {
	setup
	warning string // empty for a problem
	words   string
}

func mistakes() map[string]mistake {
	const other = "path = '/other/{id}'\n"
	return map[string]mistake{
		// Methods.
		"OnStart without a context":       {found[startNoContext](), "near-miss", "declare it as OnStart(context.Context) error"},
		"OnStart without an error":        {inUse[startNoError](), "near-miss", "never started"},
		"OnStartup":                       {found[startMisspelt](), "near-miss", "OnStartup but no OnStart"},
		"OnStart with a dependency":       {found[startInjected](), "near-miss", "never started"},
		"OnStop without a context":        {inUse[stopNoContext](), "near-miss", "never stopped"},
		"OnShutdown":                      {found[stopAsShutdown](), "near-miss", "but no OnStop"},
		"a hook on the pointer":           {found[hookOnPointer](), "near-miss", "return a *kernel_test.hookOnPointer"},
		"Run without the writer":          {found[runNoOutput](), "near-miss", "Run(context.Context, []string, io.Writer) error"},
		"Run without Describe":            {found[runAlone](), "near-miss", "add Describe() (string, string)"},
		"Describe with one result":        {found[describeOneText](), "near-miss", "no command"},
		"Flags without the set":           {found[*flagsWrong](), "near-miss", "Flags(*flag.FlagSet)"},
		"RenderError by value":            {found[renderByValue](), "near-miss", "*resolver.Problem"},
		"RenderError of an error":         {found[renderAnError](), "near-miss", "renders no errors"},
		"Supports without Resolve":        {found[supportsAlone](), "near-miss", "add Resolve("},
		"a typed Resolve":                 {found[resolveTyped](), "near-miss", "no value resolver"},
		"a member without a context":      {found[checkNoContext]().plus(needs[[]health]()), "near-miss", "left out of []kernel_test.health"},
		"a member with its words swapped": {found[swappedWords]().plus(needs[[]wordy]()), "near-miss", "HealthCheck but no CheckHealth"},
		"a member on the pointer":         {found[checkOnPointer]().plus(needs[[]health]()), "near-miss", "only its pointer"},
		"a section's Validate":            {with(autowire.Section("limits", validateBool{}, nil)), "near-miss", "never validated"},
		"an input's Valdiate":             {input[validateSlip](), "near-miss", "never validated"},
		"HTTPStatus as text":              {with(at("/r", func() statusText { return statusText{} })), "near-miss", "answered with 200"},
		"HTTPStatus on the pointer":       {with(at("/r", func() statusOnPointer { return statusOnPointer{} })), "near-miss", "only its pointer"},
		"ServeHTTP on the pointer":        {with(at("/r", func() serveOnPointer { return serveOnPointer{} })), "near-miss", "written as JSON"},
		"a listener on the pointer":       {found[earOnPointer](), "deaf-listener", "return a *kernel_test.earOnPointer"},
		"a listener's parameters swapped": {found[earReversed](), "deaf-listener", "OnResponse(ctx context.Context, event *kernel.ResponseEvent) error"},
		"a listener with more parameters": {found[earWithExtra](), "deaf-listener", "no listener of"},
		"a listener without On":           {found[earMisnamed](), "deaf-listener", "starts with On"},
		"a listener of the request":       {found[earOfRequest](), "deaf-listener", "*kernel.RequestEvent"},
		"a listener of no event":          {found[earOfNothing](), "deaf-listener", "kernel.Dispatcher[kernel_test.signedUp]"},
		"a listener by value":             {found[earByValue](), "", "would never be called"},
		"Close without an error":          {inUse[*closePlain](), "never-closed", `close = "Close"`},
		"Close with a context":            {inUse[*closeContext](), "never-closed", "Close(context.Context) error"},
		"Shutdown":                        {inUse[*shutdownOnly](), "never-closed", `close = "Shutdown"`},
		"Close on the pointer":            {inUse[closeOnPointer](), "never-closed", "only its pointer"},
		"a decorator's hook":              {with(autowire.Decorate(func(s Store) *loudStore { return &loudStore{s} })), "ineffective-setting", `start = "needed"`},

		// Registration.
		"a value beside a constructor": {with(discovered(NewLive), autowire.Value(dryRun{}), needs[sender]()), "unused-service", `"kernel_test.sender" = "kernel_test.dryRun"`},
		"a value that nothing takes":   {with(autowire.Value(&monitor{})), "unused-service", "nothing uses it"},
		"a value of the wrong type":    {inUse[*monitor](autowire.Value(monitor{})), "unused-service", "nothing uses it"},
		"a table for nothing in use":   {with(discovered(NewDiskHealth)).and("services.DiskHealth.priority = 1"), "unused-service", "is configured"},
		"a table for the overridden":   {with(autowire.Value(&Memory{}, autowire.Name("m"))).and("services.'blog.Memory'.priority = 1"), "unused-service", "has taken its place"},
		"a decorator of nothing used":  {found[*monitor]().plus(autowire.Decorate(func(m *monitor) *monitor { return m })), "unused-service", "never runs"},
		"a context's constructor":      {with(autowire.Provide(func() context.Context { return context.TODO() })), "ignored-constructor", "always the container's own"},
		"a request's constructor":      {with(autowire.Value(&http.Request{})), "ignored-constructor", "*http.Request"},
		"a nil value":                  {with(autowire.Value((*monitor)(nil))), "", "cannot be nil"},
		"an unfed group":               {with(discovered(NewDiskHealth), needs[groupIn]()), "empty-group", `tags = ["checks"]`},
		"an unfed tag": {with(discovered(NewDiskHealth), autowire.Service(func([]health) *monitor { return &monitor{} }, autowire.Arg("0", autowire.Tagged("checks"))), needs[*monitor]()),
			"empty-group", "blog.DiskHealth"},
		"a variadic of options": {with(named(NewMonitor, nil, "opts"), needs[*monitor]()), "empty-variadic", "arguments.opts = []"},
		"a variadic of services": {with(discovered(NewDiskHealth), autowire.Provide(func(Store, ...health) *monitor { return &monitor{} }), needs[*monitor]()),
			"empty-variadic", `arguments.1 = ["@blog.DiskHealth"]`},
		"an Optional without the star": {with(needs[autowire.Optional[Memory]]()), "empty-optional", "ask for *kernel_test.Memory"},
		"an optional field without it": {with(needs[optionalIn]()), "empty-optional", "only *kernel_test.Memory"},
		"a misspelt optional id":       {inServices("services.Posts.arguments.store = '@?blog.Memroy'"), "empty-optional", `"blog.Memory"`},
		"close = false on a cleanup":   {with(autowire.Service(func() (*monitor, func()) { return &monitor{}, nil }, autowire.KeepOpen()), needs[*monitor]()), "ineffective-setting", "always run"},
		"close = true on a value":      {with(autowire.Value(&closeOnPointer{}), needs[*closeOnPointer]()).and("services.closeOnPointer.close = true"), "ineffective-setting", `close = "Close"`},
		"close on a borrowed method": {with(autowire.Service(NewClosePlain, autowire.KeepOpen()), needs[*poolUser](),
			autowire.Service(func(p *closePlain) *poolUser { return &poolUser{p} }, autowire.Close("Close"))), "ineffective-setting", "that it embeds"},
		"a lifetime for a value": {with(autowire.Value(&monitor{}, autowire.Transient()), needs[*monitor]()), "ineffective-setting", "one instance"},

		// Keys of services.toml.
		"a misspelt parameter":        {with(named(NewLimits, nil, "rateBurst")).and("parameters.rate_burst = 1\nparameters.rate_brust = 2"), "unused-parameter", `"rate_burst"`},
		"a parameter from Go":         {with(autowire.Param("pgae_size", 2)), "unused-parameter", `"page_size"`},
		"a parameter of no package":   {inServices("parameters.blgo.page_size = 5"), "unused-parameter", `"blog.page_size"`},
		"a parameter under a setting": {inServices("services.Posts.arguments.pageSize = 5"), "unused-parameter", "page_size"},
		"a setting as a parameter":    {inServices("parameters.base_url = 'https://a.test'"), "unused-parameter", "the key base_url of [kernel]"},
		"a parameter of two packages": {twoServers(), "shared-parameter", "testdata/admin/server"},
		"when@prdo":                   {inServices("['when@prdo'.parameters]\npage_size = 1"), "unknown-environment", `"prod"`},
		"when@Dev":                    {inServices("['when@Dev'.parameters]\npage_size = 1"), "unknown-environment", `"dev"`},
		"when@production":             {inServices("['when@production'.parameters]\npage_size = 1"), "unknown-environment", `"prod"`},
		"when@development":            {inServices("['when@development'.parameters]\npage_size = 1"), "unknown-environment", `"dev"`},
		"bindings for bind":           {with(autowire.Value(&Postgres{})).and("bindings.Store = 'Memory'"), "", `did you mean "bind"?`},
		"when@ in when@":              {inServices("['when@prod'.'when@prod'.parameters]\npage_size = 1"), "unknown-environment", "only at the top"},
		"when@ in a service":          {inServices("services.Posts.'when@dev'.priority = 1"), "", "unknown key"},
		"a misspelt section":          {inServices("kernal.body_limit = 1"), "", `did you mean "kernel"?`},
		"a misspelt setting":          {inServices("kernel.body_limt = 1"), "", `did you mean "body_limit"?`},
		"a misspelt key":              {inServices("services.Posts.priorty = 1"), "", `did you mean "priority"?`},
		"a misspelt argument":         {inServices("services.Posts.arguments.pageSise = 1"), "", `did you mean "pageSize"?`},
		"a misspelt id":               {inServices("services.'blog.Psots'.priority = 1"), "", `did you mean "blog.Posts"?`},
		"a misspelt binding":          {inServices("bind.'kernel_test.Stroe' = 'Memory'"), "", `did you mean "kernel_test.Store"?`},
		"a misspelt lifetime":         {inServices("services.Posts.lifetime = 'requets'"), "", `did you mean "request"?`},
		"a misspelt start":            {inServices("services.Posts.start = 'neded'"), "", `did you mean "needed"?`},
		"close in quotes":             {inServices("services.Posts.close = 'false'"), "", "or true or false"},
		"a misspelt call":             {inServices("services.Posts.calls = [{ method = 'Shw' }]"), "", `did you mean "Show"?`},
		"an unset variable":           {inServices("services.Posts.arguments.pageSize = '%env(WL_UNSET:-1)%%env(WL_UNSET)%%page_size%'"), "unset-variable", "WL_UNSET"},
		"a misspelt tag":              {with(autowire.Value(mark("a"), autowire.Name("a"), autowire.Tag("kernel.midleware", nil))).and("kernel.middleware = ['a']"), "misspelt-tag", `"kernel.middleware"`},
		"a tag without its prefix":    {directive("tag middleware"), "misspelt-tag", `"kernel.middleware"`},
		"a misspelt attribute":        {directive("tag admin priorty=5"), "misspelt-tag", `did you mean "priority"?`},
		"a silence for nothing":       {inServices("kernel.silence.Posts = ['never-closed']"), "idle-silence", "remove it"},

		// Directives.
		"an unknown directive":         {directive("priorty 5"), "", `did you mean "priority"?`},
		"a directive's wrong operand":  {directive("start sometimes"), "", "start always|needed"},
		"a directive's wrong argument": {directive("arg size 5"), "", "no parameter of this constructor"},
		"close without a method":       {directive("close"), "", "close METHOD|false"},
		"a directive under Provide":    {directive("tag fast").plus(autowire.Provide(NewDiskHealth), needs[*diskHealth]()), "ineffective-setting", "the directive tag"},
		"a route that nothing imports": {with(discovery.Register(annotated())), "unloaded-directive", `type = "directives"`},

		// File names.
		"services for an environment": {setup{files: []string{"services_dev.toml", ""}}, "unread-file", "services_dev.toml"},
		"a folder of routes":          {setup{files: []string{"routes/admin.toml", ""}}, "unread-file", "routes/admin.toml"},
		"a folder of packages":        {setup{files: []string{"packages/mail.toml", ""}}, "unread-file", "packages/mail.toml"},
		"routes in YAML too":          {setup{files: []string{"routes.yaml", ""}}, "unread-file", "routes.yaml"},
		"a misspelt import":           {inRoutes("[more]\nresource = 'rotes.toml'"), "", `did you mean "routes.toml"?`},
		"a bundle's routes":           {with(autowire.Use(autowire.Bundle{Name: "b", Files: folder("routes.toml", "[b]\npath = '/b/{id}'\ncontroller = 'Posts:Show'")})), "unloaded-bundle-routes", "@*/routes.toml"},

		// Routes.
		"a renamed placeholder":          {finding("path = '/search/{category}'\ncontroller = 'Finder:Search'"), "renamed-placeholder", `arguments = ["category"]`},
		"a pointer that is always nil":   {finding("path = '/list'\ncontroller = 'Finder:List'"), "always-empty", `query:"page"`},
		"a pointer beside a placeholder": {finding("path = '/list/{id}'\ncontroller = 'Finder:List'"), "always-empty", `resolvers.page = "attribute"`},
		"a variadic that stays empty":    {finding("path = '/tags'\ncontroller = 'Finder:Tags'"), "always-empty", "tags"},
		"a resolver behind a placeholder": {finding("path = '/s/{slug}'\ncontroller = 'Finder:Slug'").plus(found[slugs]().opts...),
			"unasked-resolver", "priority = 101"},
		"an import's methods":          {imported("methods = 'GET'", other+"methods = 'POST'"), "import-overrides", "its methods has no effect"},
		"an import's defaults":         {imported("defaults.id = 1", other+"defaults.id = 2"), "import-overrides", "defaults.id"},
		"an import over braces":        {imported("defaults.id = 1", "path = '/other/{id?2}'"), "import-overrides", "defaults.id"},
		"an import's host":             {imported("host = 'a.test'", other+"host = 'b.test'"), "import-overrides", "host"},
		"an import's requirements":     {imported("requirements.id = '1'", other+"requirements.id = '2'"), "import-overrides", "requirements.id"},
		"an import over an inline":     {imported("requirements.id = '1'", "path = '/other/{id<2>}'"), "conflicting-requirement", "two requirements"},
		"a hidden route":               {inRoutes("[again]\npath = '/posts/{id}'\nmethods = 'GET'\ncontroller = 'Posts:Show'"), "hidden-route", "can never match"},
		"a requirement for nothing":    {inRoutes("requirements.di = '.'"), "unused-requirement", `did you mean "id"?`},
		"a misspelt default":           {imported("", "path = '/other/{page?}'\ndefaults.pgae = 3"), "misspelt-default", `"page"`},
		"another id than the action's": {finding("path = '/u/{user_id}'\ncontroller = 'Finder:Show'"), "renamed-placeholder", "postID"},
		"a dot, and a renamed package": {imported("controller = 'article.Posts.Show'", other), "", `colon goes before the method, and did you mean "blog.Posts"`},
		"a misspelt method":            {imported("", other+"methods = 'PSOT'"), "unknown-method", `"POST"`},
		"gin's placeholder":            {imported("", "path = '/other/:x/{id}'"), "path-syntax", "{x}"},
		"routes for when@prdo":         {inRoutes("['when@prdo'.more]\n" + other + "controller = 'Posts:Show'"), "unknown-environment", `"prod"`},
		"a misspelt route key":         {inRoutes("requirments.id = '.'"), "", `did you mean "requirements"?`},
		"a dot for the colon":          {imported("controller = 'blog.Posts.Show'", other), "", `did you mean "blog.Posts:Show"?`},
		"Laravel's at sign":            {imported("controller = 'Posts@show'", other), "", `did you mean "Posts:Show"?`},
		"a package that is renamed":    {imported("controller = 'article.Posts:Show'", other), "", `did you mean "blog.Posts", with the method Show?`},
		"a pin that may be right":      {finding("path = '/s'\ncontroller = 'Finder:Slug'").plus(autowire.Provide(newRegistry)), "unsettled-argument", "only the boot can tell"},

		// Tags of fields.
		"gin's default": {input[struct {
			N int `query:"n,default=3"`
		}](), "ignored-field-tag", `query:"n" default:"3"`},
		"gin's uri": {input[struct {
			Q  string `query:"q"`
			ID int    `uri:"id"`
		}](), "ignored-field-tag", `path:"id"`},
		"echo's param alone": {input[struct {
			ID int `param:"id"`
		}](), "", `path:"name"`},
		"gin's time_format": {input[struct {
			Day time.Time `query:"day" time_format:"02.01.2006"`
		}](), "ignored-field-tag", "UnmarshalText"},
		"gin's collection_format": {input[struct {
			IDs []int `query:"ids" collection_format:"csv"`
		}](), "ignored-field-tag", `query:"ids,comma"`},
		"gin's binding": {input[struct {
			Q string `query:"q" binding:"required"`
		}](), "", "call the tag validate"},
		"gorilla's required": {input[struct {
			Q string `query:"q,required"`
		}](), "ignored-field-tag", `validate:"required"`},
		"a misspelt validate, nested": {input[struct {
			Items []struct {
				Q string `json:"q" valdiate:"required"`
			} `json:"items"`
		}](), "ignored-field-tag", `validate:"required"`},
		"a misspelt source": {input[struct {
			Q string `query:"q"`
			N int    `from:"n"`
		}](), "ignored-field-tag", `form:"n"`},
		"a path field of no route": {input[struct {
			ID *int `path:"id"`
		}](), "always-empty", "no route has {id}"},
		"a misspelt group": {with(needs[misspeltIn]()), "ignored-field-tag", `group:"checks"`},
		"a malformed tag": {with(at("/input", reflect.MakeFunc(reflect.FuncOf([]reflect.Type{reflect.StructOf([]reflect.StructField{
			{Name: "Q", Type: reflect.TypeFor[string](), Tag: `query:"q",validate: "required"`},
		})}, nil, false), func([]reflect.Value) []reflect.Value { return nil }).Interface())), "ignored-field-tag", "malformed"},
	}
}

func annotated() discovery.Catalog {
	return discovery.Catalog{Format: 1, Packages: []discovery.Package{{Path: "example.com/blog", Name: "blog", Constructors: []discovery.Constructor{
		{Func: NewFinder, Methods: map[string]discovery.Method{"Search": {Params: []string{"q"}, Directives: []string{"route GET /search/{q}"}}}},
	}}}}
}

type lintReport struct {
	Problems, Warnings []struct {
		File, Message, Name, Subject string
		Line                         int
		Details                      []string
	}
}

func linted(t *testing.T, s setup, pasted string) (report lintReport, out string) {
	t.Helper()
	out, _ = console(t, "lint --format json", s.options(pasted))
	equal(t, json.Unmarshal([]byte(out), &report), nil)
	out, _ = console(t, "lint", s.options(pasted))
	return report, out
}

// toPaste returns the indented lines that follow the first piece of advice.
func toPaste(details []string) (file, lines string) {
	for i, line := range details {
		if !strings.HasSuffix(line, ":") {
			continue
		}
		for _, next := range details[i+1:] {
			if !strings.HasPrefix(next, "    ") {
				break
			}
			lines += next + "\n"
		}
		if lines != "" && strings.Contains(lines, " = ") {
			return line, lines
		}
		lines = ""
	}
	return "", ""
}

func TestEveryMistakeIsReported(t *testing.T) {
	all, pastes := mistakes(), 0
	for name, m := range all {
		t.Run(name, func(t *testing.T) {
			report, out := linted(t, m.setup, "")
			mentions(t, out, m.words)
			if m.warning == "" {
				equal(t, len(report.Problems), 1)
				return
			}
			if len(report.Problems) > 0 || len(report.Warnings) != 1 {
				t.Fatalf("want one warning:\n%s", out)
			}
			w := report.Warnings[0]
			equal(t, w.Name, m.warning)
			equal(t, w.File != "" && (w.Line > 0 || w.Name == "unread-file" || w.Name == "unloaded-bundle-routes") && len(w.Details) > 0, true)
			_, plain := console(t, "lint", m.options(""))
			_, strict := console(t, "lint --strict", m.options(""))
			equal(t, [2]int{plain, strict}, [2]int{0, 1})
			if w.Name != "unset-variable" && w.Name != "unsettled-argument" {
				boots(t, m.options(""))
			}
			if silence := regexp.MustCompile(`\[kernel.silence\]: (.*)`).FindStringSubmatch(out); silence != nil {
				isClean(t, m.setup, "[kernel.silence]\n"+silence[1])
			} else {
				equal(t, w.Name, "idle-silence")
			}
			switch where, lines := toPaste(w.Details); {
			case lines == "":
				return
			case strings.Contains(where, "services.toml"):
				isClean(t, m.setup, lines)
				boots(t, m.options(lines))
			default:
				m.routes += lines
				isClean(t, m.setup, "")
				boots(t, m.options(""))
			}
			pastes++
		})
	}
	t.Logf("%d mistakes, %d with lines to paste", len(all), pastes)
	equal(t, pastes > 12, true)
}

func isClean(t *testing.T, s setup, pasted string) {
	t.Helper()
	if out, code := console(t, "lint --strict", s.options(pasted)); code != 0 {
		t.Errorf("with\n%s\nlint says:\n%s", pasted, out)
	}
}

func boots(t *testing.T, opts ...autowire.Option) {
	t.Helper()
	app, err := kernel.New(autowire.Options(opts...), autowire.Environment("prod"))
	if err != nil {
		t.Fatal(err)
	}
	equal(t, app.Close(t.Context()), nil)
}

func TestWhatIsMeantGetsNoWarning(t *testing.T) {
	type tagged struct {
		Name string `json:"name,omitempty" bson:"name" gorm:"index" yaml:"name" db:"name"`
		ID   int    `query:"id" param:"-"`
	}
	for name, s := range map[string]setup{
		"a job of one's own":             inUse[job](),
		"another library's OnStart":      inUse[spanSink](),
		"a service with OnStop":          inUse[*stoppable](),
		"actions called Close and Stop":  {opts: []autowire.Option{autowire.Value(&timer{}), discovered(func() *closeContext { return nil })}, routes: "[a]\npath = '/a'\ncontroller = 'timer:Stop'\n[b]\npath = '/b'\ncontroller = 'closeContext:Close'"},
		"a service that its user starts": inUse[*timer](),
		"a need of another environment": {opts: []autowire.Option{discovered(NewClosePlain, NewFinder, func(*closePlain) *monitor { return nil })},
			routes: "['when@dev'.f]\npath = '/f'\ncontroller = 'Finder:List'", services: "services.Finder.priority = 1\nservices.ClosePlain.close = 'Close'\n['when@dev'.kernel]\nmiddleware = ['monitor']"},
		"a pool that is not in use":      found[*closePlain](),
		"a pool as a value":              with(autowire.Value(&closePlain{}), needs[*closePlain]()),
		"a pool with a cleanup":          with(autowire.Provide(func() (*closePlain, func()) { return &closePlain{}, nil }), needs[*closePlain]()),
		"close as a directive":           with(named(NewClosePlain, []string{"close Close"}), needs[*closePlain]()),
		"close = false as a directive":   with(named(NewClosePlain, []string{"close false"}), needs[*closePlain]()),
		"an embedded pool":               with(autowire.Value(&closePlain{}), discovered(func(p *closePlain) *poolUser { return &poolUser{p} }), needs[*poolUser]()),
		"a loser of a binding":           with(autowire.Value(&Postgres{})).and("bind.Store = 'Memory'"),
		"a service that always starts":   with(autowire.Value(&monitor{}, autowire.Start("always"))),
		"a service for the container":    with(autowire.Value(&monitor{}), needs[*autowire.Container]()),
		"a parameter of an idle service": with(named(NewLimits, nil, "rateBurst")).and("parameters.rate_burst = 1"),
		"a parameter of another":         inServices("parameters.a = 1\n['when@dev'.parameters]\npage_size = '%a%'"),
		"a parameter of a route":         {routes: "host = '%site%'", services: "parameters.site = 'a.test'"},
		"environments of one's own":      inServices("['when@staging'.parameters]\npage_size = 1\n['when@dev2'.parameters]\npage_size = 1"),
		"a file for another environment": {services: "['when@dev']\nimports = ['services_dev.toml']", files: []string{"services_dev.toml", ""}},
		"a file of one's own":            {files: []string{"features.toml", ""}},
		"a tag as a label":               directive("tag fast"),
		"an extension point":             with(needs[groupIn]()),
		"options beside other needs":     with(discovered(func(Store, ...option) *monitor { return &monitor{} }), needs[*monitor]()),
		"a longer name for an id":        finding("path = '/p/{id}'\ncontroller = 'Finder:Show'"),
		"one action for two routes":      finding("path = '/l'\ncontroller = 'Finder:List'\n[page]\npath = '/l/{page}'\ncontroller = 'Finder:List'"),
		"an import that agrees":          imported("methods = 'get|post'", "path = '/other/{id}'\nmethods = ['POST', 'GET']"),
		"other libraries' tags":          input[tagged](),
		"a listener of an idle service":  found[earOfNothing]().plus(discovered(func(kernel.Dispatcher[signedUp]) *monitor { return nil })),
	} {
		t.Run(name, func(t *testing.T) { isClean(t, s, "") })
	}
}

func TestAdviceForAProblemWorks(t *testing.T) {
	type mail struct {
		Host    string
		Port    int
		Timeout time.Duration
	}
	type settings struct{ Monitor monitor }
	for name, s := range map[string]setup{
		"two implementers": with(autowire.Value(&Postgres{})),
		"two of one type": with(autowire.Provide(func() *http.ServeMux { return http.NewServeMux() }, http.NewServeMux), autowire.Provide(func() *http.ServeMux { return http.NewServeMux() }),
			needs[*http.ServeMux]()),
		"a parameter":            with(named(NewLimits, nil, "rateBurst"), needs[*limits]()),
		"a field of a service":   inUse[*settings](at("/field", func(*job) {}), discovered(func(*monitor) *job { return &job{} })),
		"a struct of parameters": with(named(func(mail) *limits { return &limits{} }, nil, "mailConfig"), needs[*limits]()),
	} {
		t.Run(name, func(t *testing.T) {
			report, out := linted(t, s, "")
			if len(report.Problems) != 1 {
				t.Fatalf("want one problem:\n%s", out)
			}
			where, lines := toPaste(report.Problems[0].Details)
			choices := []string{lines}
			if strings.Contains(where, "keep one") {
				choices = nil
				for line := range strings.Lines(lines) {
					choices = append(choices, "[bind]\n"+line)
				}
				equal(t, len(choices) > 1, true)
			}
			for _, choice := range choices {
				boots(t, s.options(choice))
			}
		})
	}
}

func TestTheManualListsEveryWarning(t *testing.T) {
	page, err := os.ReadFile("../../docs/warnings.md")
	equal(t, err, nil)
	names := map[string]bool{"stale-catalog": true} // the generator's tests have that one
	for _, m := range mistakes() {
		names[m.warning] = true
	}
	delete(names, "")
	var listed []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\| kernel \\|").FindAllStringSubmatch(string(page), -1) {
		listed = append(listed, row[1])
	}
	equal(t, fmt.Sprint(slices.Sorted(slices.Values(listed))), fmt.Sprint(slices.Sorted(maps.Keys(names))))
}

func TestTheBootLogsWarningsWhileDeveloping(t *testing.T) {
	for environment, logs := range map[string]bool{"dev": true, "test": true, "prod": false} {
		log := new(journal)
		app, err := kernel.New(inUse[*closePlain]().options(""), log.logger(), autowire.Environment(environment))
		equal(t, err, nil)
		equal(t, strings.Contains(log.String(), "level=WARN") && strings.Contains(log.String(), "warning=never-closed"), logs)
		equal(t, app.Close(t.Context()), nil)
	}
}

func TestTheEnvironmentItselfIsChecked(t *testing.T) {
	var out strings.Builder
	equal(t, kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, blog("", ""), autowire.Environment("prdo")), 1)
	mentions(t, out.String(), `did you mean "prod"?`)

	equal(t, kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, inServices("['when@prod'.parameters]\npage_size = 1").options(""), autowire.Environment("production")), 1)
	mentions(t, out.String(), `APP_ENV is "production"`)

	t.Chdir(t.TempDir())
	t.Setenv("APP_ENV", "")
	equal(t, os.Unsetenv("APP_ENV"), nil)
	equal(t, os.WriteFile(".env", []byte("APP_ENV=dev\n"), 0o600), nil)
	text, _ := console(t, "lint", blog("", ""))
	mentions(t, text, ".env: APP_ENV=dev has no effect")
}

func TestAnAddedCheck(t *testing.T) {
	check := kernel.Check(func(in *kernel.Inspection) error {
		in.Warn("lonely", in.Router.Routes()[0].Name, fmt.Errorf("a.html:3: it is alone in %s\nadd another", in.Container.Environment()))
		if len(in.Router.Routes()) > 1 {
			return fmt.Errorf("b.html:4: too many")
		}
		return nil
	})
	bundle := autowire.Use(autowire.Bundle{Name: "b", Options: []autowire.Option{check}})
	_, out := linted(t, with(bundle), "")
	mentions(t, out, "warning: a.html:3: it is alone in prod\n    add another", `"show" = ["lonely"]`)
	isClean(t, with(bundle), "kernel.silence.show = ['lonely']")
	mentions(t, bootError(with(bundle, at("/b", func() {})).options("")), "1 problem", "b.html:4: too many")
}

func TestAnUnreadServicesFileHasNoEchoes(t *testing.T) {
	for _, files := range [][]string{{"service.toml", "parameters.page_size = 1"}, {"services.toml", "[parameters"}} {
		routes := []string{"routes.toml", "[a]\npath = '%prefix%/{id}'\ncontroller = 'Posts:Show'\nmiddleware = 'named'"}
		mentions(t, bootError(discovered(NewPosts, NewMemory), kernel.Config(folder(append(files, routes...)...))), "1 problem\n", files[0])
	}
}

func TestTheBootSeesBehindAnInterface(t *testing.T) {
	log := new(journal)
	hidden := with(autowire.Provide(func() sender { return hiding{log} }), needs[sender](), log.logger(), autowire.Environment("dev"))
	for _, services := range []string{"", "services.sender.close = 'Close'"} {
		log.lines = nil
		app, err := kernel.New(hidden.options(services))
		equal(t, err, nil)
		equal(t, app.Close(t.Context()), nil)
		mentions(t, log, "warning=deaf-listener")
		equal(t, strings.Contains(log.String(), "warning=never-closed"), services == "")
		equal(t, strings.HasSuffix(log.String(), ", closed"), services != "")
	}
	mentions(t, bootError(hidden.options("services.sender.close = 'Clsoe'")), "pasted.toml:1", `did you mean "Close"?`)
}

func TestAdviceKnowsOfATableThatExists(t *testing.T) {
	_, out := linted(t, inUse[*closePlain]().and("[services.closePlain]\npriority = 1\n"), "")
	mentions(t, out, "at config/services.toml:3\n        close = \"Close\"")
	isClean(t, inUse[*closePlain]().and("[services.closePlain]\npriority = 1\nclose = \"Close\"\n"), "")
}
