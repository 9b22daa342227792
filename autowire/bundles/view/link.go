package view

import (
	"fmt"
	"iter"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"
	"text/template/parse"
)

// A page is a file with its layouts and all that they include.
type page struct {
	file  *file
	root  string // the name of the outermost layout
	parts map[string]part
	// faults keep the page from being rendered by itself. They are mistakes
	// unless it is a fragment, which may count on the files that use it.
	faults   problems
	fragment bool
	runners  sync.Pool
}

// A part is a block, or the body of a file.
type part struct {
	file *file
	tree *parse.Tree
}

// link returns the pages by name. One that depends on a file that is missing
// or broken is left out.
func (lib library) link(found *problems) map[string]*page {
	pages, fragments := map[string]*page{}, map[*file]bool{}
	for name, f := range lib {
		l := linker{lib: lib, page: &page{file: f, parts: map[string]part{}}, found: found, shown: map[string]bool{}}
		if l.link() {
			pages[name] = l.page
		}
		for _, used := range l.used {
			fragments[used] = fragments[used] || used != f
		}
	}
	for name, p := range pages {
		// An original need not suit the application that has replaced it.
		p.fragment = fragments[p.file] || strings.HasPrefix(name, "@!")
		if !p.fragment {
			*found = append(*found, p.faults...)
		}
	}
	return pages
}

// find returns the file with a name, or nil.
func (lib library) find(name string) *file {
	if original, ok := strings.CutPrefix(name, "@!"); ok && lib[name] == nil {
		return lib["@"+original]
	}
	return lib[name]
}

// unknown says that no file has a name.
func (lib library) unknown(name string) string {
	names := slices.DeleteFunc(slices.Collect(maps.Keys(lib)), func(n string) bool { return strings.HasPrefix(n, "@!") })
	text := fmt.Sprintf("there is no template %q\n%s", name, choices("templates", name, names))
	switch {
	case strings.HasPrefix(path.Base(name), "_"):
		text += "\ngo:embed leaves out names that start with _ unless its pattern starts with all:"
	case len(names) == 0:
		text += "\npass the folder that holds templates/ to view.Files"
	}
	return text
}

// linker gathers the parts of one page.
type linker struct {
	lib        library
	page       *page
	found      *problems
	chain      []*file // the file, and then its layouts
	used       []*file
	shown      map[string]bool
	incomplete bool
}

func (l *linker) link() bool {
	if !l.followLayouts() {
		return false
	}
	for _, f := range slices.Backward(l.chain) {
		for name, tree := range f.blocks {
			l.page.parts[name] = part{f, tree}
		}
	}
	root := l.chain[len(l.chain)-1]
	l.page.root, l.page.parts[root.name] = root.name, part{root, root.body}
	for _, f := range l.chain {
		l.includeFrom(f)
	}
	if l.incomplete {
		return false
	}
	l.show(l.page.root)
	l.checkBlocks()
	return true
}

func (l *linker) followLayouts() bool {
	for f := l.page.file; f != nil && f.body != nil; f = l.need(f, f.layout, f.layout.Text) {
		if slices.Contains(l.chain, f) {
			if f == l.page.file {
				l.found.add(f.label, f.line(f.layout), "this file extends itself, by way of %s%s", f.layout.Quoted, originalHint(f))
			}
			return false
		}
		if l.chain = append(l.chain, f); f.layout == nil {
			l.used = append(l.used, l.page.file)
			return true
		}
	}
	return false
}

func originalHint(f *file) string {
	if f.layout.Text != f.name || !strings.HasPrefix(f.name, "@") {
		return ""
	}
	return fmt.Sprintf("\nthe bundle's own template is %q", "@!"+f.name[1:])
}

// need returns the file that another names at a node, or nil.
func (l *linker) need(from *file, at parse.Node, name string) *file {
	f := l.lib.find(name)
	if f == nil {
		l.found.add(from.label, from.line(at), "%s", l.lib.unknown(name))
	}
	if f == nil || f.body == nil {
		l.incomplete = true
		return nil
	}
	l.used = append(l.used, f)
	return f
}

func eachCall(tree *parse.Tree, visit func(*parse.TemplateNode)) {
	walk(tree.Root, func(n parse.Node) {
		if call, ok := n.(*parse.TemplateNode); ok {
			visit(call)
		}
	})
}

// includeFrom adds the files that f calls with {{template "file.html"}}.
func (l *linker) includeFrom(f *file) {
	for _, tree := range f.trees() {
		eachCall(tree, func(call *parse.TemplateNode) {
			if _, known := l.page.parts[call.Name]; known || !isTemplate(call.Name) {
				return
			}
			switch included := l.need(f, call, call.Name); {
			case included == nil:
			case included.layout != nil:
				l.incomplete = true
				l.found.add(f.label, f.line(call), "%q extends a layout, so it cannot be included\nmove what the pages share into a file of its own", call.Name)
			default:
				l.page.parts[call.Name] = part{included, included.body}
				l.addBlocks(included)
				l.includeFrom(included)
			}
		})
	}
}

// addBlocks adds an included file's blocks, which the page and its layouts override.
func (l *linker) addBlocks(f *file) {
	for name, tree := range f.blocks {
		switch other, taken := l.page.parts[name]; {
		case !taken:
			l.page.parts[name] = part{f, tree}
		case other.file != f && !slices.Contains(l.chain, other.file):
			first, second := other, part{f, tree}
			if second.file.label < first.file.label {
				first, second = second, first
			}
			l.found.add(second.file.label, second.file.line(second.tree.Root), "the block %q is also in %s, and %s includes both\nrename one of them",
				name, first.file.label, l.page.file.label)
		}
	}
}

// show marks a part and those that it calls as shown.
func (l *linker) show(name string) {
	if l.shown[name] {
		return
	}
	l.shown[name] = true
	caller := l.page.parts[name]
	eachCall(caller.tree, func(call *parse.TemplateNode) {
		if _, ok := l.page.parts[call.Name]; ok {
			l.show(call.Name)
			return
		}
		known := slices.Concat(slices.Collect(maps.Keys(l.page.parts)), slices.Collect(maps.Keys(l.lib)))
		l.page.faults.add(caller.file.label, caller.file.line(call), "there is no block or template %q when %s is rendered\n%s",
			call.Name, l.page.file.label, choices("names", call.Name, known))
	})
}

// checkBlocks reports the blocks of the page's own file that nothing calls.
func (l *linker) checkBlocks() {
	f := l.page.file
	if f.layout == nil {
		return
	}
	called := calledBy(slices.Values(l.used))
	blocks := slices.DeleteFunc(slices.Collect(maps.Keys(called)), isTemplate)
	for name, tree := range f.blocks {
		if called[name] {
			continue
		}
		list := l.found
		if calledBy(maps.Values(l.lib))[name] || strings.HasPrefix(f.name, "@!") {
			list = &l.page.faults // it may be there for the pages that extend this one
		}
		list.add(f.label, f.line(tree.Root), "the block %q is never shown: %s has no such block\n%s",
			name, f.layout.Quoted, choices("blocks", name, blocks))
	}
}

func calledBy(files iter.Seq[*file]) map[string]bool {
	called := map[string]bool{}
	for f := range files {
		for _, tree := range f.trees() {
			eachCall(tree, func(call *parse.TemplateNode) { called[call.Name] = true })
		}
	}
	return called
}
