package definition

import (
	"net/url"
	"path"
	"reflect"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Identity holds the names that a definition derives from its source.
type Identity struct {
	ID       string // example.com/shop/blog.PostController
	Short    string // blog.PostController
	Package  string // blog: the name in the package clause, where known
	Label    string // blog.NewPostController: what messages call the maker
	Declared bool   // the maker is a declared function, so its address identifies it
}

// namedType returns t without its stars.
func namedType(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer && t.Name() == "" {
		t = t.Elem()
	}
	return t
}

// IdentityOf returns the names of a service that is known by its type.
func IdentityOf(t reflect.Type) Identity {
	named := namedType(t)
	if named.PkgPath() == "" {
		return Identity{ID: t.String(), Short: t.String(), Label: t.String()}
	}
	pkg, _, _ := strings.Cut(named.String(), ".")
	return Identity{ID: named.PkgPath() + "." + named.Name(), Short: named.String(), Package: pkg, Label: named.String()}
}

// identityOfFunc derives the names of a constructor from the linker's name for it.
func identityOfFunc(linkName, prefix string, result reflect.Type) Identity {
	pkgPath, name, ok := splitFuncName(linkName)
	if !ok {
		ofType := IdentityOf(result)
		ofType.Label = "the constructor of " + result.String()
		return ofType
	}
	pkg := PackageName(pkgPath)
	if named := namedType(result); named.PkgPath() == pkgPath {
		pkg, _, _ = strings.Cut(named.String(), ".")
	}
	service := name
	if n := len(prefix); strings.EqualFold(name, prefix) {
		_, service = SplitID(IdentityOf(result).ID)
	} else if len(name) > n && (name[:n] == prefix || name[:n] == "new") {
		if next, _ := utf8.DecodeRuneInString(name[n:]); !unicode.IsLower(next) {
			service = name[n:]
		}
	}
	id := pkgPath + "." + service
	return Identity{ID: id, Short: qualified(id, pkg, service), Package: pkg, Label: qualified(linkName, pkg, name), Declared: true}
}

// qualified returns pkg.name, without a copy where full ends in it.
func qualified(full, pkg, name string) string {
	if start := len(full) - len(name) - 1 - len(pkg); start >= 0 && strings.HasPrefix(full[start:], pkg) {
		return full[start:]
	}
	return pkg + "." + name
}

// setPackage replaces a guessed package name by the real one.
func (i *Identity) setPackage(pkg string) {
	if pkg != "" && pkg != i.Package && i.Declared {
		i.Short, i.Label, i.Package = pkg+i.Short[len(i.Package):], pkg+i.Label[len(i.Package):], pkg
	}
}

// splitFuncName fails for closures, methods, generic instances and functions
// made by reflection, whose names say nothing of the service.
func splitFuncName(linkName string) (pkgPath, name string, ok bool) {
	slash := strings.LastIndexByte(linkName, '/') + 1
	last, name, _ := strings.Cut(linkName[slash:], ".")
	pkgPath = linkName[:slash+len(last)]
	if name == "" || pkgPath == "reflect" || strings.ContainsAny(name, ".[(-") {
		return "", "", false
	}
	if unescaped, err := url.PathUnescape(pkgPath); err == nil {
		pkgPath = unescaped // the linker escapes dots in the last element
	}
	return pkgPath, name, true
}

func describeFunc(linkName string, t reflect.Type) string {
	if pkgPath, name, ok := splitFuncName(linkName); ok {
		return PackageName(pkgPath) + "." + name
	}
	return t.String()
}

// PackageName guesses a package's name from its import path.
func PackageName(pkgPath string) string {
	dir, last := path.Split(pkgPath)
	if dir != "" && len(last) > 1 && last[0] == 'v' && strings.Trim(last[1:], "0123456789") == "" {
		return path.Base(dir)
	}
	return last
}

// SplitID splits an id at the dot before its name, ignoring type arguments.
func SplitID(id string) (qualifier, name string) {
	head := id
	if i := strings.IndexAny(id, "[( "); i >= 0 {
		head = id[:i]
	}
	dot := strings.LastIndexByte(head, '.')
	if dot < 0 {
		return "", id
	}
	return id[:dot], id[dot+1:]
}

// Answers reports whether id is the full id, the short one, or a tail of the
// full one that starts after a slash or at the name.
func (i Identity) Answers(id string) bool {
	if id == i.ID || id == i.Short {
		return true
	}
	_, name := SplitID(i.ID)
	return id == name || id == strings.TrimPrefix(i.Short, i.Package+".") || strings.HasSuffix(i.ID, id) && i.ID[len(i.ID)-len(id)-1] == '/'
}

// IsNamed reports whether name is that of t, or of what t points to.
func IsNamed(t reflect.Type, name string) bool {
	return IdentityOf(t).Answers(strings.TrimPrefix(name, "*"))
}

// SplitMethod takes "service:Method" apart.
func SplitMethod(text string) (id, method string, ok bool) {
	colon := strings.LastIndexByte(text, ':')
	if colon <= 0 {
		return "", "", false
	}
	return strings.TrimPrefix(strings.TrimSuffix(text[:colon], ":"), "@"), text[colon+1:], true
}
