package header_test

import (
	"maps"
	"mime"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/internal/header"
)

// mailOnly fits what mime reads by the rules of mail and not of HTTP: RFC 2231's
// stars, a backslash before an ordinary character, and other white space.
var mailOnly = regexp.MustCompile(`\*|\\[^"\\]|[^\t -~]`)

// Whatever a client has put before it, a sound element is read as mime reads it.
func FuzzAgainstMIME(f *testing.F) {
	for _, before := range []string{"", "for=a", `for="a`, `"`, `a="\`, `x="1,2";y="\"`, ",, ;"} {
		for _, parameters := range []string{
			"", "q=0.5", `host=a.test;ext="x;host=b.test"`, `For="[2001:db8::1]:80" ; Proto = https`, `a="1,2"`, `a="\\";b="\",c=\""`, `a="";`,
		} {
			f.Add(before, parameters)
		}
	}
	f.Fuzz(func(t *testing.T, before, parameters string) {
		element := "text/html;" + parameters
		_, want, err := mime.ParseMediaType(element)
		for _, lines := range [][]string{{before + ", " + element}, {before, element + ","}} {
			elements := slices.Collect(header.Elements(lines))
			got := maps.Collect(header.Parameters(element))
			if err != nil || mailOnly.MatchString(element) {
				continue
			}
			if elements[0] != strings.TrimSpace(element) || !maps.Equal(got, want) {
				t.Errorf("%q: got %q with %q, want %q", lines, elements, got, want)
			}
		}
	})
}
