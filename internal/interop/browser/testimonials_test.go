package browser_test

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

const adminPassword = "a password for this test"

// serveTestimonials runs the example as its users do, in prod, and returns its address.
func serveTestimonials(t *testing.T) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "testimonials.exe")
	build := exec.Command("go", "build", "-o", program, "./examples/testimonials")
	build.Dir = "../../.."
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	server := exec.CommandContext(t.Context(), program, "serve", "--addr", "127.0.0.1:0")
	server.Env = append(os.Environ(), "APP_ENV=prod", "ADMIN_PASSWORD="+adminPassword)
	log, err := server.StderrPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() }) // the test's context has ended it

	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+`)
	var said []string
	for lines := bufio.NewScanner(log); lines.Scan(); said = append(said, lines.Text()) {
		if site := address.FindString(lines.Text()); site != "" {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return site
		}
	}
	t.Fatalf("the example did not start:\n%s", strings.Join(said, "\n"))
	return ""
}

func TestTestimonials(t *testing.T) {
	b := newTab(t)
	site := serveTestimonials(t)
	click := func(selector string) chromedp.Action[chromedp.Void] { return chromedp.Click(chromedp.CSS(selector)) }
	fill := func(id, text string) { b.do(chromedp.SendKeys(chromedp.ID(id), text)) }
	reach := func(step chromedp.Action[chromedp.Void], status int, selector, want string) {
		t.Helper()
		if got := b.load(step); got != status {
			t.Fatalf("%s has the status %d, want %d", eval[string](b, "location.href"), got, status)
		}
		if got := eval[string](b, "document.querySelector(`"+selector+"`)?.textContent ?? ''"); got != want {
			t.Fatalf("on %s, %s is %q, want %q", eval[string](b, "location.href"), selector, got, want)
		}
	}

	reach(chromedp.Navigate(site+"/en/"), http.StatusOK, "h1", "What visitors say")
	if got := eval[string](b, `getComputedStyle(document.querySelector(".cards")).display`); got != "grid" {
		t.Errorf("the cards are displayed as %q: the style sheet has not loaded", got)
	}
	b.screenshot("testimonials-list")

	const title = `<img src=x onerror="document.title='ran'">`
	reach(click("#write"), http.StatusOK, "h1", "Write a testimonial")
	fill("title", title)
	reach(click("#save"), http.StatusUnprocessableEntity, "#rating-error", "Choose from 1 to 5 stars.")
	b.screenshot("testimonials-invalid")
	fill("text", "Typed in a browser.")
	b.do(click(`[name=rating][value="4"]`))
	reach(click("#save"), http.StatusOK, ".flash", "Thank you. Your testimonial is published.")
	if got := eval[string](b, "document.title"); got != title {
		t.Errorf("the title is %q, want what was typed", got)
	}
	if cookies := eval[string](b, "document.cookie"); cookies != "" {
		t.Errorf("scripts can read the cookie %q", cookies)
	}
	b.screenshot("testimonials-show")

	reach(click("[hreflang=de]"), http.StatusOK, ".flash", "")
	reach(click("#edit"), http.StatusOK, "h1", "Bericht bearbeiten")
	b.do(chromedp.SetValue(chromedp.ID("title"), "Geändert"))
	reach(click("#save"), http.StatusOK, "h1", "Geändert")
	if export := eval[string](b, `fetch("/de/testimonials.csv").then(r => r.text())`); !strings.Contains(export, ",4,Geändert,Typed in a browser.,") {
		t.Errorf("the export lacks the new testimonial:\n%s", export)
	}

	reach(chromedp.Navigate(site+"/de/admin"), http.StatusForbidden, "h1", "Kein Zugriff")
	b.screenshot("testimonials-denied")
	reach(click("main .primary"), http.StatusOK, "h1", "Anmelden")
	fill("password", adminPassword)
	reach(click("#sign-in"), http.StatusOK, "h1", "Verwaltung")
	b.screenshot("testimonials-admin")
	reach(click("tbody tr:last-child .danger"), http.StatusOK, ".flash", "Der Bericht ist gelöscht.")

	b.do(chromedp.EmulateViewport(360, 700))
	for _, page := range []string{"admin", "testimonials/new", ""} {
		b.load(chromedp.Navigate(site + "/de/" + page))
		if width := eval[int](b, "document.documentElement.scrollWidth"); width > 360 {
			t.Errorf("/de/%s is %d pixels wide on a screen of 360", page, width)
		}
	}
	b.screenshot("testimonials-phone")
	reach(click("#sign-out"), http.StatusOK, ".flash", "Sie sind abgemeldet.")
}
