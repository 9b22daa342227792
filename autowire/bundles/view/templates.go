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

	mu       sync.Mutex // in dev, guards the rest
	compiled *compiled
	catalog  *catalog // that compiled was checked against
}

func newTemplates(given map[string]template.FuncMap, all sources, files *compiled, translator *Translator, a *assets,
	urls *routeloader.URLGenerator, c *autowire.Container,
) (*Templates, error) {
	t := &Templates{
		sources: all, compiled: files, translator: translator, catalog: translator.catalog,
		urls: urls, assets: a, dev: c.Environment() == "dev",
	}
	var found problems
	t.functions = gatherFunctions(t.builtins(), given, &found)
	return t, append(found, t.checker(t.catalog).check(files)...).err()
}

func (t *Templates) checker(messages *catalog) checker {
	return checker{functions: t.functions, urls: t.urls, assets: t.assets, catalog: messages}
}

// current returns the templates and messages, in dev as the files are now.
func (t *Templates) current() (*compiled, *catalog, error) {
	if !t.dev {
		return t.compiled, t.catalog, nil
	}
	messages, err := t.translator.current()
	if err != nil {
		return nil, nil, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	var found problems
	contents := t.sources.read(templatesDir, isTemplate, &found)
	if len(found) > 0 || messages != t.catalog || !maps.Equal(contents, t.compiled.contents) {
		fresh := compile(contents, t.sources, found)
		if err := t.checker(messages).check(fresh).err(); err != nil {
			return nil, nil, contents.locate(err)
		}
		t.compiled, t.catalog = fresh, messages
	}
	return t.compiled, t.catalog, nil
}

// Execute writes a template to w, or nothing if it fails. The locale is the
// nearest that the application has, and the default one for "".
//
// There is no request, so url needs the setting base_url, and a function that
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
	all, messages, err := t.current()
	if err != nil {
		return err
	}
	f := all.library.find(name)
	if f == nil {
		return errors.New(all.library.unknown(name))
	}
	p := all.pages[f.name]
	if len(p.faults) > 0 {
		return t.locate(all, fmt.Errorf("%q cannot be rendered by itself: %w", name, p.faults[0]))
	}
	if c.catalog = messages; c.request != nil {
		c.locale, c.negotiated = c.catalog.localeOf(c.request)
	} else {
		c.locale, _ = c.catalog.nearest(c.locale)
	}
	r, ok := p.runners.Get().(*runner)
	if !ok {
		if r, err = newRunner(p, t.functions); err != nil {
			return err
		}
	}
	r.call = c
	err = r.template.ExecuteTemplate(w, p.root, data)
	r.call = nil
	p.runners.Put(r)
	return t.locate(all, err)
}

// locate gives an error its template's text, in dev.
func (t *Templates) locate(all *compiled, err error) error {
	if err == nil || !t.dev {
		return err
	}
	return all.contents.locate(err)
}
