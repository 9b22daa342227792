package testkit

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/problem"
)

// Compare sends each request to both handlers, and fails the test with every
// difference in status, headers and body. Use it to show that routes answer as
// they did before a move. A handler that panics or breaks off is a difference.
//
// The report gives each difference a name. To accept one, pass that name:
//
//	"Date"              a header
//	"body.meta.id"      a value in JSON, with all that it holds
//	"body.items[*].id"  the same for every item
//	"spelling"          the same JSON, written in another way
//	"status", "body"
func Compare(t testing.TB, before, after http.Handler, requests []*http.Request, accepted ...string) {
	t.Helper()
	if len(requests) == 0 || before == nil || after == nil || slices.Contains(requests, nil) {
		t.Fatal("Compare needs two handlers and at least one request, and none may be nil")
		return
	}
	isAccepted := acceptor(accepted)
	var reports []string
	for i, r := range requests {
		found, err := compareAnswers(before, after, r)
		if err != nil {
			t.Fatalf("Compare: the body of request %d cannot be read: %v", i+1, err)
			return
		}
		found = slices.DeleteFunc(found, isAccepted)
		if len(found) > 0 {
			reports = append(reports, fmt.Sprintf("request %d, %s %s\n%s", i+1, r.Method, r.URL.RequestURI(), describe(found)))
		}
	}
	if len(reports) > 0 {
		t.Errorf("%d of %d answers differ (before -> after); to accept a difference, pass its name to Compare\n\n%s",
			len(reports), len(requests), strings.Join(reports, "\n\n"))
	}
}

type difference struct {
	name string // empty if it cannot be accepted
	text string
	// spelling says what is written in another way, where the JSON is the same.
	spelling string
}

func changed(name, before, after string) difference {
	return difference{name: name, text: before + " -> " + after}
}

// acceptor returns the test for a difference that has one of the names, or lies
// inside a JSON value that has.
func acceptor(names []string) func(difference) bool {
	var patterns []string
	for _, name := range names {
		patterns = append(patterns, regexp.QuoteMeta(http.CanonicalHeaderKey(name)), strings.ReplaceAll(regexp.QuoteMeta(name), `\[\*\]`, `\[\d+\]`))
	}
	named := regexp.MustCompile(strings.ToValidUTF8(`^(`+strings.Join(patterns, "|")+`)($|[.\[])`, "\uFFFD"))
	return func(d difference) bool {
		return d.name != "" && named.MatchString(d.name) || d.spelling != "" && slices.Contains(names, "spelling")
	}
}

// describe gives one example of each kind of spelling, after the other differences.
func describe(found []difference) string {
	const most = 20
	var lines, spellings []string
	shown := map[string]bool{}
	for _, d := range found {
		if d.spelling == "" {
			lines = append(lines, strings.TrimPrefix(d.name+": "+d.text, ": "))
		} else if !shown[d.spelling] {
			shown[d.spelling] = true
			spellings = append(spellings, fmt.Sprintf("spelling: the same JSON with other %s, as in %s: %s", d.spelling, d.name, d.text))
		}
	}
	if len(lines) > most {
		lines = append(lines[:most], fmt.Sprintf("and %d more", len(lines)-most))
	}
	return "    " + strings.Join(append(lines, spellings...), "\n    ")
}

// compareAnswers leaves r's body to be read again.
func compareAnswers(before, after http.Handler, r *http.Request) ([]difference, error) {
	body, err := io.ReadAll(cmp.Or[io.ReadCloser](r.Body, http.NoBody))
	if err != nil {
		return nil, err
	}
	r.Body = bodyOf(body)
	a, errA := answerOf(before, r, body)
	b, errB := answerOf(after, r, body)
	var found []difference
	if errA != nil {
		found = append(found, difference{text: "before: " + errA.Error()})
	}
	if errB != nil {
		found = append(found, difference{text: "after: " + errB.Error()})
	}
	if found != nil {
		return found, nil
	}
	if a.Status != b.Status {
		found = append(found, changed("status", strconv.Itoa(a.Status), strconv.Itoa(b.Status)))
	}
	// A server adds the length where a handler has not, and a body's is compared with it.
	if r.Method != http.MethodHead || a.Header["Content-Length"] == nil || b.Header["Content-Length"] == nil {
		a.Header.Del("Content-Length")
		b.Header.Del("Content-Length")
	}
	return slices.Concat(found, compareHeaders(a.Header, b.Header), compareBodies(a, b)), nil
}

func bodyOf(data []byte) io.ReadCloser {
	if len(data) == 0 {
		return http.NoBody
	}
	return io.NopCloser(bytes.NewReader(data))
}

// answerOf sends h its own copy of r. The answer's header holds the trailer too,
// and has canonical keys.
func answerOf(h http.Handler, r *http.Request, body []byte) (answer *Response, err error) {
	r = r.Clone(r.Context())
	r.Body, r.RequestURI = bodyOf(body), cmp.Or(r.RequestURI, r.URL.RequestURI())
	answer, trailer := serve(h, r, func(cause any) { err = problem.Panicked(cause) })
	if answer.Status == 0 {
		return nil, cmp.Or(err, fmt.Errorf("the response broke off after %d bytes", len(answer.Body)))
	}
	header := http.Header{}
	for _, part := range []http.Header{answer.Header, trailer} {
		for _, key := range slices.Sorted(maps.Keys(part)) {
			name := http.CanonicalHeaderKey(key)
			header[name] = append(header[name], part[key]...)
		}
	}
	answer.Header = header
	return answer, nil
}

const absent = "nothing"

func compareHeaders(a, b http.Header) []difference {
	quoted := func(values []string) string {
		return cmp.Or(strings.Trim(fmt.Sprintf("%q", values), "[]"), absent)
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(names)
	var found []difference
	for _, name := range slices.Compact(names) {
		if !slices.Equal(a[name], b[name]) {
			found = append(found, changed(name, quoted(a[name]), quoted(b[name])))
		}
	}
	return found
}

func compareBodies(a, b *Response) []difference {
	if a.Body == b.Body {
		return nil
	}
	if x, y := jsonOf(a), jsonOf(b); x != nil && y != nil {
		return compareJSON("body", x, y)
	}
	line := strings.Count(a.Body[:sharedLength(a.Body, b.Body)], "\n") + 1
	x, y := excerpts(a.Body, b.Body)
	return []difference{{name: "body", text: fmt.Sprintf("%d -> %d bytes, from line %d: %q -> %q", len(a.Body), len(b.Body), line, x, y)}}
}

func sharedLength(a, b string) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// excerpts cuts long texts to the place where they begin to differ.
func excerpts(a, b string) (x, y string) {
	const lead, length = 20, 70
	start := 0
	if shared := sharedLength(a, b); shared > length-lead {
		start = shared - lead
	}
	cut := func(text string) string {
		from, to := start, min(start+length, len(text))
		for i := 1; i < utf8.UTFMax && from > 0 && !utf8.RuneStart(text[from]); i++ {
			from--
		}
		for i := 1; i < utf8.UTFMax && to < len(text) && !utf8.RuneStart(text[to]); i++ {
			to++
		}
		part := text[from:to]
		if from > 0 {
			part = "..." + part
		}
		if to < len(text) {
			part += "..."
		}
		return part
	}
	return cut(a), cut(b)
}
