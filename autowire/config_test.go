package autowire_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
)

func TestImportsAndEnvironments(t *testing.T) {
	config := toml(`
imports = ["packages/*.toml", "*.toml"]
parameters = { x = "%a%%b%%c%%d%", b = "B" }
["when@test"]
imports = "only/test.toml"
`,
		"packages/1.toml", "parameters = { a = '1', b = '1', c = '1', d = '1' }\n'when@test'.parameters.b = 't'",
		"packages/2.toml", "imports = ['1.toml']\nparameters.c = '2'",
		"only/test.toml", "parameters.d = 'T'",
	)
	for environment, want := range map[string]string{"prod": "1B21", "test": "1t2T"} {
		got, err := receive[string](config, autowire.Environment(environment))
		equal(t, err, nil)
		equal(t, got, want)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := "[parameters]\nx = \"\"\"é\nb\"\"\"\n"
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, content := range []string{clean, "\ufeff" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), string(wide)} {
		got, err := receive[string](toml(content))
		equal(t, err, nil)
		equal(t, got, "é\nb")
	}
}

func TestMistakesInAServicesFile(t *testing.T) {
	for content, words := range map[string]string{
		"[parameters]\nx = 'caf\xe9'":                                   "UTF-8",
		"parameters:\n  x: 1":                                           "YAML",
		"[Parameters]":                                                  `did you mean "parameters"`,
		"[[services]]":                                                  "single brackets",
		"imports = ['services.toml']":                                   "imports form a cycle",
		"imports = ['none.toml']":                                       "there is no file config/none.toml",
		"imports = [1]":                                                 "must be a string",
		"'when@dev' = 1":                                                "must be a table",
		"[services.app.Pager]":                                          `needs quotes: [services."app.Pager"]`,
		"[services.Pagr]":                                               `did you mean "Pager"`,
		"services.Pager.argument = [1]":                                 `did you mean "arguments"`,
		"services.Pager.arguments = 1":                                  "a table or a list",
		"services.Pager.arguments = [1, 2]":                             "it takes 1 argument",
		"services.Pager.arguments.pagesiz = 1":                          `did you mean "pageSize"`,
		"services.Pager.arguments.pageSize = '@x'":                      `write "@@x"`,
		"services.Blog.arguments.posts = 'Memory'":                      `a service, written "@id"`,
		"services.Blog.arguments.posts = '@Pager'":                      "lacks the method Name() string",
		"services.Blog.arguments.posts.tagged = 'x'":                    "fill a slice or a map",
		"services.Memory.lifetime = 'requests'":                         `did you mean "request"`,
		"services.Memory.priority = '1'":                                "must be an integer",
		"services.Memory.close = 'no'":                                  "true or false",
		"services.Memory.tags = [{ key = 'a' }]":                        "a tag needs a name",
		"services.Memory.tags = [{ name = 'a', priority = 'top' }]":     "priority must be an integer",
		"services.Memory.calls = ['Name']":                              "a call needs a method",
		"services.Memory.calls = [{ method = 'Nme' }]":                  `did you mean "Name"`,
		"services.Memory.decorates = 'Store'":                           "cannot decorate",
		"services.x.factory = 'Memory'":                                 "service:Method",
		"services.x.factory = 'Memory:Open'":                            `no method "Open"`,
		"services.x.factory = 'x:Open'":                                 `there is no service "x"`,
		"services.x.parent = 'y'":                                       `there is no service "y"`,
		"services.x = { alias = 'Memory', priority = 1 }":               "takes no other keys",
		"services = { x.alias = 'y', y.alias = 'x' }":                   "aliases form a cycle",
		"services = { Blog.parent = 'Memory', Memory.parent = 'Blog' }": "cannot be set up before it",
		"bind.Stor = 'Memory'":                                          "no constructor takes or returns a type",
		"bind.'nowhere.Thing' = 'Memory'":                               "no constructor takes or returns a type",
		"bind.'' = 'Memory'":                                            "must be the name of a type",
		"bind = { Store = 'Memory', 'autowire_test.Store' = 'Blog' }":   "is the same type",
		"services = { Memory.priority = 1, 'app.Memory'.priority = 2 }": "is for the same service",
		"services.Pager.arguments = { pageSize = 1, page_size = 2 }":    "are for the same parameter",
		"services.Pager.arguments = { pageSize = 1, 0 = 2 }":            "are for the same parameter",
		"parameters.key = '%env(KEY)'":                                  "%env( is not closed",
		"bind.Store = 'Memry'":                                          `did you mean "Memory"`,
		"bind.Store = 'Pager'":                                          "does not implement",
		"autoconfigure.Memory.tags = ['a']":                             "is no interface",
	} {
		t.Run(content, func(t *testing.T) {
			err := newError(toml(content), discovered(NewPager, "pageSize"), discovered(NewMemory), discovered(NewBlog, "posts"))
			mentions(t, err, "config/services.toml:", words)
		})
	}
}

