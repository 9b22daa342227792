package view

import (
	"errors"
	"fmt"
	"html/template"
	"io"
)

// compiled is the templates as they were at one moment, with the mistakes that
// they show by themselves. The check and [Templates] share the first one.
type compiled struct {
	contents texts
	library  library
	pages    map[string]*page
	problems problems
}

func newCompiled(all sources) *compiled {
	var found problems
	contents := all.read(templatesDir, isTemplate, &found)
	return compile(contents, all, found)
}

func compile(contents texts, all sources, found problems) *compiled {
	lib := parseTemplates(contents, all, &found)
	pages := lib.link(&found)
	for _, p := range pages {
		if len(p.faults) > 0 {
			continue
		}
		if _, err := newRunner(p, nil); err != nil { // escaping needs no functions
			p.faults.addTemplateError(p.file.label, err)
		}
		if !p.fragment {
			found = append(found, p.faults...)
		}
	}
	return &compiled{contents, lib, pages, found}
}

// A runner is a copy of a page that serves one call at a time. html/template
// fixes a template's functions, so this is how they learn of the request.
type runner struct {
	template *template.Template
	call     *call
}

func newRunner(p *page, all functions) (*runner, error) {
	r := new(runner)
	// A page is escaped when it first runs. This one writes before it calls the
	// real one, so that a writer that fails stops it before any function runs.
	probe, err := template.New("").Funcs(all.bind(r)).Parse(fmt.Sprintf("-{{template %q .}}", p.root))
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
