package main_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestStalenessWithConfig(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.write(t, "main.go", textOf(t, "testdata/stale/main.go"))
	m.write(t, "config/routes.toml", `show = { path = "/", controller = "shop.Page:Show" }`)
	const shop = "internal/shop/shop.go"
	m.write(t, shop, `package shop
type (Page struct{}; Store struct{})
func NewPage() *Page { return nil }
func NewStore(size, limit int) *Store { return nil }
func NewID() string { return "" }
func (*Page) Show(year, month int) {}
func (*Store) Find(id int) {}
// end`)
	args := []string{"-config", "config", "./internal/..."}
	catalog := m.mustGenerate(t, ".", args...)
	m.mustGo(t, ".", "build", "-o", "app.exe")
	for want, e := range map[string]edit{
		"shop.go:4: the catalog is stale: the signature or the directives of shop.NewStore":  {shop, "size, limit", "limit, size"},
		"shop.go:6: the catalog is stale: the signature or the directives of shop.Page.Show": {shop, "year, month", "month, year"},
		"of shop.NewPage have changed":        {shop, "NewPage() *Page", "NewPage() *Store"},
		"of shop.NewID have changed":          {shop, `NewID() string { return "" }`, "NewID() *Page { return nil }"},
		"shop.NewOther is new":                {shop, "// end", "func NewOther() *Page { return nil }"},
		"shop.Page.List is new":               {shop, "// end", "func (*Page) List(page int) {}"},
		"shop.Store.Find is new, or has":      {shop, "func (*Store)", "//wireloom:route GET /find\nfunc (*Store)"},
		"generate -config config ./internal/": {shop, "// end", "//wireloom:struct\ntype Both struct{ Page *Page }"},
	} {
		t.Run(want, func(t *testing.T) {
			e.apply(t, m)
			if got := m.exec(t, ".", []string{"APP_ENV=test"}, m.path("app.exe")); !strings.Contains(got.stdout, want) {
				t.Errorf("got %+v", got)
			}
			defer m.write(t, "wireloom_gen.go", catalog)
			m.mustGenerate(t, ".", args...)
			if got := m.exec(t, ".", []string{"APP_ENV=test"}, m.path("app.exe")); got != (outcome{}) {
				t.Errorf("the old program reports what generating cannot cure: %+v", got)
			}
		})
	}
	edit{shop, "Find(id int) {}", "Find(key int) {}\n// Save saves.\nfunc (*Store) Save(id int) {}"}.apply(t, m)
	if got := m.exec(t, ".", []string{"APP_ENV=test"}, m.path("app.exe")); got != (outcome{}) || m.mustGenerate(t, ".", args...) != catalog {
		t.Errorf("the methods of a service that no file names have a say: %+v", got)
	}
}

// The application has 40 packages of 5 services with 8 methods each. One of each five is a controller.
func TestALargeCatalogIsShort(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.write(t, "main.go", textOf(t, "testdata/stale/main.go"))
	var routes string
	for p := range 40 {
		source := fmt.Sprintln("package", fmt.Sprint("p", p))
		for s := range 5 {
			source += fmt.Sprintf("type S%d struct{}\nfunc NewS%[1]d(size, limit int) *S%[1]d { return nil }\n", s)
			for method := range 8 {
				source += fmt.Sprintf("// M%d does it.\nfunc (*S%d) M%[1]d(id int) {}\n", method, s)
			}
		}
		m.write(t, fmt.Sprintf("internal/p%d/p.go", p), source)
		routes += fmt.Sprintf("r%d = { path = '/%[1]d/{id}', controller = 'p%[1]d.S0:M0' }\n", p)
	}
	m.write(t, "config/routes.toml", routes)
	catalog := m.mustGenerate(t, ".", "-config", "config", "./internal/...")
	if entries, lines := strings.Count(catalog, "{Func: "), strings.Count(catalog, "\n"); entries != 200 || lines > 1000 {
		t.Errorf("%d constructors take %d lines", entries, lines)
	} else {
		t.Logf("%d lines", lines)
	}
}

func TestEachProgramLinksOnlyWhatItLists(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	for _, name := range []string{"shared", "web", "batch"} {
		m.write(t, "internal/"+name+"/shop.go", strings.Replace(shopSource, "shop", name, 1))
	}
	for program, other := range map[string]string{"web": "batch", "batch": "web"} {
		dir := "cmd/" + program
		m.write(t, dir+"/main.go", textOf(t, "testdata/stale/main.go"))
		m.mustGenerate(t, dir, "../../internal/shared", "../../internal/"+program+"/...")
		m.mustGo(t, dir, "build", "-o", "app.exe")
		linked := textOf(t, m.path(dir+"/app.exe"))
		if !strings.Contains(linked, "internal/shared.New") || !strings.Contains(linked, "internal/"+program+".New") || strings.Contains(linked, "internal/"+other) {
			t.Errorf("%s links the wrong packages", program)
		}
		t.Run(program, func(t *testing.T) {
			edit{"internal/" + other + "/more.go", "", "package " + other + "\nfunc NewMore() *Shop { return nil }"}.apply(t, m)
			if got := m.exec(t, dir, []string{"APP_ENV=test"}, m.path(dir+"/app.exe")); got != (outcome{}) {
				t.Errorf("the other program's package makes it stale: %+v", got)
			}
		})
	}
}

func TestCheckAcceptsACatalogOfFormat1(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.add(t, "../../discovery/testdata/v1", ".")
	const old = "github.com/wireloom/wireloom/discovery/testdata/v1"
	for _, file := range []string{"wireloom_gen.go", "shop/shop.go"} {
		m.write(t, file, strings.ReplaceAll(textOf(t, m.path(file)), old, "example.com/cases"))
	}
	edit{"shop/more.go", "", "package shop\ntype (A struct{}; B struct{})\nfunc NewPair() (*A, *B) { return nil, nil }\n// Len counts.\nfunc (A) Len() int { return 0 }"}.apply(t, m)
	if got := m.generate(t, ".", "-check", "./admin/...", "./shop"); got.code != 0 {
		t.Errorf("an upgrade has made it stale: %s", got.stderr)
	}
	edit{"shop/shop.go", "year, month", "month, year"}.apply(t, m)
	if got := m.generate(t, ".", "-check", "./admin/...", "./shop"); got.code != 1 {
		t.Error("swapped parameters pass")
	}
}