func TestTwoFilesMayNotDisagree(t *testing.T) {
	mentions(t, newError(toml("parameters.x = 1"), toml("parameters.x = 2")), "parameters.x is also set")
	mentions(t, newError(toml("parameters.a.b_c = 1"), toml("parameters.'a.bC' = 2")), "is also set")
	got, err := receive[string](toml("parameters = { x = 'a%y%', z = 1 }"), toml("parameters = { y = 'b', z = 1 }"))
	equal(t, err, nil)
	equal(t, got, "ab")
}

type Pool struct{ prefix string }

func NewPool(prefix string) *Pool { return &Pool{prefix} }

func (p *Pool) Open(name string) (*Postgres, error) { return &Postgres{p.prefix + name}, nil }
func (p *Postgres) Cached() *Cache                  { return &Cache{p} }

func (b *Blog) Use(posts Store)                 { b.posts = posts }
func (b *Blog) Rename(prefix string, all Store) { b.posts = label(prefix + all.Name()) }

func TestServicesTable(t *testing.T) {
	c := boot(t, discovered(NewPool, "prefix"), discovered(NewPostgres, "dsn"), discovered(NewBlog, "posts"), discovered(NewMemory),
		discovered(NewChain, "stores"), autowire.Environment("test"), toml(`
bind.Store = "Memory"
autoconfigure.Store.tags = ["any"]

[services]
Pool.arguments = { prefix = "@@pool/" }
a_cache.factory = "main:cached"
shared = { abstract = true, factory = "Pool::Open", tags = [{ name = "db", priority = 1 }] }
main = { parent = "shared", arguments = ["main"] }
logs = { parent = "shared", arguments = ["logs"], tags = [{ name = "db", priority = 2 }] }
default.alias = "@main"
Postgres.arguments.dsn = "first"
copy = { parent = "Postgres" }
other = { parent = "Postgres", arguments.dsn = "other" }
Chain.arguments.stores = { tagged = "db" }
Blog = { arguments.posts = "@?absent", calls = [{ method = "rename", arguments = ["the "] }] }

["when@test".services.logs]
arguments = ["test"]
`))
	for id, want := range map[string]string{
		"default": "postgres(@pool/main)", "a_cache": "cache(postgres(@pool/main))", "Chain": "postgres(@pool/test) postgres(@pool/main)",
		"app.Postgres": "postgres(first)", "copy": "postgres(first)", "other": "postgres(other)",
	} {
		equal(t, byID[Store](t, c, id).Name(), want)
	}
	equal(t, byID[Store](t, c, "default"), byID[Store](t, c, "main"))
	equal(t, byID[Store](t, c, "copy") == byID[Store](t, c, "app.Postgres"), false)
	equal(t, get[*Blog](t, c).posts.Name(), "the memory")
}

func TestAZeroSettingOverridesToo(t *testing.T) {
	log := new(journal)
	c := boot(t, autowire.Value(log), discovered(NewWorker, "log"), discovered(NewMemory), autowire.Value(label("l"), autowire.Priority(1)), toml(`
autoconfigure.Store.priority = 5
[services]
Memory.priority = 0
base = { abstract = true, close = false }
Worker = { parent = "base", close = true }`), autowire.Provide(NewChain), autowire.Bind[Store, *Chain]())
	equal(t, get[*Chain](t, c).Name(), "l memory")
	get[*part[C]](t, c)
	equal(t, c.Close(t.Context()), nil)
	equal(t, log.String(), "close worker")
}

func TestAFactoryInAFileDoesNotTakeOverItsType(t *testing.T) {
	c := boot(t, autowire.Value(&Pool{}), discovered(NewReplica), toml(`services.audit = { factory = "Pool:Open", arguments = ["audit"] }`))
	mentions(t, getError[*Postgres](c), "2 services provide")
}

func TestAFactoryUsesTheOwnerThatIsInForce(t *testing.T) {
	cached, opened := autowire.Factory("Postgres:Cached"), autowire.Factory("Pool:Open", autowire.Arg("0", "new"))
	for _, opts := range []autowire.Option{autowire.Options(cached, opened), autowire.Options(opened, cached)} {
		c := boot(t, opts, autowire.Value(&Pool{}), discovered(NewPostgres, "dsn"))
		equal(t, get[*Cache](t, c).Name(), "cache(postgres(new))")
	}
}

