// Package docs checks that the manual's samples and links are real.
package docs

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/internal/tomlfile"
)

// read returns the project's files with an extension, by path.
func read(t *testing.T, ext string) map[string]string {
	t.Helper()
	root, files := os.DirFS(".."), map[string]string{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		if err == nil && path.Ext(name) == ext {
			var data []byte
			data, err = fs.ReadFile(root, name)
			files[name] = string(data)
		}
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("%d %s files: %v", len(files), ext, err)
	}
	return files
}

var fence = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")

func samples(page, language string) []string {
	var found []string
	for _, block := range fence.FindAllStringSubmatch(page, -1) {
		if block[1] == language {
			found = append(found, block[2])
		}
	}
	return found
}

// squeeze drops indentation, alignment and empty lines.
func squeeze(code string) string {
	squeezed := "\n"
	for line := range strings.Lines(code) {
		if words := strings.Fields(line); len(words) > 0 {
			squeezed += strings.Join(words, " ") + "\n"
		}
	}
	return squeezed
}

// holds reports whether a sample is cut from source. A line "// ..." skips lines.
func holds(source, sample string) bool {
	for part := range strings.SplitSeq(squeeze(sample), "// ...\n") {
		_, after, found := strings.Cut(source, "\n"+strings.TrimPrefix(part, "\n"))
		if source = "\n" + after; !found {
			return false
		}
	}
	return true
}

func TestGoSamplesAreCutFromCompiledCode(t *testing.T) {
	var sources []string
	for _, source := range read(t, ".go") {
		sources = append(sources, squeeze(source))
	}
	for name, page := range read(t, ".md") {
		for _, sample := range samples(page, "go") {
			if !slices.ContainsFunc(sources, func(source string) bool { return holds(source, sample) }) {
				t.Errorf("%s: no Go file holds this sample:\n%s", name, sample)
			}
		}
	}
}

func TestTOMLSamplesParse(t *testing.T) {
	for name, page := range read(t, ".md") {
		for _, sample := range samples(page, "toml") {
			if _, err := tomlfile.Parse([]byte(sample), name); err != nil {
				t.Errorf("%v\n%s", err, sample)
			}
		}
	}
}

var (
	link    = regexp.MustCompile(`\]\(([^):#]*)(#[^)]*)?\)`)
	code    = regexp.MustCompile("`[^`\n]*`")
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	symbols = regexp.MustCompile(`[^\w -]`)
)

func TestLinksLeadSomewhere(t *testing.T) {
	pages := read(t, ".md")
	for name, page := range pages {
		for _, l := range link.FindAllStringSubmatch(code.ReplaceAllString(fence.ReplaceAllString(page, ""), ""), -1) {
			target := name
			if l[1] != "" {
				target = path.Join(path.Dir(name), l[1])
			}
			if _, err := os.Stat("../" + target); err != nil {
				t.Errorf("%s: %v", name, err)
			} else if l[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(pages[target], -1), func(h []string) bool {
				return "#"+strings.ReplaceAll(symbols.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == l[2]
			}) {
				t.Errorf("%s: %s has no heading %s", name, target, l[2])
			}
		}
	}
}

func TestTheIndexListsEveryPage(t *testing.T) {
	pages, listed := read(t, ".md"), map[string]bool{"docs/README.md": true}
	for _, l := range link.FindAllStringSubmatch(pages["docs/README.md"], -1) {
		listed[path.Join("docs", l[1])] = true
	}
	for name := range pages {
		if within(name, "docs") && !strings.Contains(name, "/testdata/") && !listed[name] {
			t.Errorf("add %s to docs/README.md, at its place in the reading order", name)
		}
	}
}
