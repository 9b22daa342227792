package interop_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	validator "github.com/pb33f/libopenapi-validator"
)

// startConduit builds examples/conduit, serves it on a new database, and returns its address.
func startConduit(t *testing.T) (program, origin string) {
	t.Helper()
	dir := t.TempDir()
	program = filepath.Join(dir, "conduit.exe")
	if out, err := exec.Command("go", "-C", "../../../../../examples/conduit", "build", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	log, err := os.Create(filepath.Join(dir, "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	server := exec.CommandContext(t.Context(), program, "serve", "--addr", "127.0.0.1:0")
	server.Dir, server.Stderr = dir, log
	server.Env = append(server.Environ(), "APP_ENV=test", "APP_SECRET=", "DATABASE_URL=sqlite:conduit.db")
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() }) // the test's context has killed it
	var logged []byte
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		logged, _ = os.ReadFile(log.Name())
		if address := regexp.MustCompile(`(127\.0\.0\.1:\d+)\D`).FindSubmatch(logged); address != nil {
			return program, "http://" + string(address[1])
		}
	}
	t.Fatalf("Conduit does not serve:\n%s", logged)
	return "", ""
}

type operation struct {
	Security    []map[string]any
	RequestBody any
	Responses   map[string]any
}

// call is one request to an operation.
type call struct {
	method, template string
	values           *strings.Replacer // of the placeholders
	query, token     string
	body, mediaType  string
}

// witness holds each answer to the document, and remembers the statuses that it has seen.
type witness struct {
	t         *testing.T
	origin    string
	validator validator.Validator
	Paths     map[string]map[string]operation
	seen      map[string]bool
}

func (w *witness) request(c call) *http.Request {
	r, err := http.NewRequestWithContext(w.t.Context(), c.method, w.origin+c.values.Replace(c.template)+c.query, strings.NewReader(c.body))
	if err != nil {
		w.t.Fatal(err)
	}
	r.Header.Set("Content-Type", c.mediaType)
	if c.token != "" {
		r.Header.Set("Authorization", "Token "+c.token)
	}
	return r
}

