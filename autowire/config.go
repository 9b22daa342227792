package autowire

import (
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

const servicesFile = "services.toml"

// fileKeys are the top-level keys of a services file, besides sections and when@.
var fileKeys = []string{"imports", "parameters", "bind", "services", "autoconfigure"}

// config is the merged content of the services files.
type config struct {
	sections      map[string]*tomlfile.Node
	services      map[string]entry
	autoconfigure map[string]entry
}

// entry is one table under [services] or [autoconfigure].
type entry struct {
	table *tomlfile.Node
	from  layer // the last to write to it
}

// readFiles merges a layer's services files into the configuration.
func (l *loader) readFiles(from layer) {
	if l.config.sections == nil {
		l.config = config{map[string]*tomlfile.Node{}, map[string]entry{}, map[string]entry{}}
	}
	if from.bundle.Files != nil {
		l.readRoot(tomlfile.Source{FS: from.bundle.Files, Label: "@" + from.bundle.Name}, "", from)
	}
	// Nothing orders two roots, so they may not disagree.
	var earlier []*tomlfile.Node
	for _, c := range from.Configs {
		if c.Files == nil {
			l.problems.Add(c.Pos, "the configuration's file system is nil")
			continue
		}
		if merged := l.readRoot(tomlfile.NewSource(c.Files), c.Path, from); merged != nil {
			for _, other := range earlier {
				l.reportClashes(other, merged)
			}
			earlier = append(earlier, merged)
		}
	}
}

// readRoot reads a file with its imports. Later imports override earlier ones,
// a file overrides its imports, and when@ tables override all of those.
func (l *loader) readRoot(source tomlfile.Source, path string, from layer) (merged *tomlfile.Node) {
	if path == "" {
		path = servicesFile
		if _, err := fs.Stat(source.FS, path); errors.Is(err, fs.ErrNotExist) {
			return nil
		}
	}
	r := &fileReader{loader: l, source: source, seen: map[string]bool{}}
	r.read(path, false)
	for _, table := range slices.Concat(r.always, r.conditional) {
		l.applyTable(table, from)
		merged = merge(merged, table)
	}
	return merged
}

// fileReader follows the imports of one root file.
type fileReader struct {
	*loader
	source              tomlfile.Source
	seen                map[string]bool
	trail               []string
	always, conditional []*tomlfile.Node
}

func (r *fileReader) read(path string, conditional bool) {
	r.seen[path] = true
	table, err := r.source.Read(path)
	if err != nil {
		r.problems.Merge(err)
		r.unreadable = true
		return
	}
	r.trail = append(r.trail, path)
	r.collect(table, path, conditional)
	for _, key := range table.Keys {
		if name, ok := strings.CutPrefix(key, "when@"); ok && r.isTable(table.Fields[key], key) && name == r.env.name {
			r.collect(table.Fields[key], path, true)
		}
	}
	r.trail = r.trail[:len(r.trail)-1]
}

func (r *fileReader) collect(table *tomlfile.Node, path string, conditional bool) {
	for _, pattern := range r.stringsOf(table.Fields["imports"], "imports") {
		paths, err := r.source.Glob(path, pattern.Value.(string))
		if err != nil {
			r.problems.MergeAt(pattern.Pos, "imports: ", err)
			r.unreadable = true
		}
		for _, next := range paths {
			switch {
			case next == path && strings.ContainsAny(pattern.Value.(string), "*?["):
			case slices.Contains(r.trail, next):
				r.problems.Add(pattern.Pos, "the imports form a cycle: %s -> %s", strings.Join(r.trail, " -> "), next)
			case len(r.trail) > tomlfile.MaxImportDepth:
				r.problems.Add(pattern.Pos, "imports are nested more than %d deep", tomlfile.MaxImportDepth)
			case !r.seen[next]:
				r.read(next, conditional)
			}
		}
	}
	if conditional {
		r.conditional = append(r.conditional, table)
	} else {
		r.always = append(r.always, table)
	}
}

func (l *loader) applyTable(table *tomlfile.Node, from layer) {
	r := min(from.rank(), rankFile)
	for _, key := range table.Keys {
		value := table.Fields[key]
		switch {
		case key == "imports" || strings.HasPrefix(key, "when@"):
		case !slices.Contains(fileKeys, key):
			l.config.sections[key] = merge(l.config.sections[key], value)
		case !l.isTable(value, key):
		case key == "parameters":
			l.problems.Merge(l.parameters.setTable(value, r))
		case key == "bind":
			l.readBindings(value, r)
		case key == "services":
			l.readEntries(l.config.services, value, from)
		default:
			l.readEntries(l.config.autoconfigure, value, from)
		}
	}
}

// readBindings also accepts blog.Store = "id", which TOML reads as nested tables.
func (l *loader) readBindings(table *tomlfile.Node, r rank) {
	flatten(nil, table, func(path []string, value *tomlfile.Node) {
		name := strings.Join(path, ".")
		if name == "" {
			l.problems.Add(value.Pos, "bind: a key must be the name of a type")
		} else if target, ok := l.stringOf(value, "bind."+quote(name)); ok {
			l.bindings.declared = append(l.bindings.declared, &binding{
				Binding: registry.Binding{Pos: value.Pos}, name: name, target: strings.TrimPrefix(target, "@"), rank: r, table: table,
			})
		}
	})
}

func (l *loader) readEntries(into map[string]entry, table *tomlfile.Node, from layer) {
	for _, id := range table.Keys {
		if value := table.Fields[id]; l.isTable(value, quote(id)) {
			into[id] = entry{merge(into[id].table, value), from}
		}
	}
}

// merge lays top over base: tables key by key, anything else as a whole.
func merge(base, top *tomlfile.Node) *tomlfile.Node {
	if base == nil || base.Fields == nil || top.Fields == nil {
		return top
	}
	merged := &tomlfile.Node{Pos: top.Pos, Fields: maps.Clone(base.Fields), Keys: slices.Clone(base.Keys)}
	for _, key := range top.Keys {
		if base.Fields[key] == nil {
			merged.Keys = append(merged.Keys, key)
		}
		merged.Fields[key] = merge(base.Fields[key], top.Fields[key])
	}
	return merged
}

func (l *loader) reportClashes(a, b *tomlfile.Node) {
	set := map[string]*tomlfile.Node{}
	flatten(nil, a, func(path []string, value *tomlfile.Node) { set[fold(strings.Join(path, "."))] = value })
	flatten(nil, b, func(path []string, value *tomlfile.Node) {
		name := strings.Join(path, ".")
		if other := set[fold(name)]; other != nil && show(other) != show(value) && name != "imports" && !strings.HasPrefix(name, "when@") {
			l.problems.Add(value.Pos, "%s is also set at %s, and neither file imports the other", name, other.Pos).
				With("keep one, or let the file that should win import the other")
		}
	})
}

func (l *loader) isTable(n *tomlfile.Node, name string) bool {
	if n.Fields == nil {
		p := l.problems.Add(n.Pos, "%s must be a table, but is %s", name, n.Kind())
		if len(n.Items) > 0 && n.Items[0].Fields != nil {
			p.With("write a header with single brackets, not [[double]] ones")
		}
	}
	return n.Fields != nil
}

func (l *loader) stringOf(n *tomlfile.Node, name string) (string, bool) {
	if n == nil {
		return "", false
	}
	text, ok := n.Value.(string)
	if !ok {
		l.problems.Add(n.Pos, "%s must be a string, but is %s", name, n.Kind())
	}
	return text, ok
}

// stringsOf returns the strings of a list, or a lone string.
func (l *loader) stringsOf(n *tomlfile.Node, name string) []*tomlfile.Node {
	return slices.DeleteFunc(itemsOf(n), func(item *tomlfile.Node) bool {
		_, ok := l.stringOf(item, "each of "+name)
		return !ok
	})
}

// itemsOf returns a list's items, or else the node itself.
func itemsOf(n *tomlfile.Node) []*tomlfile.Node {
	switch {
	case n == nil:
		return nil
	case n.Items != nil:
		return slices.Clone(n.Items)
	}
	return []*tomlfile.Node{n}
}

// checkKeys reports the keys of a table that are not among known.
func checkKeys(problems *problem.List, table *tomlfile.Node, name string, known ...string) {
	for _, key := range table.Keys {
		if !slices.Contains(known, key) {
			problems.Add(table.Fields[key].Pos, "%s: unknown key %q", name, key).With(nearOrAll(key, known, "known keys"))
		}
	}
}
