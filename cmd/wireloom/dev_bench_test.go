//go:build unix

package main_test

import (
	"crypto/rand"
	"regexp"
	"slices"
	"testing"
	"time"
)

// BenchmarkDev reports median times from a save in a new application to the
// answer that shows it. Each edit of Go source is also made in a second copy, where
// `go build` is timed. No text is used twice, so neither finds it in the cache.
func BenchmarkDev(b *testing.B) {
	s, plain := startDev(b, newScaffold(b), "."), newScaffold(b)
	s.addRoute("moving", "/MARK", "home.Controller:Index")
	s.edit("templates/home.html", "<h1>", "<h1>MARK")
	const greeter, controller = "internal/english/english.go", "internal/home/home.go"
	for _, m := range []userModule{s.userModule, plain} {
		m.write(b, greeter, regexp.MustCompile("Welcome").ReplaceAllString(textOf(b, m.path(greeter)), "MARK"))
		m.write(b, controller, regexp.MustCompile(`Greet\(\)\}\)\n\}`).ReplaceAllString(textOf(b, m.path(controller)),
			"Greet() + \"MARK\"})\n}\n\nfunc (c *Controller) MARK(id int) int { return id }"))
	}
	s.expect("/MARK", "^200")
	plain.mustGo(b, ".", "build", "-o", "shop.exe")

	samples := map[string][]float64{}
	timed := func(m userModule, file string, then func(mark string)) float64 {
		mark, start := "MARK"+rand.Text(), time.Now()
		m.write(b, file, regexp.MustCompile(`MARK\w*`).ReplaceAllString(textOf(b, m.path(file)), mark))
		then(mark)
		return time.Since(start).Seconds()
	}
	shown := func(mark string) { s.expect("/", "^200 .*"+mark) }
	for b.Loop() {
		samples["s/route"] = append(samples["s/route"], timed(s.userModule, "config/routes.toml", func(mark string) { s.expect("/"+mark, "^200") }))
		samples["s/template"] = append(samples["s/template"], timed(s.userModule, "templates/home.html", shown))
		for name, file := range map[string]string{"body": greeter, "action": controller} {
			build := timed(plain, file, func(string) { plain.mustGo(b, ".", "build", "-o", "shop.exe") })
			samples["s/go-build"] = append(samples["s/go-build"], build)
			samples[name+"-x-go-build"] = append(samples[name+"-x-go-build"], timed(s.userModule, file, shown)/build)
		}
	}
	b.ReportMetric(0, "ns/op")
	for unit, values := range samples {
		slices.Sort(values)
		b.ReportMetric(values[len(values)/2], unit)
	}
}
