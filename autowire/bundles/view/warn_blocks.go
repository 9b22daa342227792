package view

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/template/parse"
)

// unshownBlocks reports the blocks that nothing calls in the application's files
// without a layout. In a file with one, that is a problem.
func (w warner) unshownBlocks() {
	for _, p := range w.files.pages {
		f := p.file
		if f.layout != nil || strings.HasPrefix(f.label, "@") {
			continue
		}
		used := map[*file]bool{}
		for _, part := range p.parts {
			used[part.file] = true
		}
		called := calledBy(maps.Keys(used))
		for name, tree := range f.blocks {
			var fix string
			switch {
			case name == f.name:
				fix = "a file is a template by itself: remove this {{define}} and its {{end}}"
			case p.fragment || called[name]:
				continue
			default:
				fix = w.waysToShow(name)
			}
			w.warn("unshown-block", f.label, f.line(tree.Root), "the block %q is never shown\n%s", name, fix)
		}
	}
}

func (w warner) waysToShow(block string) string {
	var layouts []string
	for name, f := range w.files.library {
		if calledBy(slices.Values([]*file{f}))[block] && !strings.HasPrefix(name, "@!") {
			layouts = append(layouts, fmt.Sprintf("\n    {{extends %q}}", name))
		}
	}
	if len(layouts) == 0 {
		return fmt.Sprintf("nothing calls it: check its name, remove it, or show it with {{template %q .}}", block)
	}
	slices.Sort(layouts)
	return "start the file with a layout that has it:" + strings.Join(layouts, "")
}

// missingData reports {{template "x"}} where x reads fields, which are then
// empty. A template that only tests them may take its data or leave it, if some
// call does pass data.
func (w warner) missingData() {
	getsData := map[string]bool{}
	for _, f := range w.files.library {
		f.walk(func(n parse.Node) {
			if call, ok := n.(*parse.TemplateNode); ok && call.Pipe != nil {
				getsData[call.Name] = true
			}
		})
	}
	reported := map[*parse.TemplateNode]bool{}
	for _, name := range slices.Sorted(maps.Keys(w.files.pages)) {
		parts := w.files.pages[name].parts
		for _, caller := range parts {
			eachCall(caller.tree, func(call *parse.TemplateNode) {
				called, ok := parts[call.Name]
				if !ok || call.Pipe != nil || reported[call] {
					return
				}
				fields := fieldsOf(called.tree)
				if getsData[call.Name] {
					fields = slices.DeleteFunc(fields, func(field string) bool { return !prints(called.tree, field) })
				}
				if len(fields) > 0 {
					reported[call] = true
					w.warn("missing-data", caller.file.label, caller.file.line(call), "%q gets no data here, but reads .%s in %s\nwrite {{template %[1]q .}}",
						call.Name, fields[0], called.file.label)
				}
			})
		}
	}
}

// prints reports whether a template always has a bare {{.field}}.
func prints(tree *parse.Tree, field string) bool {
	return slices.ContainsFunc(tree.Root.Nodes, func(n parse.Node) bool {
		action, ok := n.(*parse.ActionNode)
		return ok && action.Pipe.String() == "."+field
	})
}

// fieldsOf returns the fields of its data that a template reads whenever it runs.
func fieldsOf(tree *parse.Tree) []string {
	var all []string
	for _, n := range tree.Root.Nodes {
		var pipe *parse.PipeNode
		switch n := n.(type) {
		case *parse.ActionNode:
			pipe = n.Pipe
		case *parse.IfNode:
			pipe = n.Pipe
		case *parse.RangeNode:
			pipe = n.Pipe
		case *parse.WithNode:
			pipe = n.Pipe
		default:
			continue
		}
		certain := true
		walk(pipe, func(n parse.Node) {
			if id, ok := n.(*parse.IdentifierNode); ok && (id.Ident == "and" || id.Ident == "or") {
				certain = false
			} else if field, ok := n.(*parse.FieldNode); ok && certain {
				all = append(all, field.Ident[0])
			}
		})
	}
	return all
}
