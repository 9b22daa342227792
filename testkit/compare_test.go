package testkit_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/wireloom/wireloom/testkit"
)

// answering returns a handler that sends a body, and headers given as key and value.
func answering(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for pair := range slices.Chunk(header, 2) {
			w.Header()[pair[0]] = append(w.Header()[pair[0]], pair[1])
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func ok(body string, header ...string) http.HandlerFunc {
	return answering(http.StatusOK, body, header...)
}

// differences returns the lines of the report on one request.
func differences(t *testing.T, method string, before, after http.Handler, accepted ...string) string {
	failures := watch(t, func(t testing.TB) {
		testkit.Compare(t, before, after, []*http.Request{httptest.NewRequest(method, "/a?b", nil)}, accepted...)
	}).failures
	if len(failures) == 0 {
		return ""
	}
	_, lines, _ := strings.Cut(strings.Join(failures, "\n"), "request 1, "+method+" /a?b\n    ")
	return cmp.Or(strings.ReplaceAll(lines, "\n    ", "\n"), failures[0])
}

func TestCompareNamesEachDifference(t *testing.T) {
	const same = "spelling: the same JSON with other "
	long := strings.Repeat("é", 500)
	items := func(title string) string {
		return `{"items":[` + strings.Repeat(`{"title":"a"},`, 900) + `{"title":"` + long + title + long + `"}]}`
	}
	trailing := func(value string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprint(w, "a")
			w.Header().Set(http.TrailerPrefix+"Sum", value)
		}
	}
	for _, test := range []struct {
		before, after http.HandlerFunc
		accepted      []string
		want          string
	}{
		{ok("a", "x-case", "1", "Content-Length", "1"), ok("a", "X-Case", "1", "Content-Type", "text/plain; charset=utf-8"), nil, ""},
		{ok("", "Vary", "a", "Vary", "b", "Old", ""), answering(201, "", "Vary", "a", "New", "1"), nil,
			"status: 200 -> 201\nNew: nothing -> \"1\"\nOld: \"\" -> nothing\nVary: \"a\" \"b\" -> \"a\""},
		{trailing("1"), trailing("2"), nil, `Sum: "1" -> "2"`},
		{ok("one\ntwo"), ok("one\nten\n"), nil, `body: 7 -> 8 bytes, from line 2: "one\ntwo" -> "one\nten\n"`},
		{ok("1.0"), ok("1"), []string{"spelling"}, `body: 3 -> 1 bytes, from line 1: "1.0" -> "1"`},
		{ok(`{"a":1,"a":2}`), ok(`{"a":2}`), []string{"spelling"}, `body: 13 -> 7 bytes, from line 1: "{\"a\":1,\"a\":2}" -> "{\"a\":2}"`},
		{ok(`{"a":null,"b":[1,2],"c.d":"1"}`), ok(`{"a":[ ],"b":[1],"c.d":1,"e":{}}`), nil,
			"body.a: null -> []\nbody.b[1]: 2 -> nothing\nbody[\"c.d\"]: \"1\" -> 1\nbody.e: nothing -> {}"},
		{ok(`[9007199254740993]`), ok(`[9007199254740992]`), nil, "body[0]: 9007199254740993 -> 9007199254740992"},
		{ok(items("x")), ok(items("y")), nil, fmt.Sprintf("body.items[900].title: ...%sx%s... -> ...%[1]sy%[2]s...", long[:20], long[:50])},
		{ok(`{"a":1}`), ok("{\"a\":1}\n"), nil, same + `white space, as in body: "" -> "\n"`},
		{ok(`{"a":[1.0,2.0],"b":"\u003c"}`), ok(`{"b":"<","a":[1,2]}`), nil,
			same + "order of keys, as in body: .a .b -> .b .a\n" + same + "digits, as in body.a[0]: 1.0 -> 1\n" + same + `escapes, as in body.b: "\u003c" -> "<"`},
		{ok(`{"a":1, "b":2}`), ok(`{"b":3,"a":1.0}`), []string{"spelling"}, "body.b: 2 -> 3"},
		{ok(`{"id":1,"ids":1}`, "Date", "1", "X-Id", "1"), ok(`{"id":2, "ids":2}`, "Date", "2", "X-Id", "2"), []string{"date", "X", "body.id", ""},
			"X-Id: \"1\" -> \"2\"\nbody.ids: 1 -> 2\n" + same + `white space, as in body: "," -> ", "`},
		{ok(`[{"m":{"a":1,"b":2}},{"m":1}]`), ok(`[{"m":{"b":3,"a":1}},{}]`), []string{"body[*].m"}, ""},
		{ok("a"), answering(404, "b"), []string{"status", "body"}, ""},
		{ok("a"), ok("a", "Content-Length", "2"), []string{"status", "body", ""}, "after: the response broke off after 1 bytes"},
	} {
		equal(t, differences(t, http.MethodGet, test.before, test.after, test.accepted...), test.want)
	}
	equal(t, differences(t, http.MethodHead, ok("a", "Content-Length", "1"), ok("bc", "Content-Length", "2")), `Content-Length: "1" -> "2"`)
	many := differences(t, http.MethodGet, ok("["+strings.Repeat("1,", 99)+"1]"), ok("[]"))
	contains(t, []string{many}, "body[19]: 1 -> nothing\nand 80 more")
}

func TestAPanicInEitherHandlerIsADifference(t *testing.T) {
	jammed := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("jammed") })
	aborted := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	contains(t, []string{differences(t, http.MethodGet, jammed, ok(""))}, "before: panic at compare_test.go:", "jammed")
	contains(t, []string{differences(t, http.MethodGet, jammed, jammed)}, "before: panic", "after: panic")
	equal(t, differences(t, http.MethodGet, ok(""), aborted), "after: the response broke off after 0 bytes")
}

