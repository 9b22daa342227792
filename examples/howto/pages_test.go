// Package howto checks that each page of docs/how-to shows the application of its name.
package howto

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A sample is a fenced block. The last `path` before it names its file.
var (
	sample = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	file   = regexp.MustCompile("`([\\w/]+\\.(?:go|toml|sql|csv))`")
	gap    = regexp.MustCompile(`(?m)^\s*(?://|#) \.\.\.\n`)
)

func TestSamplesAreCutFromTheApplications(t *testing.T) {
	mains, _ := filepath.Glob("*/main.go")
	if len(mains) == 0 {
		t.Fatal("there are no applications")
	}
	for _, main := range mains {
		app := filepath.Dir(main)
		page := read(t, os.DirFS("../../docs/how-to"), app+".md")
		for _, at := range sample.FindAllStringSubmatchIndex(page, -1) {
			language, code := page[at[2]:at[3]], page[at[4]:at[5]]
			if language == "sh" || language == "text" {
				continue
			}
			named := file.FindAllStringSubmatch(page[:at[0]], -1)
			if named == nil {
				t.Fatalf("%s.md names no file before:\n%s", app, code)
			}
			name := named[len(named)-1][1]
			rest := read(t, os.DirFS(app), name)
			for _, part := range gap.Split(code, -1) {
				var found bool
				if _, rest, found = strings.Cut(rest, part); !found {
					t.Errorf("%s.md: %s does not have, in this place:\n%s", app, name, part)
					break
				}
			}
		}
	}
}

func read(t *testing.T, folder fs.FS, name string) string {
	t.Helper()
	content, err := fs.ReadFile(folder, name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}
