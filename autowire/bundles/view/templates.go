package view

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"html/template"
	"io"
	"maps"
	"net/http"
	"sync"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/routeloader"
)

// Templates is the service that renders templates outside a response, such as
// for mail. Actions return [Render]. It is safe for concurrent use.
type Templates struct {
	sources    sources
	functions  functions
	translator *Translator
	urls       *routeloader.URLGenerator
	assets     *assets
	dev        bool

	mu       sync.Mutex // in dev, guards compiled
	compiled *compiled
}

// compiled is the templates as they were at one moment.
type compiled struct {
	contents texts
	catalog  *catalog
	library  library
	pages    map[string]*page
}

func newTemplates(given map[string]template.FuncMap, all sources, translator *Translator, a *assets,
	urls *routeloader.URLGenerator, c *autowire.Container,
) (*Templates, error) {
	t := &Templates{sources: all, translator: translator, urls: urls, assets: a, dev: c.Environment() == "dev"}
	var found problems
	t.functions = gatherFunctions(t.builtins(), given, &found)
	var err error
	t.compiled, err = t.compile(all.read(templatesDir, isTemplate, &found), translator.catalog, found)
	return t, err
}

func (t *Templates) compile(contents texts, messages *catalog, found problems) (*compiled, error) {
	lib := parseTemplates(contents, t.sources, &found)
	for _, f := range lib {
		checker{t, messages, f, &found}.check()
	}
	pages := lib.link(&found)
	for _, p := range pages {
		if len(p.faults) > 0 {
			continue
		}
		if r, err := t.newRunner(p); err == nil {
			p.runners.Put(r)
		} else if p.faults.addTemplateError(p.file.label, err); !p.fragment {
			found = append(found, p.faults...)
		}
	}
	return &compiled{contents, messages, lib, pages}, found.err()
}

// current returns the templates, in dev as the files are now.
func (t *Templates) current() (*compiled, error) {
	if !t.dev {
		return t.compiled, nil
	}
	messages, err := t.translator.current()
	if err != nil {
		return nil, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	var found problems
	contents := t.sources.read(templatesDir, isTemplate, &found)
	if len(found) > 0 || messages != t.compiled.catalog || !maps.Equal(contents, t.compiled.contents) {
		fresh, err := t.compile(contents, messages, found)
		if err != nil {
			return nil, err
		}
		t.compiled = fresh
	}
	return t.compiled, nil
}

// Execute writes a template to w, or nothing if it fails. The locale is the
// nearest that the application has, and the default one for "".
//
// There is no request, so url needs [kernel] base_url, and a function that
// takes an *http.Request fails.
func (t *Templates) Execute(ctx context.Context, w io.Writer, name, locale string, data any) error {
	var page bytes.Buffer
	if err := t.execute(&page, name, data, &call{ctx: ctx, locale: locale}); err != nil {
		return err
	}
	_, err := page.WriteTo(w)
	return err
}

// A call is one rendering, as template functions see it.
type call struct {
	ctx     context.Context
	request *http.Request // nil outside a request
	locale  string
	catalog *catalog
	// negotiated is true if the locale depends on Accept-Language.
	negotiated bool
}

func (t *Templates) execute(w io.Writer, name string, data any, c *call) error {
	all, err := t.current()
	if err != nil {
		return err
	}
	f := all.library.find(name)
	if f == nil {
		return errors.New(all.library.unknown(name))
	}
	p := all.pages[f.name]
	if len(p.faults) > 0 {
		return fmt.Errorf("%q cannot be rendered by itself: %w", name, p.faults[0])
	}
	if c.catalog = all.catalog; c.request != nil {
		c.locale, c.negotiated = c.catalog.localeOf(c.request)
	} else {
		c.locale, _ = c.catalog.nearest(c.locale)
	}
	r, ok := p.runners.Get().(*runner)
	if !ok {
		if r, err = t.newRunner(p); err != nil {
			return err
		}
	}
	r.call = c
	err = r.template.ExecuteTemplate(w, p.root, data)
	r.call = nil
	p.runners.Put(r)
	return err
}

// A runner is a copy of a page that serves one call at a time. html/template
// fixes a template's functions, so this is how they learn of the request.
type runner struct {
	template *template.Template
	call     *call
}

func (t *Templates) newRunner(p *page) (*runner, error) {
	r := new(runner)
	// A page is escaped when it first runs. This one writes before it calls the
	// real one, so that a writer that fails stops it before any function runs.
	probe, err := template.New("").Funcs(t.functions.bind(r)).Parse(fmt.Sprintf("-{{template %q .}}", p.root))
	if err != nil {
		return nil, err
	}
	for name, part := range p.parts {
		tree := part.tree.Copy() // escaping rewrites it
		tree.Name = name
		if _, err := probe.AddParseTree(name, tree); err != nil {
			return nil, err
		}
	}
	if err := probe.Execute(refusal{}, nil); !errors.Is(err, io.ErrClosedPipe) {
		if e, ok := errors.AsType[*template.Error](err); ok && e.ErrorCode == template.ErrEndContext {
			return nil, errors.New("the page ends inside a tag, a comment, a script or a style")
		}
		return nil, err
	}
	r.template = probe
	return r, nil
}

type refusal struct{}

func (refusal) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }
