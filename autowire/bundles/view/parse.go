package view

import (
	"maps"
	"path"
	"slices"
	"strings"
	"text/template/parse"
)

// A file is a parsed template file.
type file struct {
	name   string // as templates and actions call it: "post/show.html", "@blog/list.html"
	label  string // as messages call it
	text   string
	body   *parse.Tree // nil if the file does not parse
	blocks map[string]*parse.Tree
	layout *parse.StringNode // what it extends, or nil
}

// line returns the line of one of the file's nodes.
func (f *file) line(n parse.Node) int { return 1 + strings.Count(f.text[:n.Position()], "\n") }

func (f *file) trees() []*parse.Tree {
	if f.body == nil {
		return nil
	}
	return append(slices.Collect(maps.Values(f.blocks)), f.body)
}

// A library is the template files by name. A bundle's file that the
// application overrides is "@!bundle/name".
type library map[string]*file

func isTemplate(name string) bool {
	return slices.Contains([]string{".html", ".gohtml", ".tmpl"}, path.Ext(name))
}

func parseTemplates(contents texts, bundles sources, found *problems) library {
	lib := library{}
	for _, at := range contents.places() {
		name := at.name
		if at.bundle != "" {
			name = "@" + at.bundle + "/" + at.name
			if _, overridden := contents[place{"", at.dir, path.Join(bundlesDir, at.bundle, at.name)}]; overridden {
				name = "@!" + name[1:]
			}
		} else if bundle, original, ok := bundled(at.name); ok {
			name = "@" + bundle + "/" + original
			if !overrides(at, contents, bundles, found) {
				continue
			}
		}
		lib[name] = parseFile(name, at.String(), contents[at], found)
	}
	return lib
}

// overrides reports whether a file under templates/bundles has an original.
// A bundle that is not loaded may be one for another environment.
func overrides(at place, contents texts, bundles sources, found *problems) bool {
	bundle, original, _ := bundled(at.name)
	if _, ok := contents[place{bundle, at.dir, original}]; ok {
		return true
	}
	if slices.ContainsFunc(bundles, func(s source) bool { return s.bundle == bundle }) {
		var names []string
		for other := range contents {
			if other.bundle == bundle {
				names = append(names, other.name)
			}
		}
		found.add(at.String(), 0, "this file overrides nothing: the bundle %q has no template %q\n%s", bundle, original, choices("templates", original, names))
	}
	return false
}

func parseFile(name, label, text string, found *problems) *file {
	f := &file{name: name, label: label, text: text, blocks: map[string]*parse.Tree{}}
	tree := parse.New(label)
	tree.Mode = parse.SkipFuncCheck // so that every unknown function is reported, later
	if _, err := tree.Parse(text, "", "", f.blocks); err != nil {
		found.addTemplateError(label, err)
		return f
	}
	f.body = f.blocks[label]
	delete(f.blocks, label)
	f.takeLayout()
	f.walk(func(n parse.Node) {
		if id, ok := n.(*parse.IdentifierNode); ok && id.Ident == "extends" {
			found.add(label, f.line(n), "extends must come first in the file, once, with a name in quotes\nwrite {{extends \"layout.html\"}}")
		}
	})
	if f.layout != nil {
		f.checkOnlyBlocks(found)
	}
	return f
}

func isBlank(n parse.Node) bool {
	text, ok := n.(*parse.TextNode)
	return ok && strings.TrimSpace(string(text.Text)) == ""
}

// takeLayout takes a leading {{extends "name"}} out of the body.
func (f *file) takeLayout() {
	nodes := f.body.Root.Nodes
	first := slices.IndexFunc(nodes, func(n parse.Node) bool { return !isBlank(n) })
	if first < 0 {
		return
	}
	action, ok := nodes[first].(*parse.ActionNode)
	if !ok || len(action.Pipe.Decl) > 0 || len(action.Pipe.Cmds) != 1 {
		return
	}
	if args := action.Pipe.Cmds[0].Args; len(args) == 2 && args[0].String() == "extends" {
		if f.layout, ok = args[1].(*parse.StringNode); ok {
			f.body.Root.Nodes = nodes[first+1:]
		}
	}
}

// checkOnlyBlocks reports what a file with a layout would never show, and
// empties its body.
func (f *file) checkOnlyBlocks(found *problems) {
	for _, n := range f.body.Root.Nodes {
		if call, ok := n.(*parse.TemplateNode); isBlank(n) || ok && f.blocks[call.Name] != nil {
			continue
		}
		line := f.line(n)
		if text, ok := n.(*parse.TextNode); ok {
			all := string(text.Text)
			line += strings.Count(all[:strings.Index(all, strings.TrimSpace(all))], "\n")
		}
		found.add(f.label, line, "this is never shown, because the file extends %s\nmove it into a {{define}} of one of that layout's blocks", f.layout.Quoted)
		break
	}
	f.body.Root.Nodes = nil
}

// walk visits a node and then all that it holds.
func walk(n parse.Node, visit func(parse.Node)) {
	visit(n)
	branch := func(b *parse.BranchNode) {
		walk(b.Pipe, visit)
		walk(b.List, visit)
		if b.ElseList != nil {
			walk(b.ElseList, visit)
		}
	}
	switch n := n.(type) {
	case *parse.ListNode:
		for _, item := range n.Nodes {
			walk(item, visit)
		}
	case *parse.ActionNode:
		walk(n.Pipe, visit)
	case *parse.PipeNode:
		for _, command := range n.Cmds {
			walk(command, visit)
		}
	case *parse.CommandNode:
		for _, arg := range n.Args {
			walk(arg, visit)
		}
	case *parse.ChainNode:
		walk(n.Node, visit)
	case *parse.TemplateNode:
		if n.Pipe != nil {
			walk(n.Pipe, visit)
		}
	case *parse.IfNode:
		branch(&n.BranchNode)
	case *parse.RangeNode:
		branch(&n.BranchNode)
	case *parse.WithNode:
		branch(&n.BranchNode)
	}
}
