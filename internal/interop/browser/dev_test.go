//go:build unix

package browser_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// devProject is a new application under `wireloom dev`.
type devProject struct {
	t         *testing.T
	dir, base string
}

func newDevProject(t *testing.T) devProject {
	parent := t.TempDir()
	p, tool, logFile := devProject{t: t, dir: filepath.Join(parent, "shop")}, filepath.Join(parent, "wireloom"), filepath.Join(parent, "log")
	for _, cmd := range []*exec.Cmd{
		exec.Command("go", "build", "-C", "../../..", "-buildvcs=false", "-o", tool, "./cmd/wireloom"),
		exec.Command(tool, "new", "-replace", "../../..", p.dir),
	} {
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", cmd, err, out)
		}
	}
	log, err := os.Create(logFile)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	dev := exec.Command(tool, "dev", "-addr", "127.0.0.1:0")
	dev.Dir, dev.Stderr = p.dir, log
	if err := dev.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = dev.Process.Signal(syscall.SIGTERM) // Wait tells
		if err := dev.Wait(); err != nil || t.Failed() {
			t.Errorf("wireloom dev ended with %v, and said:\n%s", err, p.read("../log"))
		}
	})
	for limit := time.Now().Add(time.Minute); p.base == ""; time.Sleep(10 * time.Millisecond) {
		if p.base = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(p.read("../log")); time.Now().After(limit) {
			t.Fatal("it does not serve")
		}
	}
	return p
}

func (p devProject) read(name string) string {
	p.t.Helper()
	data, err := os.ReadFile(filepath.Join(p.dir, name))
	if err != nil {
		p.t.Fatal(err)
	}
	return string(data)
}

func (p devProject) edit(name, from, to string) {
	p.t.Helper()
	text := p.read(name)
	if !strings.Contains(text, from) {
		p.t.Fatalf("%s does not hold %q", name, from)
	}
	if err := os.WriteFile(filepath.Join(p.dir, name), []byte(strings.Replace(text, from, to, 1)), 0o666); err != nil {
		p.t.Fatal(err)
	}
}

// comesToShow waits, without touching the tab, for a page that has loaded and holds a text.
func comesToShow(b *tab, want string) {
	b.t.Helper()
	for shown := ""; !strings.Contains(shown, want); time.Sleep(20 * time.Millisecond) {
		if b.ctx.Err() != nil {
			b.t.Fatalf("the page never showed %q, but:\n%s", want, shown)
		}
		// It fails while one page gives way to the next.
		if text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](`document.readyState == "complete" ? document.body.innerText : ""`)); err == nil {
			shown = text
		}
	}
}

func TestAnOpenPageFollowsAnEditAnErrorAndTheRecovery(t *testing.T) {
	findChromium(t)
	p := newDevProject(t)
	b := newTab(t)
	const greeter = "internal/english/english.go"
	b.load(chromedp.Navigate(p.base))
	comesToShow(b, "Welcome to shop")
	b.screenshot("dev-first-page")

	p.edit("templates/home.html", "Your application", "The shop")
	comesToShow(b, "The shop is running")

	p.edit(greeter, `"Welcome to " + g.siteName`, `"<i>Hello</i> from " + 1`)
	comesToShow(b, `"<i>Hello</i> from " + 1`)
	if got := eval[string](b, `document.querySelector("h1").textContent + " at " + document.querySelector("pre b").textContent`); !strings.HasPrefix(got, "The build failed at "+greeter+":11:") {
		t.Errorf("the page says %q", got)
	}
	b.screenshot("dev-build-failed")
	p.edit(greeter, "+ 1", "+ g.siteName")
	comesToShow(b, "<i>Hello</i> from shop")

	p.edit("config/routes.toml", ":Index", ":Indx")
	comesToShow(b, `did you mean "Index"?`)
	p.edit("config/routes.toml", ":Indx", ":Index")
	comesToShow(b, "from shop")

	// The application's own error page, and a page whose policy allows no other script.
	p.edit("templates/home.html", ".Greeting", ".Greting")
	comesToShow(b, "can't evaluate field Greting")
	p.edit("templates/home.html", ".Greting", ".Greeting")
	comesToShow(b, "from shop")
	b.load(chromedp.Navigate(p.base + "/_profiler"))
	eval[string](b, `document.body.innerText = "the old page"`)
	time.Sleep(time.Second)
	comesToShow(b, "the old page") // nothing reloads it but a save
	p.edit("config/routes.toml", `path = "/"`, `path = "/"`+"\npriority = 1")
	comesToShow(b, "home.Controller:Index")
}
