package main

import (
	"encoding/csv"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

const password = "a password for this test"

func visit(t *testing.T) *testkit.Client {
	t.Setenv("ADMIN_PASSWORD", password)
	return testkit.App(t, application())
}

func shows(t *testing.T, page *testkit.Response, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(page.Body, text) {
			t.Errorf("the page lacks %q:\n%s", text, page.Body)
		}
	}
}

// submit sends a form and follows its redirect, which must lead to next.
func submit(t *testing.T, client *testkit.Client, path string, form url.Values, next string) *testkit.Response {
	t.Helper()
	if got := client.Send("POST", path, form).Expect(http.StatusSeeOther).Header.Get("Location"); got != next {
		t.Fatalf("POST %s leads to %s, want %s", path, got, next)
	}
	return client.Get(next).Expect(http.StatusOK)
}

func entry(title string) url.Values {
	return url.Values{"title": {title}, "text": {"Some text."}, "rating": {"4"}}
}

func TestTheHomePageLeadsToTheBrowsersLanguage(t *testing.T) {
	client := visit(t)
	for wish, want := range map[string]string{"": "/en/", "de-CH, en;q=0.5": "/de/", "fr": "/en/"} {
		client.Header.Set("Accept-Language", wish)
		if got := client.Get("/").Expect(http.StatusFound).Header.Get("Location"); got != want {
			t.Errorf("Accept-Language %q leads to %s, want %s", wish, got, want)
		}
	}
	shows(t, client.Get("/de/").Expect(http.StatusOK), `<html lang="de">`, "3 Berichte", `href="/de/testimonials/3"`)
	shows(t, client.Get("/en/testimonials/2").Expect(http.StatusOK), `href="/de/testimonials/2"`)
}

func TestWriteAndEdit(t *testing.T) {
	client := visit(t)
	client.Get("/en/testimonials/new").Expect(http.StatusOK)
	shows(t, submit(t, client, "/en/testimonials/new", entry("First"), "/en/testimonials/4"), "is published", "<h1>First</h1>", "Anonymous")
	if strings.Contains(client.Get("/en/testimonials/4").Body, "is published") {
		t.Error("the flash message shows twice")
	}
	shows(t, client.Get("/de/testimonials/4/edit").Expect(http.StatusOK), `value="First"`)
	shows(t, client.Send("POST", "/de/testimonials/4/edit", entry("")).Expect(http.StatusUnprocessableEntity), "Geben Sie einen Titel")
	shows(t, submit(t, client, "/de/testimonials/4/edit", entry("Second"), "/de/testimonials/4"), "sind gespeichert", "<h1>Second</h1>")

	client.Get("/en/testimonials/1/edit").Expect(http.StatusForbidden)
	client.Send("POST", "/en/testimonials/1/edit", entry("Not mine")).Expect(http.StatusForbidden)
}

func TestAnInvalidFormComesBackAsItWasSent(t *testing.T) {
	client := visit(t)
	for _, rating := range []string{"", "0", "6", "many"} {
		form := url.Values{"title": {"  "}, "text": {"Keep this."}, "rating": {rating}, "name": {strings.Repeat("n", 61)}}
		shows(t, client.Send("POST", "/en/testimonials/new", form).Expect(http.StatusUnprocessableEntity),
			"Enter a title", "Keep this.</textarea>", "Choose from 1 to 5", "up to 60 characters")
	}
	shows(t, client.Get("/en/"), "3 testimonials")
}

func TestVisitorsTextStaysText(t *testing.T) {
	client := visit(t)
	const markup = `"></textarea><i>x</i>`
	form := url.Values{"title": {"=SUM(1,2)" + markup}, "text": {"+1\n" + markup}, "rating": {"1"}, "name": {"@" + markup}}
	submit(t, client, "/en/testimonials/new", form, "/en/testimonials/4")
	submit(t, client, "/en/sign-in", url.Values{"password": {password}}, "/en/admin")
	for _, path := range []string{"/en/", "/en/testimonials/4", "/en/testimonials/4/edit", "/en/admin"} {
		page := client.Get(path).Expect(http.StatusOK)
		if shows(t, page, "&lt;i&gt;x"); strings.Contains(page.Body, "<i>") {
			t.Errorf("%s has the visitor's markup", path)
		}
	}

	export := client.Get("/de/testimonials.csv").Expect(http.StatusOK).Body
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(export, "\uFEFF"))).ReadAll()
	if err != nil || len(rows) != 5 {
		t.Fatalf("got %q, %v; want a heading and 4 rows", rows, err)
	}
	want := []string{"1", "'" + form.Get("title"), "'" + form.Get("text"), "'" + form.Get("name")}
	if rows[0][2] != "Bewertung" || !slices.Equal(rows[1][2:], want) {
		t.Errorf("got %q, want a German heading and then %q", rows[:2], want)
	}
}

func TestTheProtectedPage(t *testing.T) {
	client := visit(t)
	shows(t, client.Get("/en/admin").Expect(http.StatusForbidden), "No access")
	client.Send("POST", "/en/admin/testimonials/1/delete", nil).Expect(http.StatusForbidden)
	shows(t, client.Send("POST", "/en/sign-in", url.Values{"password": {"wrong"}}).Expect(http.StatusForbidden), "not the password")

	shows(t, submit(t, client, "/en/sign-in", url.Values{"password": {password}}, "/en/admin"), "You are signed in.")
	client.Get("/en/testimonials/1/edit").Expect(http.StatusOK)
	shows(t, submit(t, client, "/en/admin/testimonials/1/delete", nil, "/en/admin"), "is deleted", "2 testimonials")
	shows(t, client.Get("/de/testimonials/1").Expect(http.StatusNotFound), "Nicht gefunden")

	submit(t, client, "/en/sign-out", nil, "/en/")
	client.Get("/en/admin").Expect(http.StatusForbidden)
}

func TestWithoutAPasswordNobodySignsIn(t *testing.T) {
	t.Setenv("ADMIN_PASSWORD", "")
	client := testkit.App(t, application())
	shows(t, client.Send("POST", "/en/sign-in", url.Values{"password": {""}}).Expect(http.StatusForbidden), "turned off")
	client.Get("/en/admin").Expect(http.StatusForbidden)
}

func TestAFormOnAnotherSiteIsRefused(t *testing.T) {
	client := visit(t)
	client.Header.Set("Sec-Fetch-Site", "cross-site")
	client.Send("POST", "/en/testimonials/new", entry("From elsewhere")).Expect(http.StatusForbidden)
	shows(t, client.Get("/en/").Expect(http.StatusOK), "3 testimonials")
}

func TestTheProfilerIsThereInDevAlone(t *testing.T) {
	visit(t).Get("/_profiler").Expect(http.StatusNotFound)

	client := testkit.App(t, application(), autowire.Environment("dev"))
	submit(t, client, "/en/sign-in", url.Values{"password": {password}}, "/en/admin")
	page := client.Get("/_profiler").Expect(http.StatusOK)
	if shows(t, page, "SignInController"); strings.Contains(page.Body, password) {
		t.Error("the profiler shows the password")
	}
}

func TestLint(t *testing.T) {
	for _, environment := range []string{"dev", "test", "prod"} {
		var out strings.Builder
		if kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, application(), autowire.Environment(environment)) != 0 {
			t.Errorf("in %s:\n%s", environment, &out)
		}
	}
}
