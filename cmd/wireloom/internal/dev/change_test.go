package dev

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestWhatAFileNeeds(t *testing.T) {
	base := t.TempDir()
	root, own := filepath.Join(base, "shop"), &listedModule{Main: true}
	p := project{root: root}.with([]listedPackage{
		{Dir: root, Module: own, EmbedPatterns: []string{"static", "all:_dist", "sql/*.sql"}},
		{Dir: filepath.Join(base, "lib"), Module: &listedModule{Replace: &listedModule{}, GoMod: filepath.Join(base, "lib", "go.mod")}},
		{Dir: filepath.Join(base, "cached"), Module: &listedModule{Version: "v1.0.0"}},
	})
	for want, names := range map[steps]string{
		list | generate | build: "go.mod go.sum ../lib/go.mod",
		build:                   "main.go a/b/c.go c.h static/a/b.png _dist/.a/b sql/1.sql ../lib/lib.go",
		start:                   ".env .env.dev.local config/routes.toml config/a.json templates/mail.txt a/page.html translations/de.toml",
		reload:                  "public/site.css",
		0: "main_test.go _old.go .main.go main.go~ .#main.go static/.DS_Store static/a.png~ config/.routes.toml.swp sql/a/1.sql sql/notes shop.db data.json " +
			"log/dev.log .git/config/a node_modules/a/b.js a/testdata/b.go ../lib/a.toml ../lib/unused/a.go ../cached/a.go ../shop2/main.go",
	} {
		for name := range strings.FieldsSeq(names) {
			if got := p.need(filepath.Join(root, name)); got != want {
				t.Errorf("%s needs %05b, want %05b", name, got, want)
			}
		}
	}
}

func TestWhatAnEditOfSourceNeeds(t *testing.T) {
	const source = "package a\n\nimport \"io\"\n\n// New is one.\nfunc New(a, b int) io.Reader { return nil }\n"
	p := project{root: t.TempDir()}
	name := filepath.Join(p.root, "a.go")
	saved := func(text string, old file) file {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		f, _ := readFile(name, old)
		return f
	}
	for _, c := range []struct {
		from, to string
		want     steps
	}{
		{"nil", "nil", 0},
		{"nil", "lin", build},
		{"nil }", "nil", build},
		{"a, b", "b, a", generate | build},
		{"is one", "is two", generate | build},
		{`"io"`, `("io"; "os")`, list | generate | build},
		{"// New", "//go:embed x\nvar x string\n// New", list | generate | build},
	} {
		old := saved(source, file{})
		if got := p.needFor(name, old, saved(strings.Replace(source, c.from, c.to, 1), old)); got != c.want {
			t.Errorf("%q to %q needs %05b, want %05b", c.from, c.to, got, c.want)
		}
	}
}

func TestWhichConfigurationCallsForACatalog(t *testing.T) {
	with := func(text string) snapshot {
		return snapshot{"catalog": {config: []string{"config"}}, filepath.Join("config", "a.toml"): {methods: methodsIn([]byte(text))}}
	}
	const first = "a.controller = 'blog.Posts:List'\n"
	var named namedMethods
	named.generated(with(first))
	named.booted(with(first))
	for text, want := range map[string]bool{
		"": false,
		first + "b.controller = 'blog.Posts:Show'":         false,
		first + "url = 'http://localhost:80/a'":            false,
		first + "b.controller = 'blog.Tags:List'":          true,
		first + "kernel.workers = ['queue:Run']":           true,
		first + "services.mail.calls = [{method = 'Use'}]": true,
	} {
		if got := named.lacking(with(text)); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
	if !named.changed(with("")) || named.changed(with(first)) {
		t.Error("it cannot tell whether the same methods are named")
	}
}

func TestWhichLinesGenerate(t *testing.T) {
	for line, want := range map[string]bool{
		"go tool wireloom generate ./...":                        true,
		"wireloom generate ./...":                                true,
		"go run example.com/wireloom/cmd/wireloom@v1 generate .": true,
		"go tool sqlc generate":                                  false,
		"go tool wireloom routes lint routes.toml":               false,
	} {
		if got := regexp.MustCompile(generateLine).MatchString("//go:generate " + line); got != want {
			t.Errorf("%s: got %v", line, got)
		}
	}
}

func TestGOFLAGSAreKept(t *testing.T) {
	if got := buildFlags("-race --tags=a,b '-ldflags=-X main.v=1' -buildvcs"); !slices.Equal(got, []string{"-tags=a,b,wireloom_dev"}) {
		t.Errorf("got %q", got)
	}
}

func TestACrashIsShownWithoutTheLogBeforeIt(t *testing.T) {
	log, crash := strings.Repeat("INFO request\n", 100), "panic: lost\n"+strings.Repeat("a frame\n", 30)
	if got := lastWords(log + crash); got != crash {
		t.Errorf("got %q", got)
	}
	if got := lastWords(log + "no database"); !strings.HasSuffix(got, "request\nno database") || len(got) > len(log)/2 {
		t.Errorf("got %q", got)
	}
}