func TestAChangeToOneDiscoveredServiceLeavesTheOthers(t *testing.T) {
	c := boot(t, discovered(NewMemory), discovered(NewCache, "inner"), discovered(NewPostgres, "dsn"), discovered(NewSite, "blog"),
		discovered(func() (out struct {
			dig.Out
			A *A
		}) {
			return out
		}), toml(`[services]
Cache = { decorates = "Store", tags = ["a"] }
copy = { parent = "Postgres", arguments = ["db"], lifetime = "transient" }`), autowire.Bind[Store, *Memory]())
	for _, s := range c.Services() {
		if s.ID == "app.Site" {
			equal(t, fmt.Sprint(s.Tags, s.Lifetime, s.Aliases[1:], s.Source), "[]singleton[]fixtures_test.go:31")
			return
		}
	}
	t.Error("Site is gone")
}

func TestPasses(t *testing.T) {
	var order []int
	pass := func(priority int, run func(*autowire.Definitions)) autowire.Option {
		return autowire.Pass(priority, func(ds *autowire.Definitions) error {
			order = append(order, priority)
			run(ds)
			return nil
		})
	}
	c := boot(t, autowire.Provide(NewMemory), autowire.Value(&Blog{}), autowire.Value(&Pool{"p/"}),
		autowire.Autoconfigure[Store](autowire.Tag("store", map[string]string{"kind": "auto"})),
		pass(1, func(ds *autowire.Definitions) {
			blog, err := ds.Find("Blog")
			equal(t, err, nil)
			equal(t, len(ds.Tagged("store")), 1)
			for _, d := range ds.Tagged("store") {
				equal(t, d.Tags("store")[0]["kind"], "auto")
				blog.Apply(autowire.Call("Use", "@"+d.ID()))
				ds.Add(autowire.Alias("store", d.ID()))
			}
		}),
		pass(2, func(ds *autowire.Definitions) {
			memory, _ := ds.Find("Memory")
			memory.Remove()
			ds.Add(autowire.Factory("Pool:Open", autowire.Name("db"), autowire.Arg("0", autowire.Literal("%db%"))))
		}),
	)
	equal(t, fmt.Sprint(order), "[2 1]")
	equal(t, get[*Blog](t, c).posts.Name(), "postgres(p/%db%)")
	equal(t, byID[Store](t, c, "store"), get[Store](t, c))

	mentions(t, newError(autowire.Pass(0, func(*autowire.Definitions) error { return errors.New("boom") })), "config_test.go:", "pass: boom")
	mentions(t, newError(autowire.Provide(NewMemory), autowire.Pass(0, func(ds *autowire.Definitions) error {
		return errors.Join(fmt.Errorf("%s: one\nits fix", ds.All()[0].Source()), errors.New("10.0.0.1:80: two"))
	})), "2 problems", "\nfixtures_test.go:12: one\n    its fix", "pass: 10.0.0.1:80: two")
	mentions(t, newError(pass(0, func(*autowire.Definitions) { panic("boom") })), "panic at config_test.go:")
	mentions(t, newError(pass(0, func(ds *autowire.Definitions) { ds.Add(toml("")) })), "a pass cannot add")
}

type storage struct {
	Driver     string
	BaseURL    string
	AllowedIPs []string
	Retry      struct {
		Times int
		Pause time.Duration
	}
	Mirrors []Store
	Owner   string `toml:"contact"`
}

func (s storage) Validate() error {
	if s.Driver != "memory" && s.Driver != "postgres" {
		return errors.New("driver must be memory or postgres")
	}
	return nil
}

func storageBundle() autowire.Bundle {
	defaults := storage{Driver: "memory"}
	defaults.Retry.Times = 3
	return autowire.Bundle{Name: "storage", Options: []autowire.Option{
		autowire.Section("storage", defaults, func(s storage) autowire.Option {
			if s.Driver == "postgres" {
				return autowire.Service(NewPostgres, autowire.Arg("0", autowire.Literal(s.BaseURL)))
			}
			return autowire.Provide(NewMemory)
		}),
	}}
}

