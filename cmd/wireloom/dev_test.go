//go:build unix

package main_test

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

func TestDevTakesOnlyTheStepsThatASaveNeeds(t *testing.T) {
	t.Parallel()
	s := startDev(t, newScaffold(t), ".")
	s.expectAfter("env list generate build", "/", "^200 .*Welcome to shop")
	s.expect("/_profiler", "^200")

	s.edit("templates/home.html", "<h1>", "<h1>Well: ")
	s.expectAfter("", "/", "Well: Welcome")
	s.addRoute("again", "/again", "home.Controller:Index")
	s.expectAfter("", "/again", "^200")
	s.save(".env", "NAME=the zoo\n")
	s.edit("config/services.toml", `"shop"`, `"%env(NAME)%"`)
	s.expectAfter("", "/", "Welcome to the zoo")
	s.save(".env", "NAME=the park\n")
	s.expectAfter("", "/", "Welcome to the park")

	s.edit("internal/english/english.go", "Welcome to", "This is")
	s.expectAfter("build", "/", "This is the park")

	// A new folder, whose controller has no methods in the catalog until a route names it.
	s.save("internal/hello/hello.go", textOf(t, "testdata/new/hello.go")+"\nfunc (c *Controller) Shout(word string) string { return word + `!` }\n")
	s.expect("/_profiler", "hello.Controller")
	s.goCalls()
	s.addRoute("hello", "/hello/{name}", "hello.Controller:Shw")
	s.expect("/", `^500 .*config/routes.toml:\d+: .*did you mean "Show"`)
	s.edit("config/routes.toml", "Shw", "Show")
	s.expect("/hello/Ada", "^200 This is the park, Ada!$")
	s.goCalls()
	s.addRoute("shout", "/shout/{word}", "hello.Controller:Shout")
	s.expect("/shout/hey", "^200 hey!$")
	if lines := strings.Split(s.log(), "wireloom dev: "); !strings.HasPrefix(lines[len(lines)-1], "started in") {
		t.Errorf("another method of the controller took: %s", lines[len(lines)-1])
	}
	s.eventually("the catalog on disk follows", func() bool {
		return s.generate(t, ".", "-check", "-config", "config", "./internal/...").code == 0
	})
	s.expectAfter("generate", "/shout/hey", "^200 hey!$")

	starts := strings.Count(s.log(), "listening on "+s.base)
	s.save("internal/hello/hello_test.go", textOf(t, "testdata/new/hello_test.go"))
	s.save("shop.db", "what the application writes")
	s.edit("main.go", "package main", "package main")
	s.edit("public/site.css", "body {", "body { zoom: 2;")
	s.eventually("pages reload", func() bool { return strings.Contains(s.log(), "reloaded in") })
	s.expectAfter("", "/assets/site.css", "zoom: 2")
	if now := strings.Count(s.log(), "listening on "+s.base); now != starts || starts == 0 {
		t.Errorf("the application had started %d times, and now has %d times", starts, now)
	}
	s.mustGo(t, ".", "test", "./internal/hello")
}

func TestDevShowsEachMistakeAndRecovers(t *testing.T) {
	t.Parallel()
	m := newScaffold(t)
	const greeter = "internal/english/english.go"
	m.write(t, greeter, textOf(t, m.path(greeter))+"oops")
	must(t, os.Remove(m.path("wireloom_gen.go")))
	s := startDev(t, m, ".")
	s.expect("/", `^500 .*english.go:\d+`)
	s.edit(greeter, "oops", "")
	s.expect("/", "^200")

	for _, c := range []struct{ file, from, to, want string }{
		{greeter, "g.siteName", "g.name", `The build failed.*internal/english/english.go:11:\d+: g.name undefined`},
		{greeter, "Greet()", "Hail()", `did not start.*home.NewController needs greeter home.Greeter`},
		{greeter, "{ return &Greeter", `{ go panic("lost"); return &Greeter`, `exit status 2.*panic: lost`},
		{"config/routes.toml", "[home]", "[home", `config/routes.toml:5`},
		{"templates/home.html", "{{.Greeting}}", "{{.Greeting}", `templates/home.html:4`},
		{"go.mod", "module ", "modul ", `go.mod:1: unknown directive`},
	} {
		s.edit(c.file, c.from, c.to)
		lines := strings.Split(strings.TrimSpace(s.expect("/", "^500 .*"+c.want)), "\n")
		if last := lines[len(lines)-1]; !strings.Contains(s.log(), last) {
			t.Errorf("the terminal does not show %q", last)
		}
		s.edit(c.file, c.to, c.from)
		s.expect("/", "^200")
	}

	s.edit("templates/home.html", "{{.Greeting}}", "{{.Greting}}")
	if page := s.expect("/", "^500 .*Greting"); strings.Contains(page, "<header>") {
		t.Errorf("half of the page was sent:\n%s", page)
	}
	s.edit("templates/home.html", "{{.Greting}}", "{{.Greeting}}")

	// Saves that come while it builds, and a folder that moves.
	for i := range 10 {
		s.write(t, "internal/english/count.go", fmt.Sprintf("package english\nconst count = `%d`\n", i))
		time.Sleep(time.Duration(i) * 20 * time.Millisecond)
	}
	s.edit(greeter, "g.siteName", "count")
	s.expect("/", "Welcome to 9")
	s.edit("main_test.go", "internal/english", "internal/languages/english")
	must(t, os.Mkdir(s.path("internal/languages"), 0o777))
	must(t, os.Rename(s.path("internal/english"), s.path("internal/languages/english")))
	s.expect("/_profiler", "internal/languages/english")
	s.edit("internal/languages/english/count.go", "9", "the end")
	s.expect("/", "Welcome to the end")
}

