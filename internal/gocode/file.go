// Package gocode writes the lines of Go that our messages offer for pasting.
// reflect's spelling will not do for those: it puts import paths into type
// arguments, and knows nothing of the file that a line is for.
package gocode

import (
	"cmp"
	"fmt"
	"go/token"
	"maps"
	"net/url"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/gotype"
)

// A File is where lines will be pasted. The zero File is an unknown one, for
// which every package goes by its name. It serves one caller at a time.
type File struct {
	// Package is the import path of the file's own package.
	Package string
	// Read returns the file's imports, from path to given name or "", and the
	// names that stand before a dot in it.
	Read func() (imports map[string]string, qualifiers map[string]bool)

	names   map[string]string // by import path, as far as they are known
	lacking map[string]lack   // by qualifier
}

// A lack is an import that a line needs. It is worded once, so that all messages
// ask for the same.
type lack struct{ path, line string }

// A Func is a declared function, as an argument of [File.Line].
type Func struct {
	Path    string // of its package
	Package string // the name of that, or "" if it is not known
	Name    string
	// Result, if set, is the generic type whose type arguments the function takes.
	Result reflect.Type
}

// A Sample is the plainest value of a type that is not nil, as an argument of
// [File.Line].
type Sample struct{ Type reflect.Type }

// qualified matches a string, or a name behind its import path. The compiler
// numbers a type that is declared in a function.
var qualified = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|(\w[\w.~/%+-]*)\.([\pL_][\pL\pN_]*)(?:·\d+)?`)

// Line is fmt.Sprintf for an indented line of code, in which a reflect.Type, a
// [Func] and a [Sample] are written as Go, and so are our packages autowire and
// testkit. For a line that the file could not compile, it returns a comment.
func (f *File) Line(format string, args ...any) string {
	if f.names == nil {
		f.names, f.lacking = map[string]string{gotype.Module + "autowire": "autowire", gotype.Module + "testkit": "testkit"}, map[string]lack{}
	}
	texts := slices.Clone(args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case reflect.Type:
			texts[i] = f.spell(arg)
		case Sample:
			texts[i] = f.sample(arg.Type)
		case Func:
			texts[i] = f.function(arg)
		}
	}
	hidden := ""
	line := qualified.ReplaceAllStringFunc(fmt.Sprintf(format, texts...), func(match string) string {
		parts := qualified.FindStringSubmatch(match)
		pkg, name := unescaped(parts[1]), parts[2]
		switch pkg {
		case "":
			return match
		case f.Package, "main": // which nothing can import
			return name
		case "autowire", "testkit":
			pkg = gotype.Module + pkg
		}
		if f.Read != nil && (!token.IsExported(name) || !f.mayImport(pkg)) {
			hidden = pkg + "." + name
		}
		return strings.TrimPrefix(f.qualifier(pkg)+"."+name, "..")
	})
	if hidden != "" {
		return "    // this package cannot name " + hidden
	}
	return "    " + line
}

// unescaped undoes the linker's spelling of the dots in a path's last element.
func unescaped(pkg string) string {
	plain, _ := url.PathUnescape(pkg)
	return cmp.Or(plain, pkg)
}

func (f *File) mayImport(pkg string) bool {
	i := strings.LastIndex(pkg+"/", "/internal/")
	return i < 0 || strings.HasPrefix(strings.TrimSuffix(f.Package, "_test")+"/", pkg[:i+1])
}

// qualifier returns what the file calls a package, once it has the imports that
// WithImports asks for.
func (f *File) qualifier(pkg string) string {
	name := cmp.Or(f.names[pkg], guessName(pkg))
	if f.Read == nil {
		return name
	}
	imports, taken := f.Read()
	switch given, imported := imports[pkg]; {
	case given != "" && given != "_":
		return given
	case imported && given == "" && (f.names[pkg] != "" || taken[name]):
		return name
	}
	for qualifier, other := range f.lacking {
		if other.path == pkg {
			return qualifier
		}
	}
	free := name
	for n := 2; taken[free] || f.lacking[free].path != ""; n++ {
		free = name + strconv.Itoa(n)
	}
	spec := strconv.Quote(pkg)
	if free != f.names[pkg] {
		spec = free + " " + spec
	}
	f.lacking[free] = lack{pkg, "    import " + spec}
	return free
}

var notInName = regexp.MustCompile(`^go-|[.-]go$|\.v\d+$|\W`)

// guessName is for a package of which only the path is known.
func guessName(pkg string) string {
	dir, last := path.Split(pkg)
	if _, err := strconv.Atoi(strings.TrimPrefix(last, "v")); err == nil && dir != "" {
		last = path.Base(dir)
	}
	name := notInName.ReplaceAllString(last, "")
	if !token.IsIdentifier(name) {
		return "pkg" + name
	}
	return name
}

// codeIn matches a line from Line, without a comment.
var codeIn = regexp.MustCompile(`(?m)^    ([\w.]+[\[(].*?\),)(?: //.*)?$`)

// WithImports returns lines, followed by the imports that those from Line need
// and the file lacks.
func (f *File) WithImports(lines []string) []string {
	needed := map[string]string{}
	for _, code := range codeIn.FindAllStringSubmatch(strings.Join(lines, "\n"), -1) {
		for _, parts := range qualified.FindAllStringSubmatch(code[1], -1) {
			if l, ok := f.lacking[parts[1]]; ok {
				needed[l.path] = l.line
			}
		}
	}
	if len(needed) > 0 {
		lines = append(lines, "which needs:")
	}
	for _, pkg := range slices.Sorted(maps.Keys(needed)) {
		lines = append(lines, needed[pkg])
	}
	return lines
}
