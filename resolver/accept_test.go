package resolver_test

import (
	"mime"
	"net/http"
	"net/http/httptest"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

func getsPage(accept ...string) bool {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil)
	r.Header["Accept"] = accept
	(&resolver.Problem{Status: http.StatusNotFound}).ServeHTTP(w, r)
	return strings.HasPrefix(w.Header().Get("Content-Type"), "text/html")
}

func TestAcceptChoosesThePageOrJSON(t *testing.T) {
	for want, accepts := range map[bool][]string{
		true: {
			"TEXT/HTML", "text/*", "text/html, */*", "text/html, */*; q=0.01", "text/html, image/gif, *; q=.2, */*; q=.2",
			"*/*, application/json;q=0.1", "*/*, application/*;q=0", "text/html ; Q=0.5 , application/json;q=0.4",
			"text/html;q=0.5;ext=1", `text/html;charset="UTF-8", text/html;q=0`, `text/html, a/b;x="1,application/json,"`,
			"image/png\ntext/html", "text/html;q=0.5, application/json;q=9",
		},
		false: {
			"", "*/*", "image/png", "*/*, text/html;q=0.1", "application/*, text/html;q=0.9", "text/*, text/html;q=0",
			"application/json, text/plain, */*", "text/html, application/json", "text/html;charset=utf-8, application/json",
			"text/html;level=1, text/html;q=0.1, */*;q=0.5", "text/html;q=0.5, application/vnd.api+json;freq=0",
			`a/b;x="1,text/html,"`, "text/html;q=NaN", "text/html;q=Inf", "text/html;q=high", "text/html;q=0.5\n*/*",
		},
	} {
		for _, accept := range accepts {
			if got := getsPage(strings.Split(accept, "\n")...); got != want {
				t.Errorf("%q: a page is %v, want %v", accept, got, want)
			}
		}
	}
}

// mailOnly fits what mime reads by the rules of mail, and not of HTTP.
var mailOnly = regexp.MustCompile(`\*|\\[^"\\]|[^\t -~]`)

// JSON's weight, among any other parameters, is the one that mime reads.
func FuzzAcceptAgainstMIME(f *testing.F) {
	for _, parameters := range []string{"", "q=0.4", "q=0.5", " Q=0", `a="x;q=0"`, `a="x, text/html";q=0.7`, `freq=0;q="0.6"`, "q=2", `a="\"";q=0.1`} {
		f.Add(parameters)
	}
	f.Fuzz(func(t *testing.T, parameters string) {
		element := "application/json;" + parameters
		got := getsPage("text/html;q=0.5, " + element)
		_, want, err := mime.ParseMediaType(element)
		if err != nil || mailOnly.MatchString(element) {
			return
		}
		weight := 1.0
		if q, given := want["q"]; given {
			weight, _ = strconv.ParseFloat(q, 64)
		}
		if wantsData := weight >= 0.5 && weight <= 1; got == wantsData {
			t.Errorf("%q: a page is %v, though JSON has the weight %v", element, got, weight)
		}
	})
}

func TestALongAcceptCostsLittle(t *testing.T) {
	for _, piece := range []string{"Text/HTML;Q=0.5,", `a="\a";`, `"`, ",", "a;q=x,"} {
		for _, size := range []int{100_000, 1_000_000} {
			accept := strings.Repeat(piece, size/len(piece))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			getsPage(accept)
			runtime.ReadMemStats(&after)
			if used := after.TotalAlloc - before.TotalAlloc; used > 20*uint64(size) {
				t.Errorf("%d bytes of %q cost %d", size, piece, used)
			}
		}
	}
}
