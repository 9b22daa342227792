package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/examples/adopt/before"
	"github.com/wireloom/wireloom/examples/adopt/internal/notes"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

func TestMain(m *testing.M) {
	gin.SetMode(gin.TestMode)
	m.Run()
}

// requests reads lines of the form "METHOD PATH [TOKEN [BODY]]".
func requests(lines ...string) []*http.Request {
	var all []*http.Request
	for _, line := range lines {
		words := append(strings.SplitN(line, " ", 4), "", "")
		r := httptest.NewRequest(words[0], words[1], strings.NewReader(words[3]))
		r.Header.Set("Authorization", "Bearer "+words[2])
		all = append(all, r)
	}
	return all
}

func TestGinHandlersAnswerByteForByte(t *testing.T) {
	old, moved := before.Router(), testkit.App(t, application())
	testkit.Compare(t, old, moved, requests(
		`POST /notes red {"text":"<first>"}`, `POST /notes blue {"text":"second"}`, `POST /notes red {"text":"third"}`,
		`POST /notes red {}`, `POST /notes red {`, `POST /notes red`, `POST /notes green {"text":"no"}`,
		"DELETE /notes/1 blue", "DELETE /notes/3 red", "DELETE /notes/3 red", "DELETE /notes/x red", "DELETE /notes/1",
		// These still reach gin, through the fallback.
		"GET /notes", "GET /notes/", "GET /notes/1/", "POST /notes/ red", "PUT /notes/1", "OPTIONS /notes", "GET //notes", "GET /none",
	))
	if body := moved.Get("/notes").Body; strings.Count(body, "author") != 2 {
		t.Errorf("the requests have left %s", body)
	}
}

func TestTheActionAnswersAlike(t *testing.T) {
	old, moved := before.Router(), testkit.App(t, application())
	testkit.Compare(t, old, moved, requests(`POST /notes red {"text":"<first>"}`, "GET /notes/2"))
	// Wireloom ends JSON with a newline, and adds no charset to its type.
	testkit.Compare(t, old, moved, requests("GET /notes/1"), "spelling", "Content-Type")
	// It says itself that x is no number.
	testkit.Compare(t, old, moved, requests("GET /notes/x"), "body.error")
	// A route for GET takes HEAD too, which gin's does not.
	moved.Send("HEAD", "/notes/1", nil).Expect(http.StatusOK)
}

func TestGinStreamsBehindTheFallback(t *testing.T) {
	moved := testkit.App(t, application())
	moved.Do(requests(`POST /notes red {"text":"first"}`)[0]).Expect(http.StatusCreated)
	if body := moved.Get("/export").Expect(http.StatusOK).Body; !strings.HasPrefix(body, "event:note\ndata:") {
		t.Errorf("got %q", body)
	}
}

func TestPprofIsMountedInDev(t *testing.T) {
	app, err := kernel.New(application(), autowire.Environment("dev"))
	if err != nil {
		t.Fatal(err)
	}
	defer app.Close(t.Context())
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest("GET", "/tools/debug/pprof/goroutine?debug=1", nil))
	if !strings.HasPrefix(w.Body.String(), "goroutine profile:") {
		t.Errorf("got %d %.100q", w.Code, w.Body)
	}
	testkit.App(t, application()).Get("/tools/debug/pprof/").Expect(http.StatusNotFound)
}

func TestTheBootPointsToTheRecipe(t *testing.T) {
	_, err := kernel.New(autowire.Provide(notes.NewHandler, notes.NewMemory),
		kernel.Routes(routeloader.Route{Name: "list", Path: "/", Controller: "notes.Handler:List"}))
	if err == nil || !strings.Contains(err.Error(), `"gin handlers" in Wireloom's docs/coming-from.md`) {
		t.Errorf("got %v", err)
	}
}
