package autowire_test

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/wireloom/wireloom/autowire"
)

var update = flag.Bool("update", false, "rewrite the golden files")

type Blogg struct{}

func NewBlogg() *Blogg { return &Blogg{} }

type Files struct{}

func NewFiles() *Files         { return &Files{} }
func (*Files) Name() []byte    { return nil }
func NewMemoryValue() Memory   { return Memory{} }
func NewReport(Memory) *Report { return &Report{} }

type Report struct{}

func NewBroken() (*Memory, error) { return nil, errors.New("connection refused") }

func NewPanicking() *Memory {
	var stores []*Memory
	return stores[0]
}

func NewTwo() (*A, bool) { return nil, false }
func NewNothing() error  { return nil }

func TestReports(t *testing.T) {
	site := autowire.Options(autowire.Provide(NewSite), discovered(NewBlog, "posts"))
	ambiguous := autowire.Options(site, discovered(NewMemory), discovered(NewPostgres, "dsn"), toml(""))
	parameter := autowire.Options(discovered(NewPager, "pageSize"), autowire.Provide(NewPager), autowire.Param("page_sise", 1))
	for name, err := range map[string]error{
		"missing":          newError(autowire.Provide(NewSite, NewBlogg)),
		"no_implementer":   newError(site, autowire.Provide(NewFiles, NewMemoryValue)),
		"ambiguous":        newError(ambiguous),
		"cycle":            newError(autowire.Provide(NewC, NewB, NewA)),
		"pointer":          newError(autowire.Provide(NewReport, NewMemory)),
		"parameter":        newError(parameter),
		"unnamed":          newError(autowire.Provide(NewPager)),
		"wrong_value":      newError(parameter, toml("[parameters]\npage_size = 'many'")),
		"failure":          getError[*Site](boot(t, site, discovered(NewBroken))),
		"panic":            getError[*Site](boot(t, site, discovered(NewPanicking))),
		"not_constructors": newError(autowire.Provide(NewTwo, NewNothing, nil, NewMemory()), autowire.Decorate(NewBlog)),
		"bindings":         newError(autowire.Provide(NewMemory), autowire.Bind[Store, Memory](), autowire.Bind[error, *failure]()),
		"all_in_one_run":   newError(ambiguous, parameter, autowire.Provide(NewA, NewB, NewC), autowire.Alias("a", "Sight")),
	} {
		t.Run(name, func(t *testing.T) {
			if err == nil {
				t.Fatal("no error")
			}
			path := filepath.Join("testdata", name+".golden")
			if *update {
				equal(t, os.WriteFile(path, []byte(err.Error()+"\n"), 0o644), nil)
			}
			want, readErr := os.ReadFile(path)
			equal(t, readErr, nil)
			equal(t, err.Error()+"\n", string(want))
		})
	}
}
