package main

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// An application is a generated module. Each service needs the one before it
// and two earlier ones, so the last one reaches them all.
type application struct {
	dir                  string
	packages, perPackage int
	interfaces           bool // every third service is asked for by an interface
}

func (a application) size() int { return a.packages * a.perPackage }

func (a application) abstract(i int) bool { return a.interfaces && i%3 == 1 }

// name returns a name of service i, as the package from sees it.
func (a application) name(prefix string, i, from int) string {
	if i/a.perPackage == from {
		return fmt.Sprint(prefix, i)
	}
	return fmt.Sprintf("p%d.%s%d", i/a.perPackage, prefix, i)
}

// wanted returns the type by which service i is asked for.
func (a application) wanted(i, from int) string {
	if a.abstract(i) {
		return a.name("I", i, from)
	}
	return "*" + a.name("S", i, from)
}

func imports(packages map[int]bool) string {
	var b strings.Builder
	for _, p := range slices.Sorted(maps.Keys(packages)) {
		fmt.Fprintf(&b, "import \"app/internal/p%d\"\n", p)
	}
	return b.String()
}

func (a application) source(p int, random *rand.Rand) string {
	var b strings.Builder
	used := map[int]bool{}
	for i := p * a.perPackage; i < (p+1)*a.perPackage; i++ {
		var params []string
		sum := fmt.Sprint(i)
		for k := range min(i, 3) {
			need := i - 1
			if k > 0 {
				need = random.IntN(i)
			}
			used[need/a.perPackage] = true
			params = append(params, fmt.Sprintf("d%d %s", k, a.wanted(need, p)))
			sum += fmt.Sprintf(" + d%d.Sum%d(%d)", k, need, 2*k+1)
		}
		fmt.Fprintf(&b, "type S%[1]d struct{ sum int }\nfunc NewS%[1]d(%s) *S%[1]d { return &S%[1]d{%[3]s} }\nfunc (s *S%[1]d) Sum%[1]d(times int) int { return s.sum * times }\n",
			i, strings.Join(params, ", "), sum)
		if a.abstract(i) {
			fmt.Fprintf(&b, "type I%[1]d interface{ Sum%[1]d(times int) int }\n", i)
		}
	}
	delete(used, p)
	return fmt.Sprintf("package p%d\n%s%s", p, imports(used), &b)
}

const mainSource = `package main

import (
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"time"

	"go.uber.org/dig"
	"go.uber.org/fx"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/discovery"
)

%s
type provider struct{ constructor, as any }

var providers = []provider{
%s}

func boot[T any](library string, sum func(T, int) int) (answer int) {
	take := func(root T) { answer = sum(root, 1) }
	switch library {
	case "Wireloom":
		c, err := autowire.New(discovery.Register(Catalog))
		check(err)
		root, err := autowire.Get[T](c)
		check(err)
		take(root)
	case "fx":
		var constructors []any
		for _, p := range providers {
			if p.as != nil {
				p.constructor = fx.Annotate(p.constructor, fx.As(p.as))
			}
			constructors = append(constructors, p.constructor)
		}
		check(fx.New(fx.NopLogger, fx.Provide(constructors...), fx.Invoke(take)).Err())
	case "dig":
		c := dig.New(dig.DeferAcyclicVerification())
		for _, p := range providers {
			if p.as != nil {
				check(c.Provide(p.constructor, dig.As(p.as)))
			} else {
				check(c.Provide(p.constructor))
			}
		}
		check(c.Invoke(take))
	}
	return answer
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func main() {
	var before, after runtime.MemStats
	var answer int
	runtime.ReadMemStats(&before)
	began := time.Now()
	if os.Args[2] == "all" {
		answer = boot(os.Args[1], %s)
	} else {
		answer = boot(os.Args[1], %s)
	}
	elapsed := time.Since(began)
	runtime.ReadMemStats(&after)
	check(json.NewEncoder(os.Stdout).Encode(map[string]any{
		"Nanoseconds": elapsed, "Answer": fmt.Sprint(answer),
		"Allocations": after.Mallocs - before.Mallocs, "Bytes": after.TotalAlloc - before.TotalAlloc,
	}))
}
`

func (a application) main() string {
	var providers strings.Builder
	used := map[int]bool{}
	for i := range a.size() {
		as := "nil"
		if used[i/a.perPackage] = true; a.abstract(i) {
			as = "new(" + a.name("I", i, -1) + ")"
		}
		fmt.Fprintf(&providers, "\t{%s, %s},\n", a.name("NewS", i, -1), as)
	}
	root := func(i int) string { return fmt.Sprintf("(%s).Sum%d", a.wanted(i, -1), i) }
	return fmt.Sprintf(mainSource, imports(used), &providers, root(a.size()-1), root(a.size()/10-1))
}

// build writes the module with this module's requirements, generates its
// catalog and compiles it.
func (a application) build(tool string) error {
	mod, modErr := os.ReadFile("go.mod")
	sum, sumErr := os.ReadFile("go.sum")
	checkout, absErr := filepath.Abs("../..")
	if err := errors.Join(modErr, sumErr, absErr); err != nil {
		return fmt.Errorf("run this in examples/benchmarks: %w", err)
	}
	files := map[string]string{"go.mod": string(mod), "go.sum": string(sum), "main.go": a.main()}
	random := rand.New(rand.NewPCG(1, 2))
	for p := range a.packages {
		files[fmt.Sprintf("internal/p%d/services.go", p)] = a.source(p, random)
	}
	for name, content := range files {
		path := filepath.Join(a.dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			return err
		}
	}
	for _, step := range [][]string{
		{"go", "mod", "edit", "-module", "app", "-replace", "github.com/wireloom/wireloom=" + checkout},
		{tool, "generate", "./internal/..."},
		{"go", "build", "-o", "app", "."},
	} {
		if _, err := command(a.dir, step[0], step[1:]...); err != nil {
			return err
		}
	}
	return nil
}
