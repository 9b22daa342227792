package testkit

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Client sends requests to an application without a network. It keeps cookies,
// as a browser does, and follows no redirect. A bare path is a request for
// https://localhost, so that secure cookies come back.
//
// The embedded App makes it an http.Handler, and gives the Container.
type Client struct {
	*kernel.App
	// Header is added to each request that lacks its keys.
	Header http.Header

	t   testing.TB
	jar http.CookieJar
}

// App boots an application in the environment "test", and closes it when the
// test ends. A problem in the boot fails the test at once.
func App(t testing.TB, opts ...autowire.Option) *Client {
	t.Helper()
	var created wiring.Container
	app, err := kernel.New(forTest(t, opts, &created))
	if err != nil {
		t.Fatal(err)
		return nil
	}
	closeWithTest(t, app.Close, created)
	jar, _ := cookiejar.New(nil) // it never fails
	return &Client{App: app, Header: http.Header{}, t: t, jar: jar}
}

// Get sends a GET request.
func (c *Client) Get(target string) *Response {
	c.t.Helper()
	return c.Send(http.MethodGet, target, nil)
}

// Send sends a request. The body is nil for none, url.Values for a form, or
// anything else for JSON: a string goes as it is.
func (c *Client) Send(method, target string, body any) *Response {
	c.t.Helper()
	var content io.Reader
	var err error
	contentType := "application/json"
	switch body := body.(type) {
	case nil:
	case url.Values:
		content, contentType = strings.NewReader(body.Encode()), "application/x-www-form-urlencoded"
	case string:
		content = strings.NewReader(body)
	default:
		var data []byte
		if data, err = json.Marshal(body); err != nil {
			c.t.Fatalf("%s %s: %v", method, target, err)
		}
		content = bytes.NewReader(data)
	}
	if strings.HasPrefix(target, "/") {
		target = "https://localhost" + target
	}
	r, err := newRequest(c.t.Context(), method, target, content)
	if err != nil {
		c.t.Fatalf("%s %q: %v", method, target, err)
		return nil
	}
	if r.RemoteAddr = "127.0.0.1:1234"; content != nil {
		r.Header.Set("Content-Type", contentType)
	}
	return c.Do(r)
}

// newRequest treats the target as a browser does: it escapes spaces, and keeps
// the fragment to itself.
func newRequest(ctx context.Context, method, target string, body io.Reader) (r *http.Request, err error) {
	defer func() {
		if cause := recover(); cause != nil { // httptest's only way to refuse
			err = fmt.Errorf("%v\ngive a method and a path such as /posts, or an absolute URL", cause)
		}
	}()
	target, _, _ = strings.Cut(target, "#")
	return httptest.NewRequestWithContext(ctx, method, strings.ReplaceAll(target, " ", "%20"), body), nil
}

// Do sends a request such as httptest.NewRequest makes.
func (c *Client) Do(r *http.Request) *Response {
	site := &url.URL{Scheme: "http", Host: r.Host, Path: r.URL.Path}
	if r.TLS != nil {
		site.Scheme = "https"
	}
	r = r.Clone(r.Context())
	for key, values := range c.Header {
		if r.Header[key] == nil {
			r.Header[key] = values
		}
	}
	for _, cookie := range c.jar.Cookies(site) {
		r.AddCookie(cookie)
	}
	answer, _ := serve(c, r, func(cause any) { panic(cause) })
	answer.t = c.t
	c.jar.SetCookies(site, (&http.Response{Header: answer.Header}).Cookies())
	return answer
}

// Response is an application's answer.
type Response struct {
	// Status is 0 for a response that broke off, of which Body has what was sent.
	Status int
	Header http.Header
	Body   string

	t       testing.TB
	request string
}

// Expect fails the test at once, showing the body, unless the response has
// the status. It returns r.
func (r *Response) Expect(status int) *Response {
	r.t.Helper()
	if status != 0 {
		r.requireWhole()
	}
	if r.Status != status {
		r.t.Fatalf("%s: status %d, want %d\n%s", r.request, r.Status, status, r.Body)
	}
	return r
}

// Decode reads the body as JSON into what v points to, or fails the test.
func (r *Response) Decode(v any) {
	r.t.Helper()
	r.requireWhole()
	if err := json.Unmarshal([]byte(r.Body), v); err != nil {
		r.t.Fatalf("%s: %v\n%s", r.request, err, r.Body)
	}
}

func (r *Response) requireWhole() {
	r.t.Helper()
	if r.Status == 0 {
		r.t.Fatalf("%s: the response broke off after %d bytes\n%s", r.request, len(r.Body), r.Body)
	}
}
