package main_test

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// hundredPackages returns a module whose packages each have 5 files, with a
// service of 5 actions in each, and import the package before them.
func hundredPackages(b *testing.B) userModule {
	m := newUserModule(b)
	m.write(b, "main.go", textOf(b, "testdata/stale/main.go"))
	for p := range 100 {
		for f := range 5 {
			imports, param := "", ""
			if p > 0 {
				imports, param = fmt.Sprintf(`"example.com/cases/internal/p%d"`, p-1), fmt.Sprintf("next *p%d.S%d, ", p-1, f)
			}
			source := fmt.Sprintf("package p%d\nimport (\"context\"; \"database/sql\"; \"net/http\"; %s)\n", p, imports) +
				fmt.Sprintf("type S%d struct{ db *sql.DB }\nfunc NewS%[1]d(%sdb *sql.DB, size int) *S%[1]d { return &S%[1]d{db} }\n", f, param)
			for a := range 5 {
				source += fmt.Sprintf("// Action%d answers.\nfunc (s *S%d) Action%[1]d(ctx context.Context, r *http.Request, id int) error {\n", a, f) +
					strings.Repeat("\tif err := s.db.PingContext(ctx); err != nil {\n\t\treturn err\n\t}\n", 5) + "\treturn nil\n}\n"
			}
			m.write(b, fmt.Sprintf("internal/p%d/s%d.go", p, f), source)
		}
	}
	if got := strings.Count(m.mustGenerate(b, ".", "./internal/..."), "Func:"); got != 500 {
		b.Fatalf("the catalog has %d constructors, want 500", got)
	}
	return m
}

// BenchmarkGenerate reports, as x-go-list, the time of generate over that of
// `go list -export` on the same packages with a warm cache.
func BenchmarkGenerate(b *testing.B) {
	m := hundredPackages(b)
	m.mustGo(b, ".", "list", "-export", "./internal/...")
	var list, generate time.Duration
	for b.Loop() {
		start := time.Now()
		m.mustGo(b, ".", "list", "-export", "./internal/...")
		list += time.Since(start)
		start = time.Now()
		m.mustGenerate(b, ".", "./internal/...")
		generate += time.Since(start)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(generate.Seconds()*1000/float64(b.N), "ms/generate")
	b.ReportMetric(float64(generate)/float64(list), "x-go-list")
}

// BenchmarkStaleCheck reports what the check adds to a process, as the
// difference between starting in test and in prod.
func BenchmarkStaleCheck(b *testing.B) {
	m := hundredPackages(b)
	m.mustGo(b, ".", "build", "-o", "app.exe")
	took := map[string]time.Duration{}
	for b.Loop() {
		for _, environment := range []string{"prod", "test"} {
			start := time.Now()
			if got := m.exec(b, ".", []string{"APP_ENV=" + environment}, m.path("app.exe")); got.code != 0 {
				b.Fatalf("%+v", got)
			}
			took[environment] += time.Since(start)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric((took["test"]-took["prod"]).Seconds()*1000/float64(b.N), "ms/check")
}
