package autowire

import (
	"net/url"
	"path"
	"reflect"
	"strings"
	"unicode"
	"unicode/utf8"
)

// identity holds the names that a definition derives from its source.
type identity struct {
	id    string // example.com/shop/blog.PostController
	short string // blog.PostController
	pkg   string // blog: the name in the package clause, where known
	label string // blog.NewPostController: what messages call the maker
	named bool   // the maker is a declared function, so its address identifies it
}

// namedType returns t without its stars.
func namedType(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer && t.Name() == "" {
		t = t.Elem()
	}
	return t
}

func identityOfType(t reflect.Type) identity {
	named := namedType(t)
	if named.PkgPath() == "" {
		return identity{id: t.String(), short: t.String(), label: t.String()}
	}
	pkg, _, _ := strings.Cut(named.String(), ".")
	return identity{id: named.PkgPath() + "." + named.Name(), short: named.String(), pkg: pkg, label: named.String()}
}

// identityOfFunc derives the names of a constructor from the linker's name for it.
func identityOfFunc(linkName string, result reflect.Type) identity {
	pkgPath, name, ok := splitFuncName(linkName)
	if !ok {
		ofType := identityOfType(result)
		ofType.label = "the constructor of " + result.String()
		return ofType
	}
	pkg := packageName(pkgPath)
	if named := namedType(result); named.PkgPath() == pkgPath {
		pkg, _, _ = strings.Cut(named.String(), ".")
	}
	service := name
	if strings.EqualFold(name, "new") {
		_, service = splitID(identityOfType(result).id)
	} else if len(name) > 3 && (name[:3] == "New" || name[:3] == "new") {
		if next, _ := utf8.DecodeRuneInString(name[3:]); !unicode.IsLower(next) {
			service = name[3:]
		}
	}
	id := pkgPath + "." + service
	return identity{id: id, short: qualified(id, pkg, service), pkg: pkg, label: qualified(linkName, pkg, name), named: true}
}

// qualified returns pkg.name, without a copy where full ends in it.
func qualified(full, pkg, name string) string {
	if start := len(full) - len(name) - 1 - len(pkg); start >= 0 && strings.HasPrefix(full[start:], pkg) {
		return full[start:]
	}
	return pkg + "." + name
}

// setPackage replaces a guessed package name by the real one.
func (i *identity) setPackage(pkg string) {
	if pkg != "" && pkg != i.pkg && i.named {
		i.short, i.label, i.pkg = pkg+i.short[len(i.pkg):], pkg+i.label[len(i.pkg):], pkg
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
		return packageName(pkgPath) + "." + name
	}
	return t.String()
}

// packageName guesses a package's name from its import path.
func packageName(pkgPath string) string {
	dir, last := path.Split(pkgPath)
	if dir != "" && len(last) > 1 && last[0] == 'v' && strings.Trim(last[1:], "0123456789") == "" {
		return path.Base(dir)
	}
	return last
}

// splitID splits an id at the dot before its name, ignoring type arguments.
func splitID(id string) (qualifier, name string) {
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

// answers reports whether id is the full id, the short one, or a tail of the
// full one that starts after a slash or at the name.
func (i identity) answers(id string) bool {
	if id == i.id || id == i.short {
		return true
	}
	_, name := splitID(i.id)
	return id == name || strings.HasSuffix(i.id, id) && i.id[len(i.id)-len(id)-1] == '/'
}

// fold makes names equal that differ only in case, underscores and hyphens.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// snake spells a Go name as a key: pageSize is page_size, BaseURL is base_url,
// and AllowedIPs is allowed_ips.
func snake(name string) string {
	runes := []rune(name)
	lowerAt := func(i int) bool { return i < len(runes) && unicode.IsLower(runes[i]) }
	var b strings.Builder
	for i, r := range runes {
		if i > 0 && unicode.IsUpper(r) && runes[i-1] != '_' {
			plural := lowerAt(i+1) && runes[i+1] == 's' && !lowerAt(i+2)
			if !unicode.IsUpper(runes[i-1]) || lowerAt(i+1) && !plural {
				b.WriteByte('_')
			}
		}
		b.WriteRune(unicode.ToLower(r))
	}
	return b.String()
}

// standardRoots are the first elements of the standard library's import paths.
// A module's path need not hold a dot, so the lack of one proves nothing.
const standardRoots = " archive bufio bytes cmp compress container context crypto database debug embed encoding errors" +
	" expvar flag fmt go hash html image index io iter log maps math mime net os path plugin reflect regexp runtime" +
	" slices sort strconv strings structs sync syscall testing text time unicode unique weak "

func isStandard(t reflect.Type) bool {
	if t.PkgPath() == "" {
		return t.Name() != ""
	}
	root, _, _ := strings.Cut(t.PkgPath(), "/")
	return strings.Contains(standardRoots, " "+root+" ")
}

// bindsByImplementation reports whether a service can stand for t merely by
// having its methods.
func bindsByImplementation(t reflect.Type) bool {
	return t.Kind() == reflect.Interface && t.NumMethod() > 0 && !isStandard(t)
}