// send fails unless the document lists the answer's very status, and fits its body.
func (w *witness) send(c call) (status int, body []byte) {
	w.t.Helper()
	response, err := http.DefaultClient.Do(w.request(c))
	if err != nil {
		w.t.Fatal(err)
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(response.Body); err != nil {
		w.t.Fatal(err)
	}
	response.Body, status = io.NopCloser(bytes.NewReader(body)), response.StatusCode
	answer := fmt.Sprint(c.method, " ", c.template, " ", status)
	w.seen[answer] = true
	if w.Paths[c.template][strings.ToLower(c.method)].Responses[strconv.Itoa(status)] == nil {
		w.t.Errorf("%s is not listed: %s", answer, body)
	}
	if ok, errs := w.validator.ValidateHttpResponse(w.request(c), response); !ok {
		w.t.Errorf("%s does not fit: %s: %v", answer, body, errs)
	}
	return status, body
}

// agree fails unless the document and Conduit both accept a request, or both refuse it.
func (w *witness) agree(c call) (body []byte) {
	w.t.Helper()
	status, body := w.send(c)
	if ok, errs := w.validator.ValidateHttpRequest(w.request(c)); ok != (status < 300) {
		w.t.Errorf("%s %s%s %s is answered with %d, and valid is %t: %v", c.method, c.template, c.query, c.body, status, ok, errs)
	}
	return body
}

// try sends a good request, after each way to spoil it that needs no knowledge of Conduit.
func (w *witness) try(good call) (body []byte) {
	w.t.Helper()
	spoil := func(change func(*call)) call {
		spoilt := good
		change(&spoilt)
		return spoilt
	}
	described := w.Paths[good.template][strings.ToLower(good.method)]
	if len(described.Security) > 0 {
		w.send(spoil(func(c *call) { c.token = "wrong" }))
	}
	if good.token != "" {
		isOptional := slices.ContainsFunc(described.Security, func(set map[string]any) bool { return len(set) == 0 })
		if status, _ := w.send(spoil(func(c *call) { c.token = "" })); (status == http.StatusUnauthorized) != (len(described.Security) > 0 && !isOptional) {
			w.t.Errorf("%s %s without a token is %d, and its security is %v", good.method, good.template, status, described.Security)
		}
	}
	if strings.Contains(good.template, "{") {
		w.send(spoil(func(c *call) { c.values = strings.NewReplacer("{slug}", "none", "{username}", "none", "{id}", "0") }))
	}
	if good.query != "" {
		w.agree(spoil(func(c *call) { c.query = "?limit=101" }))
		w.agree(spoil(func(c *call) { c.query = "?limit=many" }))
	}
	if described.RequestBody != nil {
		w.send(spoil(func(c *call) { c.body = `"` + strings.Repeat("x", 1<<20) + `"` }))
		w.agree(spoil(func(c *call) { c.mediaType = "text/plain" }))
		w.agree(spoil(func(c *call) { c.body = "{" }))
		w.agree(spoil(func(c *call) { c.body = "{}" }))
		for _, member := range regexp.MustCompile(`"\w+":"[^"]*"`).FindAllString(good.body, -1) {
			if good.method == http.MethodPost { // where each of them is needed
				w.agree(spoil(func(c *call) { c.body = strings.Replace(c.body, member, `"other":0`, 1) }))
			}
		}
	}
	return w.agree(good)
}

func TestConduitAnswersAsItsDocumentSays(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds Conduit")
	}
	program, origin := startConduit(t)
	document := servedDocument(t, program, origin)
	w := &witness{t: t, origin: origin, validator: load(t, document), seen: map[string]bool{}}
	if err := json.Unmarshal(document, w); err != nil {
		t.Fatal(err)
	}
	var last struct {
		User    struct{ Token string }
		Article struct{ Slug string }
		Comment struct{ ID int }
	}
	as := func(token, line string) call {
		words := append(strings.SplitN(line, " ", 3), "")
		template, query, _ := strings.Cut(strings.Replace(words[1], "?", " ?", 1), " ")
		values := strings.NewReplacer("{slug}", last.Article.Slug, "{username}", "ann", "{id}", strconv.Itoa(last.Comment.ID))
		return call{words[0], "/api" + template, values, query, token, words[2], "application/json"}
	}
	try := func(token string, lines ...string) {
		t.Helper()
		for _, line := range lines {
			if body := w.try(as(token, line)); len(body) > 0 && json.Unmarshal(body, &last) != nil {
				t.Fatalf("%s: %s", line, body)
			}
		}
	}
	const register = `POST /users {"user":{"username":"%s","email":"%[1]s@example.com","password":"a long password"}}`
	try("", fmt.Sprintf(register, "ann"), `POST /users/login {"user":{"email":"ann@example.com","password":"a long password"}}`)
	ann := last.User.Token
	try("", fmt.Sprintf(register, "bob"))
	bob := last.User.Token

	// Each list is asked for while it is empty, and again later.
	lists := []string{"GET /articles?limit=5", "GET /articles/feed?limit=5", "GET /tags"}
	try(bob, lists...)
	try(ann, "GET /user", `PUT /user {"user":{"bio":"Writes.","image":null}}`,
		`POST /articles {"article":{"title":"T","description":"D","body":"B"}}`, "GET /articles/{slug}", "GET /articles/{slug}/comments",
		`PUT /articles/{slug} {"article":{"tagList":["go"]}}`, `POST /articles/{slug}/comments {"comment":{"body":"C"}}`)
	try(bob, "GET /profiles/{username}", "POST /profiles/{username}/follow", "POST /articles/{slug}/favorite", "GET /articles/{slug}/comments")
	try(bob, lists...)
	for _, refused := range []string{
		fmt.Sprintf(register, "ann"), `POST /users/login {"user":{"email":"ann@example.com","password":"wrong"}}`, `PUT /user {"user":{"username":"ann"}}`,
		`PUT /articles/{slug} {"article":{"body":"Mine"}}`, "DELETE /articles/{slug}/comments/{id}", "DELETE /articles/{slug}",
	} {
		w.send(as(bob, refused))
	}
	try(bob, "DELETE /profiles/{username}/follow", "DELETE /articles/{slug}/favorite")
	try(ann, "DELETE /articles/{slug}/comments/{id}", "DELETE /articles/{slug}")

	for template, operations := range w.Paths {
		for method, o := range operations {
			for status := range o.Responses {
				if answer := fmt.Sprint(strings.ToUpper(method), " ", template, " ", status); status != "default" && !w.seen[answer] {
					t.Errorf("%s is listed, but was never seen", answer)
				}
			}
		}
	}
	t.Logf("%d pairs of operation and status", len(w.seen))
}

// servedDocument is also what the command prints, with no database to reach.
func servedDocument(t *testing.T, program, origin string) []byte {
	t.Helper()
	response, err := http.Get(origin + "/openapi.json")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	served, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	command := exec.Command(program, "openapi")
	command.Env = append(command.Environ(), "DATABASE_URL=none")
	if printed, err := command.CombinedOutput(); err != nil || !bytes.Equal(bytes.TrimSpace(printed), bytes.TrimSpace(served)) {
		t.Fatalf("the command prints another document (%v):\n%s", err, printed)
	}
	return served
}