func TestSections(t *testing.T) {
	bundle := autowire.Use(storageBundle())
	equal(t, get[Store](t, boot(t, bundle)).Name(), "memory")

	t.Setenv("WL_DRIVER", "postgres")
	c := boot(t, bundle, autowire.Value(label("mirror"), autowire.Name("m")), toml(`
[storage]
driver = "%env(WL_DRIVER)%"
base_url = "50%%"
allowed_ips = ["::1"]
retry.pause = "1s"
mirrors = ["@m"]
contact = "@ops"`))
	equal(t, get[*Postgres](t, c).dsn, "50%")
	equal(t, fmt.Sprint(get[storage](t, c)), "{postgres 50% [::1] {3 1s} [mirror] @ops}")

	for content, words := range map[string]string{
		"storage.drivr = 'memory'":           `did you mean "driver"`,
		"storage.Driver = 'memory'":          `did you mean "driver"`,
		"storage.retry.time = 1":             `[storage].retry: unknown key "time"`,
		"storage.retry.times = '1'":          "must be a number, but is a string",
		"storage.retry = 1":                  "must be a table",
		"storage = 1":                        "must be a table",
		"storage.driver = 'oracle'":          "[storage]: driver must be memory or postgres",
		"storage.driver = '%env(WL_UNSET)%'": "WL_UNSET is not set",
		"storage.driver = '%db(driver)%'":    "decides the wiring",
		"[storag]":                           `did you mean "storage"`,
	} {
		mentions(t, newError(bundle, toml(content)), "1 problem\n", "config/services.toml:1: ", words)
	}
	mentions(t, getError[storage](boot(t, bundle, toml("storage.mirrors = ['@Memry']"))), "config/services.toml:1: ", `did you mean "Memory"`)
}

func TestBundles(t *testing.T) {
	built := 0
	base := func() autowire.Bundle {
		return autowire.Bundle{
			Name:  "base",
			Files: files("services.toml", "parameters = { dsn = 'bundle', page_size = 1 }\nbind.Store = 'Postgres'"),
			Options: []autowire.Option{
				discovered(NewPostgres, "dsn"), discovered(NewPager, "pageSize"),
				autowire.Provide(func(s Store) *Blog { built++; return &Blog{s} }),
			},
		}
	}
	devOnly := autowire.Bundle{Name: "debug", Environments: []string{"dev"}}
	all := autowire.Use(
		autowire.Bundle{Name: "a", Requires: []autowire.Bundle{base()}}, devOnly,
		autowire.Bundle{Name: "z", Options: []autowire.Option{autowire.Use(base())}},
	)
	loaded := func(c *autowire.Container) (list []string) {
		for _, b := range get[*autowire.Container](t, c).Bundles() {
			list = append(list, b.Name)
		}
		return list
	}
	c := boot(t, all, autowire.Environment("prod"))
	equal(t, fmt.Sprint(loaded(c)), "[base a z]")
	equal(t, len(get[[]*Blog](t, c)), 1)
	equal(t, built, 1)
	equal(t, get[*Blog](t, c).posts.Name(), "postgres(bundle)")

	c = boot(t, all, autowire.Environment("dev"), discovered(NewMemory), toml("parameters.dsn = 'app'\nbind.Store = 'Memory'"), autowire.Value(&Pager{9}))
	equal(t, fmt.Sprint(loaded(c)), "[base a debug z]")
	equal(t, get[*Postgres](t, c).dsn, "app")
	equal(t, get[*Blog](t, c).posts.Name(), "memory")
	equal(t, get[*Pager](t, c).size, 9)

	c = boot(t, autowire.Use(autowire.Bundle{Name: "view", Options: []autowire.Option{autowire.Provide(func() (*A, error) {
		return nil, errors.Join(errors.New("b.html:2: two"), errors.New("a.html:1: one"))
	})}}))
	equal(t, getError[*A](c).Error(), "2 problems\n\na.html:1: one\n\nb.html:2: two")

	withDSN := func(dsn string) autowire.Bundle {
		return autowire.Bundle{Name: "db", Options: []autowire.Option{autowire.Service(NewPostgres, autowire.Arg("0", dsn))}}
	}
	boot(t, autowire.Use(withDSN("a"), withDSN("a")))
	mentions(t, newError(autowire.Use(withDSN("a"), withDSN("b"))), "two different bundles")

	prod := autowire.Environment("prod")
	mentions(t, newError(prod, all, autowire.Use(autowire.Bundle{Name: "base"})), `two different bundles are named "base"`)
	mentions(t, newError(prod, autowire.Use(autowire.Bundle{Name: "a", Requires: []autowire.Bundle{devOnly}})), `requires "debug"`)
	mentions(t, newError(prod, all, toml("[debug]")), `not loaded in the environment "prod"`)
	mentions(t, newError(autowire.Use(autowire.Bundle{})), "cannot be the name of a bundle")
}
