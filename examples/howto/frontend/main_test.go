package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

func TestWhatEachAddressGets(t *testing.T) {
	client := testkit.App(t, application())
	const forGood = "public, max-age=31536000, immutable"
	for _, c := range []struct {
		method, path       string
		status             int
		body, cacheControl string
	}{
		{"GET", "/", 200, "<title>Notes", "no-cache"},
		{"GET", "/notes/7", 200, "<title>Notes", "no-cache"},
		{"GET", "/notes/", 200, "<title>Notes", "no-cache"},
		{"GET", "/users/jane.doe", 200, "<title>Notes", "no-cache"},
		{"GET", "/..%2Fsite.go", 200, "<title>Notes", "no-cache"},
		{"GET", "/apiary", 200, "<title>Notes", "no-cache"},
		{"GET", "/robots.txt", 200, "User-agent", "no-cache"},
		{"GET", "/assets/app-5f2c1a.js", 200, "fetch(", forGood},
		{"GET", "/assets/app-gone.js", 404, "Not Found", ""},
		{"GET", "/assets/gone", 404, "Not Found", ""},
		{"GET", "/assets/", 404, "Not Found", ""},
		{"GET", "/assets/..%2Findex.html", 404, "Not Found", ""},
		{"GET", "/assets", 200, "<title>Notes", "no-cache"},
		{"GET", "/api/notes", 200, "Buy milk", ""},
		{"GET", "/api/notes/", 301, "", ""},
		{"GET", "/api", 404, "Not Found", ""},
		{"GET", "/api/nothing", 404, "Not Found", ""},
		{"POST", "/api/nothing", 404, "Not Found", ""},
		{"GET", "/api/preview", 405, "Method Not Allowed", ""},
		{"POST", "/notes/7", 405, "Method Not Allowed", ""},
	} {
		r := client.Send(c.method, c.path, nil)
		if r.Status != c.status || !strings.Contains(r.Body, c.body) || r.Header.Get("Cache-Control") != c.cacheControl {
			t.Errorf("%s %s: got %d %v %s", c.method, c.path, r.Status, r.Header, r.Body)
		}
	}
}

func TestAnUnchangedPageIsNotSentAgain(t *testing.T) {
	client := testkit.App(t, application())
	client.Header.Set("If-None-Match", client.Get("/").Header.Get("ETag"))
	client.Get("/notes/7").Expect(http.StatusNotModified)
}

const partner = "https://partner.example.com"

func TestPreflight(t *testing.T) {
	client := testkit.App(t, application())
	client.Header.Set("Access-Control-Request-Method", "POST")
	client.Header.Set("Access-Control-Request-Headers", "content-type")
	for origin, want := range map[string]string{partner: partner, "https://other.example": ""} {
		client.Header.Set("Origin", origin)
		response := client.Send("OPTIONS", "/api/preview", nil).Expect(http.StatusNoContent)
		if got := response.Header.Get("Access-Control-Allow-Origin"); got != want {
			t.Errorf("%s: got %q", origin, got)
		}
	}
}

func TestNoOriginsIsNotEveryOrigin(t *testing.T) {
	_, err := kernel.New(application(), autowire.Param("allowed_origins", []string{}))
	if err == nil || !strings.Contains(err.Error(), "allowed_origins is empty") {
		t.Errorf("got %v", err)
	}
}

func TestRateLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // stops the clock
		client := testkit.App(t, application(), autowire.Param("requests_per_minute", 1))
		client.Header.Set("Origin", partner)
		client.Get("/api/notes").Expect(http.StatusOK)
		refused := client.Send("POST", "/api/preview", nil).Expect(http.StatusTooManyRequests)
		if refused.Header.Get("Retry-After") != "60" || refused.Header.Get("Access-Control-Allow-Origin") != partner {
			t.Errorf("got %v", refused.Header)
		}
		client.Get("/").Expect(http.StatusOK)
	})
}

func TestRateLimitBehindAProxy(t *testing.T) {
	t.Setenv("TRUSTED_PROXIES", "10.0.0.0/8")
	synctest.Test(t, func(t *testing.T) {
		client := testkit.App(t, application(), autowire.Param("requests_per_minute", 1))
		for _, c := range []struct {
			peer, xForwardedFor, forwarded string
			status                         int
		}{
			{"10.0.0.1:1", "203.0.113.7", "", 200},
			{"10.0.0.1:1", "203.0.113.8", "", 200},
			{"10.0.0.2:1", "198.51.100.1, 203.0.113.7", "", 429},
			{"203.0.113.7:1", "198.51.100.2", "", 429},
			{"[2001:db8::1]:1", "", "", 200},
			{"[2001:db8::2]:1", "", "", 429},
			{"10.0.0.1:1", "203.0.113.7", "for=198.51.100.3", 400},
		} {
			request := httptest.NewRequest("GET", "/api/notes", nil)
			request.RemoteAddr = c.peer
			request.Header.Set("X-Forwarded-For", c.xForwardedFor)
			if c.forwarded != "" {
				request.Header.Set("Forwarded", c.forwarded)
			}
			if got := client.Do(request).Status; got != c.status {
				t.Errorf("%v: got %d", c, got)
			}
		}
	})
}
