package routeloader

import (
	"cmp"
	"fmt"
	"io/fs"

	"github.com/wireloom/wireloom/routeloader/internal/routefile"
)

// LoadOptions is what an application gives its route files. The zero value
// reads plain files for the environment "prod".
type LoadOptions struct {
	// Environment selects the ["when@NAME"] tables.
	Environment string
	// Expand replaces the %parameters% in a string. Without it, one is an error.
	Expand func(text string) (string, error)
	// Bundles holds the files of "@name/file" resources, by name.
	Bundles map[string]fs.FS
	// Loader returns the loader for an import's type. It is asked only for the
	// types that an import names.
	Loader func(loaderType string) (Loader, error)
	// Directives are what imports of the type "directives" choose from.
	Directives []Directive
	// Allow, if set, is asked before an import is followed. On an error the
	// import is left out, and Load reports that error.
	Allow func(resource, loaderType string) error
}

// Loader makes the routes for an import of a custom type. The import's other
// keys, such as prefix, apply to them as they do to a file's.
type Loader interface {
	LoadRoutes(resource string) ([]Route, error)
}

// Directive is a //wireloom:route comment on an action.
type Directive struct {
	Controller string // "example.com/shop/blog.PostController:Show"
	Package    string // the import path; if empty, that of Controller's id
	Text       string // what follows "//wireloom:": "route GET /posts/{id} name=post_show"
	File       string
	Line       int
}

// Load reads a route file and all that it imports, and returns the routes in
// file order. The error lists every problem of the text, and the routes that
// could be read are returned with it, so that [New] can check their patterns
// and controllers in the same run. It is fs.ErrNotExist only when the file at
// path itself is absent.
func Load(files fs.FS, path string, options LoadOptions) ([]Route, error) {
	routes, err := routefile.Load(files, path, options.internal())
	return convert(routes, publicRoute), err
}

func (o LoadOptions) internal() routefile.Options {
	options := routefile.Options{
		Environment: cmp.Or(o.Environment, "prod"), Expand: o.Expand, Bundles: o.Bundles, Allow: o.Allow,
		Directives: convert(o.Directives, func(d Directive) routefile.Directive { return routefile.Directive(d) }),
	}
	if o.Loader != nil {
		options.LoadCustom = o.loadCustom
	}
	return options
}

func (o LoadOptions) loadCustom(resource, loaderType string) ([]routefile.Route, error) {
	loader, err := o.Loader(loaderType)
	if err != nil {
		return nil, err
	}
	routes, err := loader.LoadRoutes(resource)
	if err != nil {
		err = fmt.Errorf("the loader %q failed on %q: %w", loaderType, resource, err)
	}
	return convert(routes, internalRoute), err
}