// The application embeds its configuration and its page, as `wireloom new` once wrote it.
func TestDevBuildsWhatIsEmbeddedAndHonoursTheGenerateLine(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.add(t, "testdata/dev/embedded", ".")
	m.mustGo(t, ".", "mod", "edit", "-require=example.com/words@v0.0.0", "-replace=example.com/words=../words")
	m.write(t, "../words/go.mod", "module example.com/words\n")
	m.write(t, "../words/words.go", "//go:build polite\n\npackage words\nconst Greeting = `Hello`\n")
	s := startDev(t, m, "cmd/site", "GOFLAGS=-tags=polite")
	s.expectAfter("env list generate list build", "/", "^200 Hello: first$")

	s.edit("internal/pages/texts/1.text", "first", "one")
	s.expectAfter("build", "/", "^200 Hello: one$")
	s.save("internal/pages/texts/more/2.text", "two")
	s.expectAfter("build", "/", "^200 Hello: one two$")
	s.edit("cmd/site/config/routes.toml", `"/"`, `"/moved"`)
	s.expectAfter("build", "/moved", "^200")
	s.edit("../words/words.go", "Hello", "Goodbye")
	s.expect("/moved", "^200 Goodbye")
}

func TestDevLeavesNoProcessBehind(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.add(t, "testdata/dev/plain", ".")
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGKILL} {
		s := startDev(t, m, ".")
		// The application and a child of its own each hold a connection for as long as they live.
		lifeline, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		defer lifeline.Close()
		s.expectAfter("env list build", "/hold?addr="+lifeline.Addr().String(), "^200")
		held, err := lifeline.Accept()
		must(t, err)
		defer held.Close()

		must(t, s.cmd.Process.Signal(signal))
		err = s.cmd.Wait()
		if left, _ := os.ReadDir(s.record("tmp")); signal != syscall.SIGKILL && (err != nil || len(left) > 0 || !strings.Contains(s.log(), "closed in good order")) {
			t.Errorf("after %v: %v, and the temporary files %v", signal, err, left)
		}
		must(t, held.SetDeadline(time.Now().Add(time.Minute)))
		if _, err := held.Read(make([]byte, 1)); os.IsTimeout(err) {
			t.Errorf("after %v, a process is left", signal)
		}
	}
}

func TestDevRestartsUnderLoadAndAfterACrash(t *testing.T) {
	t.Parallel()
	m := newUserModule(t)
	m.add(t, "testdata/dev/plain", ".")
	s := startDev(t, m, ".")
	stream, err := http.Get(s.base + "/stream")
	must(t, err)
	defer stream.Body.Close()
	if line, err := bufio.NewReader(stream.Body).ReadString('\n'); line != "open\n" {
		t.Fatalf("the stream begins with %q, %v", line, err)
	}
	load, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	for range 3 {
		clients.Go(func() {
			for load.Err() == nil {
				response, err := http.Post(s.base+"/word", "text/plain", strings.NewReader("a POST cannot be sent again"))
				if err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusOK {
					t.Errorf("during a restart: %v, %v", response, err)
					return
				}
			}
		})
	}
	for i := range 5 {
		s.save(".env", fmt.Sprintf("WORD=%d\n", i))
		s.expect("/word", fmt.Sprintf("^200 %d$", i))
	}
	stop()
	clients.Wait()
	if got := strings.Count(s.log(), "closed in good order"); got != 5 {
		t.Errorf("%d of 5 applications were stopped in good order", got)
	}

	if got := s.get("/crash"); !regexp.MustCompile(`(?s)^500 The application has stopped \(exit status 3\).*last words`).MatchString(got) {
		t.Errorf("the request that crashed it got %s", got)
	}
	s.edit(".env", "WORD", "WORD")
	s.expect("/word", "^200 4$")
}

func TestDevCommandLine(t *testing.T) {
	t.Parallel()
	m := emptyFolder(t)
	m.write(t, "app/go.mod", "module example.com/app\n")
	m.write(t, "app/app.go", "package app\n")
	m.write(t, "app/cmd/site/main.go", "package main\n")
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer taken.Close()
	for _, c := range []struct {
		code            int
		dir, args, want string
	}{
		{0, ".", "-h", "default 127.0.0.1:8080"},
		{2, ".", "shop", `unexpected "shop"`},
		{2, ".", "-addr 8080", "HOST:PORT"},
		{1, ".", "-addr 127.0.0.1:0", "in no Go module"},
		{1, "app", "-addr 127.0.0.1:0", "no package main.*cd cmd/site"},
		{1, "app/cmd/site", "-addr " + taken.Addr().String(), "in use.*another address with -addr"},
	} {
		got := m.exec(t, c.dir, nil, m.tool, append([]string{"dev"}, strings.Fields(c.args)...)...)
		if got.code != c.code || !regexp.MustCompile("(?s)"+c.want).MatchString(got.stdout+got.stderr) {
			t.Errorf("wireloom dev %s: %+v, want code %d and %s", c.args, got, c.code, c.want)
		}
	}
}