func TestBothHandlersGetTheWholeRequest(t *testing.T) {
	var got []string
	greedy := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		got = append(got, r.RequestURI+r.URL.Path+r.Header.Get("Key")+string(body))
		r.URL.Path = "/changed"
		r.Header.Set("Key", "changed")
	})
	post := httptest.NewRequest(http.MethodPost, "/a", strings.NewReader(":body"))
	ofClient, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, "/b", nil)
	testkit.Compare(t, greedy, greedy, []*http.Request{post, ofClient, post})
	equal(t, got, "[/a/a:body /a/a:body /b/b /b/b /a/a:body /a/a:body]")
}

func TestCompareRefusesToCompareNothing(t *testing.T) {
	for words, requests := range map[string][]*http.Request{
		"at least one request":     nil,
		"none may be nil":          {nil},
		"request 1 cannot be read": {httptest.NewRequest(http.MethodPost, "/", iotest.ErrReader(io.ErrUnexpectedEOF))},
	} {
		contains(t, watch(t, func(t testing.TB) { testkit.Compare(t, ok(""), ok(""), requests) }).failures, words)
	}
}

// Any two bodies that differ are reported, and as mere spelling only if
// encoding/json reads them alike.
func TestNoDifferenceInJSONIsLost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	var value func(depth int) string
	value = func(depth int) string {
		space := func() string { return pick("", "", "", "", "", "", " ") }
		switch random.IntN(depth + 1) {
		case 0:
			return space() + pick("1", "1.0", "2", `"a"`, `"\u0061"`, "null") + space()
		case 1:
			return "[" + pick(space(), value(depth-1), value(depth-1)+","+value(0)) + "]" + space()
		}
		a, b := space()+pick(`"a"`, `"\u0061"`)+space()+":"+value(depth-2), `"b":1`
		return "{" + pick(a, a+","+b, b+","+a) + "}"
	}
	spellings := 0
	for range 5000 {
		a, b := value(2), value(2)
		var x, y any
		if err := errors.Join(json.Unmarshal([]byte(a), &x), json.Unmarshal([]byte(b), &y)); err != nil {
			t.Fatal(err)
		}
		before, after := ok(a, "Content-Type", "application/json"), ok(b, "Content-Type", "application/json")
		all, others := differences(t, http.MethodGet, before, after), differences(t, http.MethodGet, before, after, "spelling")
		if (all == "") != (a == b) || (others == "") != reflect.DeepEqual(x, y) {
			t.Fatalf("%q and %q give %q", a, b, all)
		}
		if all != "" && others == "" {
			spellings++
		}
	}
	if spellings < 100 {
		t.Errorf("only %d pairs differ in spelling alone", spellings)
	}
}
