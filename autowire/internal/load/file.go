package load

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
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
	if from.bundle.Files != nil {
		if merged := l.readRoot(tomlfile.Source{FS: from.bundle.Files, Label: "@" + from.bundle.Name}, "", from); merged != nil {
			l.BundleFiles = append(l.BundleFiles, merged)
		}
	}
	// Nothing orders two roots, so they may not disagree.
	var earlier []*tomlfile.Node
	for _, c := range from.Configs {
		if c.Files == nil {
			l.Problems.Add(c.Pos, "the configuration's file system is nil")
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
		merged = tomlfile.Merge(merged, table)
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
		r.cannotRead(err)
		return
	}
	r.trail = append(r.trail, path)
	r.collect(table, path, conditional)
	for _, key := range table.Keys {
		if name, ok := strings.CutPrefix(key, "when@"); ok && r.isTable(table.Fields[key], key) && name == r.Env.Name {
			r.collect(table.Fields[key], path, true)
		}
	}
	r.trail = r.trail[:len(r.trail)-1]
}

func (l *loader) cannotRead(err error) {
	l.Problems, l.Unreadable = append(l.Problems, problem.Of(err).AsCauses()...), true
}

func (r *fileReader) collect(table *tomlfile.Node, path string, conditional bool) {
	for _, pattern := range r.stringsOf(table.Fields["imports"], "imports") {
		paths, err := r.source.Glob(path, pattern.Value.(string))
		if err != nil {
			r.cannotRead(problem.Place(pattern.Pos, "imports: ", err))
		}
		for _, next := range paths {
			switch {
			case next == path && strings.ContainsAny(pattern.Value.(string), "*?["):
			case slices.Contains(r.trail, next):
				r.Problems.Add(pattern.Pos, "the imports form a cycle: %s -> %s", strings.Join(r.trail, " -> "), next)
			case len(r.trail) > tomlfile.MaxImportDepth:
				r.Problems.Add(pattern.Pos, "imports are nested more than %d deep", tomlfile.MaxImportDepth)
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
	r := min(from.rank(), wiring.RankFile)
	for _, key := range table.Keys {
		value := table.Fields[key]
		if key == "imports" || strings.HasPrefix(key, "when@") {
			continue
		}
		switch key = l.knownKey(key, value.Pos); {
		case key == "":
		case !slices.Contains(fileKeys, key):
			l.config.sections[key] = tomlfile.Merge(l.config.sections[key], value)
		case !l.isTable(value, key):
		case key == "parameters":
			l.Problems.Merge(l.Parameters.SetTable(value, r))
		case key == "bind":
			l.readBindings(value, r)
		case key == "services":
			l.readEntries(l.config.services, value, from)
		default:
			l.readEntries(l.config.autoconfigure, value, from)
		}
	}
}

// knownKey checks a top-level key. For a slip of the hand it returns the key
// that was meant, so that the slip raises no other problem, and else "".
func (l *loader) knownKey(key string, pos problem.Pos) string {
	var sections []string
	for _, next := range l.layers {
		for _, s := range next.Sections {
			sections = append(sections, s.Name)
		}
	}
	slices.Sort(sections)
	known := slices.Concat(fileKeys, slices.Compact(sections))
	if slices.Contains(known, key) {
		return key
	}
	p := l.Problems.Add(pos, "unknown key %q", key)
	p.First = true
	if slices.Contains(l.skipped, key) {
		p.With("the bundle "+strconv.Quote(key)+" is not loaded in the environment "+strconv.Quote(l.Env.Name), `move the section under ["when@ENVIRONMENT".`+key+"]")
		return ""
	}
	near, hint := problem.Near(key, known), problem.DidYouMean(key, known)
	if meant := map[string]string{"bindings": "bind", "params": "parameters"}[key]; meant != "" {
		near, hint = []string{meant}, "did you mean "+strconv.Quote(meant)+"?"
	}
	p.With(cmp.Or(hint, "known keys: "+strings.Join(known, ", ")+"\na bundle's section needs that bundle in autowire.Use"))
	if len(near) != 1 || near[0] == "imports" {
		l.Unreadable = l.Unreadable || len(near) > 0
		return ""
	}
	return near[0]
}

// readBindings also accepts blog.Store = "id", which TOML reads as nested tables.
func (l *loader) readBindings(table *tomlfile.Node, r wiring.Rank) {
	tomlfile.Flatten(nil, table, func(path []string, value *tomlfile.Node) {
		name := strings.Join(path, ".")
		if name == "" {
			l.Problems.Add(value.Pos, "bind: a key must be the name of a type")
		} else if target, ok := l.stringOf(value, "bind."+strconv.Quote(name)); ok {
			l.bindings.declared = append(l.bindings.declared, &Binding{
				Binding: wiring.Binding{Pos: value.Pos}, name: name, target: strings.TrimPrefix(target, "@"), rank: r, table: table,
			})
		}
	})
}

func (l *loader) readEntries(into map[string]entry, table *tomlfile.Node, from layer) {
	for _, id := range table.Keys {
		if value := table.Fields[id]; l.isTable(value, strconv.Quote(id)) {
			into[id] = entry{tomlfile.Merge(into[id].table, value), from}
		}
	}
}

func (l *loader) reportClashes(a, b *tomlfile.Node) {
	set := map[string]*tomlfile.Node{}
	tomlfile.Flatten(nil, a, func(path []string, value *tomlfile.Node) { set[parameter.Fold(strings.Join(path, "."))] = value })
	tomlfile.Flatten(nil, b, func(path []string, value *tomlfile.Node) {
		name := strings.Join(path, ".")
		if other := set[parameter.Fold(name)]; other != nil && parameter.Show(other) != parameter.Show(value) && name != "imports" && !strings.HasPrefix(name, "when@") {
			l.Problems.Add(value.Pos, "%s is also set at %s, and neither file imports the other", name, other.Pos).
				With("keep one, or let the file that should win import the other")
		}
	})
}

// ServicesFile returns what messages call the application's services file.
func (r *Result) ServicesFile() string {
	if len(r.App.Configs) == 0 || r.App.Configs[0].Files == nil {
		return "config/" + servicesFile
	}
	return tomlfile.NewSource(r.App.Configs[0].Files).Name(cmp.Or(r.App.Configs[0].Path, servicesFile))
}
