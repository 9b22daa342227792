package resolver_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"
	"time"
)

type (
	wide struct {
		Name string    `json:"name"`
		Pad  [1000]int `json:"-"`
	}
	costly struct {
		Ints  []int8                `json:"ints" form:"ints"`
		Rows  []formRow             `json:"rows" form:"rows"`
		Keys  map[string][]int8     `json:"keys" form:"keys"`
		Next  *costly               `json:"next" form:"next"`
		Times []time.Time           `json:"times" form:"times"`
		Any   any                   `json:"any"`
		Raw   json.RawMessage       `json:"raw"`
		Big   *big.Int              `json:"big" form:"big"`
		Wide  []wide                `json:"wide"`
		Held  []*wide               `json:"held"`
		ByKey map[string]wide       `json:"by_key"`
		Maps  []map[string][16]byte `json:"maps"`
	}
)

// repeat returns about size bytes of items, with a number in place of each #.
func repeat(item, separator string, size int) string {
	var items []string
	for n := 0; size > 0; n++ {
		items = append(items, strings.ReplaceAll(item, "#", fmt.Sprint(n)))
		size -= len(items[n]) + len(separator)
	}
	return strings.Join(items, separator)
}

// cost returns the bytes that one request allocates, and its answer.
func cost(t *testing.T, contentType, body string) (int, *httptest.ResponseRecorder) {
	t.Helper()
	action, err := setup{action: func(costly) {}}.analyse()
	if err != nil {
		t.Fatal(err)
	}
	r, w := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body)), httptest.NewRecorder()
	r.Header.Set("Content-Type", contentType)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	action.ServeHTTP(w, r)
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc), w
}

func TestDecodingIsLinear(t *testing.T) {
	long := func(size int) string { return strings.Repeat("k", size/2) }
	for name, c := range map[string]struct {
		contentType, valid, invalid string
		body                        func(item string, size int) string
	}{
		"numbers": {jsonType, "100", "300", func(item string, size int) string { return `{"ints":[` + repeat(item, ",", size) + `]}` }},
		"rows":    {jsonType, `{"Qty":10}`, `{"Qty":""}`, func(item string, size int) string { return `{"rows":[` + repeat(item, ",", size) + `]}` }},
		"times": {jsonType, `"2026-12-20 10:30:00.000000000 +0000 UTC"`, `"2026-13-20 10:30:00.000000000 +0000 UTC"`, func(item string, size int) string {
			return `{"times":[` + repeat(item, ",", size) + `]}`
		}},
		"a long key": {jsonType, "100", "300", func(item string, size int) string {
			return `{"keys":{"` + long(size) + `":[` + repeat(item, ",", size/2) + `]}}`
		}},
		"any": {jsonType, `{"a":1,"b":1}`, `{"a":1,"a":1}`, func(item string, size int) string {
			return `{"any":{"` + long(size) + `":[` + repeat(item, ",", size/2) + `]}}`
		}},
		"raw": {jsonType, `{"a":1,"b":1}`, `{"a":1,"a":1}`, func(item string, size int) string {
			return `{"raw":{"` + long(size) + `":[` + repeat(item, ",", size/2) + `]}}`
		}},
		"form rows": {formType, "rows[#][qty]=1", "rows[#][qty]=x", func(item string, size int) string { return repeat(item, "&", size/3) }},
		"form keys": {formType, "keys[#][9999]=1", "keys[#][9999]=x", func(item string, size int) string { return repeat(item, "&", size/3) }},
		"deep keys": {formType, "1", "x", func(item string, size int) string {
			return repeat("next"+strings.Repeat("[next]", 90)+"[keys][#]="+item, "&", size)
		}},
	} {
		var costs [2][2]int
		for i, size := range []int{50_000, 500_000} {
			valid, accepted := cost(t, c.contentType, c.body(c.valid, size))
			invalid, refused := cost(t, c.contentType, c.body(c.invalid, size))
			if accepted.Code != 204 || refused.Code != 400 || refused.Body.Len() > 64<<10 {
				t.Errorf("%s: got %d, and %d with %d bytes", name, accepted.Code, refused.Code, refused.Body.Len())
			}
			if costs[i] = [2]int{valid, invalid}; invalid > 3*valid {
				t.Errorf("%s: %d bytes if valid, and %d if not", name, valid, invalid)
			}
		}
		if costs[1][0] > 15*costs[0][0] || costs[1][1] > 15*costs[0][1] {
			t.Errorf("%s: ten times the size costs %v after %v", name, costs[1], costs[0])
		}
	}
}

func TestDecodedValueIsBounded(t *testing.T) {
	const size = 1<<20 - 1000
	for _, body := range []string{
		`{"wide":[` + repeat("{}", ",", size) + `]}`,
		`{"held":[` + repeat("{}", ",", size) + `]}`,
		`{"by_key":{` + repeat(`"#":{}`, ",", size) + `}}`,
		`{"maps":[` + repeat(`{"":null}`, ",", size/2) + "," + repeat(`{"":null}`, ",", size/2) + `]}`,
		`{"any":[` + repeat(strings.Repeat(`{"":`, 90)+"0"+strings.Repeat("}", 90), ",", size) + `]}`,
	} {
		allocated, w := cost(t, jsonType, body)
		if w.Code != 413 || !strings.Contains(w.Body.String(), "the limit of 33554432 bytes") || allocated > 48<<20 {
			t.Errorf("%.20s: %d bytes for %s", body, allocated, w.Body)
		}
	}
	for _, body := range []string{
		`{"ints":[` + repeat("1", ",", size) + `]}`,
		`{"rows":[` + repeat("{}", ",", size) + `]}`,
		`{"any":[` + repeat(`{"x":#,"y":#}`, ",", size) + `]}`,
		`{"any":{` + repeat(`"#":1`, ",", size) + `}}`,
	} {
		if allocated, w := cost(t, jsonType, body); w.Code != 204 || allocated > 48<<20 {
			t.Errorf("%.20s: %d bytes for %d %s", body, allocated, w.Code, w.Body)
		}
	}
}

func TestRefusalsNameTheirLimit(t *testing.T) {
	s := serve(t, func(costly) {})
	s.post("/", formType, strings.Repeat("ints=1&", 9_999)+"ints=1").has(204)
	s.post("/", formType, strings.Repeat("ints=1&", 10_000)+"ints=1").has(400, "the form has more fields than the limit, which is 10000")
	s.post("/", formType, "next"+strings.Repeat("[next]", 100_000)+"=1").has(400, "is nested too deeply: the limit is 100 levels")
	s.post("/", jsonType, `{"big":`+strings.Repeat("9", 10_000)+`}`).has(204)
	s.post("/", jsonType, `{"big":`+strings.Repeat("9", 1_000_000)+`}`).has(400, "big must be a number within the limit of 10000 digits")
	contentType, body := parts(t, strings.Repeat("ints=1&", 1000)+"ints=1")
	s.post("/", contentType, body).has(413, "the limit of 1000 parts")

	headers := serve(t, func(struct {
		Tags  []string `header:"Tags"`
		Theme string   `cookie:"theme"`
	},
	) {
	})
	headers.get("/", "Tags", strings.Repeat(",", 10_000)).has(400, "Tags has more items than the limit of 10000")
	headers.get("/", "Cookie", strings.Repeat("a=1; ", 2_999)+"theme=dark").has(204)
	headers.get("/", "Cookie", strings.Repeat("a=1; ", 3_000)+"theme=dark").has(400, "theme cannot be read from more cookies than the limit of 3000")
}
