package main

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/examples/howto/login/internal/user"
	"github.com/wireloom/wireloom/testkit"
)

const password = "correct horse battery"

var ada = url.Values{"name": {"ada"}, "password": {password}}

// withAda boots the application with one user, who has not logged in.
func withAda(t *testing.T, options ...autowire.Option) *testkit.Client {
	client := testkit.App(t, application(), autowire.Options(options...))
	if _, err := testkit.Get[*user.Store](t, client.Container()).Create("ada", password); err != nil {
		t.Fatal(err)
	}
	return client
}

func TestLogin(t *testing.T) {
	client := withAda(t)
	form := client.Get("/account?tab=1").Expect(http.StatusFound).Header.Get("Location")
	client.Get(form).Expect(http.StatusOK)
	if back := client.Send("POST", form, ada).Expect(http.StatusSeeOther).Header.Get("Location"); back != "/account?tab=1" {
		t.Errorf("sent back to %q", back)
	}
	client.Get("/account").Expect(http.StatusOK)
	client.Send("POST", "/logout", nil).Expect(http.StatusSeeOther)
	client.Get("/account").Expect(http.StatusFound)
}

func TestOnlyAGetIsSentToTheForm(t *testing.T) {
	testkit.App(t, application()).Send("HEAD", "/account", nil).Expect(http.StatusUnauthorized)
}

func TestOptionalUser(t *testing.T) {
	client := testkit.App(t, application())
	before := client.Get("/").Body
	client.Send("POST", "/signup", ada).Expect(http.StatusSeeOther)
	if after := client.Get("/").Body; before != "Hello, stranger" || after != "Hello, ada" {
		t.Errorf("got %q, then %q", before, after)
	}
}

func TestRefusals(t *testing.T) {
	client := withAda(t)
	for _, c := range []struct{ path, name, password, want string }{
		{"/login", "ada", "wrong", "name or password is wrong"},
		{"/login", "nobody", password, "name or password is wrong"},
		{"/login", "ada", "", "password is required"},
		{"/signup", "ada", password, "name is taken"},
		{"/signup", "bob", "short", "at least 15"},
		{"/signup", "bob", strings.Repeat("é", 37), "at most 72 bytes"},
	} {
		page := client.Send("POST", c.path, url.Values{"name": {c.name}, "password": {c.password}}).Expect(http.StatusUnprocessableEntity)
		if !strings.Contains(page.Body, c.want) {
			t.Errorf("%v: got %s", c, page.Body)
		}
		client.Get("/account").Expect(http.StatusFound)
	}
}

func TestLoginStaysOnTheSite(t *testing.T) {
	client := withAda(t)
	for _, next := range []string{"", "https://other.example", "//other.example", `/\other.example`, `/./\other.example`, "/\t/other.example"} {
		response := client.Send("POST", "/login?next="+url.QueryEscape(next), ada).Expect(http.StatusSeeOther)
		if to := response.Header.Get("Location"); to != "/" {
			t.Errorf("%q led to %q", next, to)
		}
	}
}

func TestLoginRenewsTheSession(t *testing.T) {
	store := sessions.NewFilesystemStore(t.TempDir(), []byte("a key for this test"))
	client := withAda(t, testkit.Mock[sessions.Store](store))
	earlier := client.Send("POST", "/signup", url.Values{"name": {"bob"}, "password": {password}}).Header.Get("Set-Cookie")
	status := func(setCookie string) int {
		request, response := httptest.NewRequest("GET", "/account", nil), httptest.NewRecorder()
		request.Header.Set("Cookie", strings.Split(setCookie, ";")[0])
		client.ServeHTTP(response, request)
		return response.Code
	}
	if got := status(earlier); got != http.StatusOK {
		t.Fatalf("before the login, the earlier cookie gets %d", got)
	}
	later := client.Send("POST", "/login", ada).Expect(http.StatusSeeOther).Header.Get("Set-Cookie")
	if old, renewed := status(earlier), status(later); old != http.StatusFound || renewed != http.StatusOK {
		t.Errorf("the earlier cookie gets %d, and the new one %d", old, renewed)
	}
	client.Send("POST", "/logout", nil)
	if got := status(later); got != http.StatusFound {
		t.Errorf("after the logout, a copy of the cookie gets %d", got)
	}
}

func TestFormsOfOtherSitesAreRefused(t *testing.T) {
	client := withAda(t)
	client.Header.Set("Sec-Fetch-Site", "cross-site")
	client.Send("POST", "/login", ada).Expect(http.StatusForbidden)
}
