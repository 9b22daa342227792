package resolver_test

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

func chunked(body string) io.Reader { return io.MultiReader(strings.NewReader(body)) }

func TestActionSeesNoQueryThatMiddlewareCannot(t *testing.T) {
	type list struct {
		Drafts bool `query:"drafts"`
	}
	s := setup{action: echo[list], wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Query().Has("drafts") {
				w.WriteHeader(http.StatusForbidden)
				return
			}
			next.ServeHTTP(w, r)
		})
	}}.start(t)
	s.get("/?drafts=1" + strings.Repeat("&", 9_999)).has(403)
	s.get("/?drafts=1"+strings.Repeat("&", 10_000)).has(400, "the query has more fields than the limit, which is 10000")
	for _, query := range []string{"drafts=1;", "drafts=1%", "drafts[]=1", "drafts[0]=1", "drafts.0=1"} {
		s.get("/?" + query).has(400)
	}
	t.Setenv("GODEBUG", "urlmaxqueryparams=3")
	s.get("/?drafts=1&&&").has(400, "more fields than the limit")
	t.Setenv("GODEBUG", "urlmaxqueryparams=0")
	s.get("/?page=1"+strings.Repeat("&", 10_000)).is(200, `{"Drafts":false}`)
}

func TestLimitsHoldAfterMiddlewareParsedTheForm(t *testing.T) {
	s := setup{action: func(in upload) string { return in.Title }, wrap: before(readsToken)}.start(t)
	send := func(contentType string, body io.Reader) reply {
		return s.send("POST", "/", body, "Content-Type", contentType)
	}
	contentType, body := form(t, "a", 40<<20, "cover")
	send(contentType, chunked(body)).has(413, "33554432")
	contentType, body = form(t, "a", 2<<20, "cover")
	send(contentType, chunked(body)).is(200, "a")
	send(formType, chunked("title="+strings.Repeat("x", 1<<20))).has(413, "1048576")

	// In each of these, net/http gives up and leaves the end of the body.
	send(formType, chunked("pad="+strings.Repeat("x", 10<<20)+"&title=hidden")).has(413, "10 MiB")
	s.post("/", formType, "title=a"+strings.Repeat("&", 10_000)).has(400, "limit of 10000")
	contentType, body = parts(t, strings.Repeat("pad=x&", 1500)+"title=hidden")
	send(contentType, strings.NewReader(body)).has(400, "middleware has read the form", "1000 parts")
	send(contentType, chunked(body)).has(400, "middleware has read the form", "1000 parts")

	// ParseForm leaves a multipart body alone.
	s = setup{action: func(in upload) string { return in.Title }, wrap: before(func(r *http.Request) { _ = r.ParseForm() })}.start(t)
	contentType, body = form(t, "a", 10_000, "cover")
	send(contentType, strings.NewReader("a preamble\r\n"+body+"an epilogue")).is(200, "a")
	send(contentType, chunked(body)).is(200, "a")
}

func TestDrainedBodyIsReported(t *testing.T) {
	contentType, body := form(t, "a", 1)
	bodies := map[string]string{formType: "title=a", jsonType: `{"title":"a"}`, contentType: body}
	title := func(in upload) string { return in.Title }
	for _, drain := range []func(*http.Request){
		func(r *http.Request) { _, _ = io.Copy(io.Discard, r.Body) },
		func(r *http.Request) { r.Body.Close() },
		func(r *http.Request) { r.Body = http.NoBody },
	} {
		for contentType, body := range bodies {
			s := setup{action: title, wrap: before(drain)}.start(t)
			s.post("/", contentType, body).is(500, serverError)
			s.logged("middleware that reads r.Body must put a copy back")
		}
		setup{action: func(resolver.Optional[upload]) {}, wrap: before(drain)}.start(t).post("/", jsonType, "{}").is(500, serverError)
	}
	setup{action: title, wrap: before(func(r *http.Request) { _, _ = r.MultipartReader() })}.start(t).post("/", contentType, body).is(500, serverError)
	setup{action: title, wrap: before(func(r *http.Request) { readsToken(r.Clone(r.Context())) })}.start(t).post("/", formType, "title=a").is(500, serverError)
	setup{action: title, wrap: before(func(r *http.Request) { _, _ = io.Copy(io.Discard, r.Body) })}.start(t).
		send("POST", "/", chunked("title=a"), "Content-Type", formType).has(400, "middleware may have read it")

	setup{action: title, wrap: before(func(r *http.Request) { r.Body = io.NopCloser(strings.NewReader("title=inflated")) })}.start(t).
		post("/", formType, "zip").is(200, "inflated")

	putsBack := setup{action: title, wrap: before(func(r *http.Request) {
		data, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(data))
	})}.start(t)
	for contentType, body := range bodies {
		putsBack.post("/", contentType, body).is(200, "a")
	}
}

func TestJSONLabelledAsAForm(t *testing.T) {
	action := func(in upload) string { return in.Title }
	for _, s := range []*site{serve(t, action), setup{action: action, wrap: before(readsToken)}.start(t)} {
		for _, body := range []string{
			`{"title":"a"}`, "\ufeff {\n\"url\":\"/?a=1&title=b\"}", `[{"title":"a"}]`, `[1, 2]`, `'{title:a}'`, "[object Object]", "<title>a</title>",
		} {
			s.post("/", formType, body).has(415, "send JSON with the Content-Type application/json")
		}
		s.post("/", formType, "\ufefftitle=a").has(415, "without a byte order mark")
		s.post("/", formType, "\xff\xfet\x00=\x00a\x00").has(415, "in UTF-8")
		s.post("/", formType, `title={"a":1}&[0].name=b`).is(200, `{"a":1}`)
	}
	serve(t, action).post("/", formType, `{"title":"100%; really"}`).has(415)
}
