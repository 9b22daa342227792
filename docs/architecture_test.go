package docs

import (
	"go/parser"
	"go/token"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/wireloom/wireloom/"

// importTable reads the table in architecture.md: for each folder, the paths
// that it may import.
func importTable(t *testing.T) map[string][]string {
	t.Helper()
	table := map[string][]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([\\w/]+)/` \\|.*\\|(.*)\\|$").FindAllStringSubmatch(read(t, ".md")["docs/architecture.md"], -1) {
		table[row[1]] = []string{}
		for _, quoted := range code.FindAllString(row[2], -1) {
			table[row[1]] = append(table[row[1]], strings.Trim(quoted, "`"))
		}
	}
	return table
}

func within(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

// folderOf returns the row of the table that a path of ours belongs to.
func folderOf(table map[string][]string, path string) (folder string) {
	for candidate := range table {
		if within(path, candidate) && len(candidate) > len(folder) {
			folder = candidate
		}
	}
	return folder
}

// importsByFile returns what each file of the product imports.
func importsByFile(t *testing.T) map[string][]string {
	t.Helper()
	imports := map[string][]string{}
	for name, source := range read(t, ".go") {
		if strings.HasSuffix(name, "_test.go") || strings.HasSuffix(name, ".pb.go") || strings.Contains(name, "/testdata/") || strings.Contains(name, "/interop/") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(source, "\nfunc init() {") {
			t.Errorf("%s has an init function", name)
		}
		imports[name] = nil
		for _, spec := range file.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			imports[name] = append(imports[name], path)
		}
	}
	return imports
}

func TestImportsFollowTheTable(t *testing.T) {
	table := importTable(t)
	for name, imports := range importsByFile(t) {
		folder := folderOf(table, name)
		if folder == "" {
			t.Errorf("%s is in no folder of the table", name)
		}
		for _, path := range imports {
			if !allowed(table, folder, path) {
				t.Errorf("%s may not import %s", name, path)
			}
		}
	}
}

func allowed(table map[string][]string, folder, path string) bool {
	ours, isOurs := strings.CutPrefix(path, module)
	first, _, _ := strings.Cut(path, "/")
	switch target := folderOf(table, ours); {
	case path == "unsafe":
		return false
	case folder == "examples":
		return !isOurs || !within(ours, "internal")
	case isOurs:
		return target == folder || slices.Contains(table[folder], target)
	}
	return !strings.Contains(first, ".") || slices.ContainsFunc(table[folder], func(outside string) bool { return strings.Contains(path, outside) && strings.Contains(outside, "/") })
}

// stageOf returns the face that a path of ours is under, and its stage there, or "".
func stageOf(path string) (face, stage string) {
	face, rest, _ := strings.Cut(path, "/internal/")
	stage, _, _ = strings.Cut(rest, "/")
	return face, stage
}

func TestStagesImportOnlyEarlierOnes(t *testing.T) {
	stages := map[string][]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([\\w/]+)` \\| ([`\\w, ]+) \\|$").FindAllStringSubmatch(read(t, ".md")["docs/architecture.md"], -1) {
		stages[row[1]] = strings.Split(strings.ReplaceAll(row[2], "`", ""), ", ")
	}
	for name, imports := range importsByFile(t) {
		face, stage := stageOf(name)
		if stage == "" || within(name, "examples") {
			continue
		}
		place := slices.Index(stages[face], stage)
		if place < 0 {
			t.Errorf("%s is in no stage of the table", name)
		}
		for _, path := range imports {
			otherFace, other := stageOf(strings.TrimPrefix(path, module))
			if otherFace == face && (other == "" || slices.Index(stages[face], other) > place) {
				t.Errorf("%s may not import %s, which comes after it", name, path)
			}
		}
	}
}

func TestTheCoreLinksFourLibraries(t *testing.T) {
	list := exec.Command("go", "list", "-deps", "-f", "{{with .Module}}{{.Path}}/{{end}}", "./autowire", "./discovery", "./resolver", "./routeloader")
	list.Dir = ".."
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	permitted := []string{module, "go.uber.org/dig/", "github.com/gorilla/mux/", "github.com/BurntSushi/toml/", "golang.org/x/text/"}
	for _, linked := range strings.Fields(string(out)) {
		if !slices.Contains(permitted, linked) {
			t.Errorf("the core links %s", linked)
		}
	}
}
