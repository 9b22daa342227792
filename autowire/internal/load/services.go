package load

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
)

// The keys of a table under [autoconfigure], and of one under [services].
var (
	settingKeys = []string{"arguments", "calls", "tags", "priority", "lifetime", "start", "close"}
	serviceKeys = slices.Concat(settingKeys, []string{"fields", "struct", "factory", "parent", "abstract", "alias", "decorates"})
)

// applyServices applies the tables under [services].
func (l *loader) applyServices() {
	entries := map[string]derivation{}
	var abstract []string
	var structs []derivation
	for _, id := range slices.Sorted(maps.Keys(l.config.services)) {
		e, name := l.config.services[id], "service "+strconv.Quote(id)
		if !l.checkServiceKeys(id, e.table) {
			continue
		}
		fields := e.table.Fields
		if target, ok := l.stringOf(fields["alias"], name+": alias"); ok {
			if len(fields) > 1 {
				l.Problems.Add(e.table.Pos, "%s is an alias, which takes no other keys", name).With("set them on " + strconv.Quote(target))
			}
			alias := wiring.Alias{Name: id, Target: strings.TrimPrefix(target, "@"), Pos: e.table.Pos}
			l.Problems.Merge(l.AddAlias(alias, min(e.from.rank(), wiring.RankFile)))
			continue
		}
		next := derivation{id: id, settings: l.readSettings(e.table, name), from: e.from, pos: e.table.Pos}
		next.factory, _ = l.stringOf(fields["factory"], name+": factory")
		next.parent, _ = l.stringOf(fields["parent"], name+": parent")
		next.wraps, _ = l.stringOf(fields["decorates"], name+": decorates")
		entries[id] = next
		if l.boolOf(fields["struct"], name+": struct", false) {
			structs = append(structs, next)
		}
		if l.boolOf(fields["abstract"], name+": abstract", false) {
			abstract = append(abstract, id)
		}
	}
	for _, failed := range l.addStructs(structs) {
		delete(entries, failed.id)
	}
	for _, id := range slices.Sorted(maps.Keys(entries)) {
		if !slices.Contains(abstract, id) {
			l.pending = append(l.pending, l.inherit(entries[id], entries, abstract))
		}
	}
	l.derive()
}

func (l *loader) checkServiceKeys(id string, table *tomlfile.Node) bool {
	for _, key := range table.Keys {
		if nested := table.Fields[key]; nested.Fields != nil && len(problem.Near(key, serviceKeys)) == 0 && !slices.Contains(serviceKeys, key) {
			l.Problems.Add(nested.Pos, "service %q: unknown key %q", id, key).
				With("an id with a dot needs quotes: [services." + strconv.Quote(id+"."+key) + "]")
			return false
		}
	}
	tomlfile.CheckKeys(&l.Problems, table, "service "+strconv.Quote(id), serviceKeys...)
	return true
}

// inherit folds abstract parents into next.
func (l *loader) inherit(next derivation, entries map[string]derivation, abstract []string) derivation {
	trail := []string{next.id}
	for slices.Contains(abstract, next.parent) {
		if slices.Contains(trail, next.parent) {
			l.Problems.Add(next.pos, "the parents form a cycle: %s -> %s", strings.Join(trail, " -> "), next.parent)
			next.parent = ""
			break
		}
		parent := entries[next.parent]
		trail = append(trail, parent.id)
		next.settings = wiring.Overlay(parent.settings, next.settings)
		next.factory, next.parent = cmp.Or(next.factory, parent.factory), parent.parent
	}
	return next
}

// applyRules adds the tables under [autoconfigure] to the rules.
func (l *loader) applyRules() {
	for name, e := range l.config.autoconfigure {
		prefix := "autoconfigure " + strconv.Quote(name)
		tomlfile.CheckKeys(&l.Problems, e.table, prefix, settingKeys...)
		t, err := l.TypeNamed(name)
		if err == nil && t.Kind() != reflect.Interface {
			err = fmt.Errorf("%s is no interface", t)
		}
		if err != nil {
			l.Problems.MergeAt(e.table.Pos, prefix+": ", err)
			continue
		}
		settings := l.readSettings(e.table, prefix)
		apply := func(s *wiring.Settings) { *s = settings }
		l.rules = append(l.rules, wiring.Rule{Interface: t, Options: []func(*wiring.Settings){apply}, Pos: e.table.Pos})
	}
}

func (l *loader) readSettings(table *tomlfile.Node, name string) wiring.Settings {
	fields := table.Fields
	s := wiring.Settings{
		Arguments: l.readArguments(fields["arguments"], name),
		Lifetime:  l.choiceOf(fields, "lifetime", name, wiring.Singleton, wiring.PerRequest, wiring.Transient),
		Start:     l.choiceOf(fields, "start", name, wiring.StartAlways, wiring.StartNeeded),
	}
	l.readClose(fields["close"], name, &s)
	for _, n := range l.stringsOf(fields["fields"], name+": fields") {
		s.Fields = append(s.Fields, wiring.Field{Name: n.Value.(string), Pos: n.Pos})
	}
	if n := fields["priority"]; n != nil {
		priority, ok := n.Value.(int64)
		s.Priority, s.ZeroPriority = int(priority), priority == 0
		if !ok {
			l.Problems.Add(n.Pos, "%s: priority must be an integer, but is %s", name, n.Kind())
		}
	}
	for _, n := range itemsOf(fields["tags"]) {
		s.Tags = append(s.Tags, l.readTag(n, name))
	}
	for _, n := range itemsOf(fields["calls"]) {
		if n.Fields["method"] == nil {
			l.Problems.Add(n.Pos, "%s: a call needs a method", name).With(`calls = [{ method = "SetLogger", arguments = ["@logger"] }]`)
		} else if method, ok := l.stringOf(n.Fields["method"], name+": method"); ok {
			tomlfile.CheckKeys(&l.Problems, n, name+": calls", "method", "arguments")
			s.Calls = append(s.Calls, wiring.Call{Method: method, Arguments: l.readArguments(n.Fields["arguments"], name), Pos: n.Pos})
		}
	}
	return s
}

func (l *loader) readClose(n *tomlfile.Node, name string, into *wiring.Settings) {
	if n == nil {
		return
	}
	into.ClosePos = n.Pos
	switch method, _ := n.Value.(string); {
	case n.Value == true:
		into.Close = true
	case n.Value == false:
		into.LeaveOpen()
	case method != "":
		into.CloseWith(method, n.Pos)
	default:
		l.Problems.Add(n.Pos, "%s: close must be true, false or the name of a method, but is %s", name, n.Kind())
	}
}

func (l *loader) readArguments(n *tomlfile.Node, name string) []wiring.Argument {
	if n == nil {
		return nil
	}
	if n.Fields == nil && n.Items == nil {
		l.Problems.Add(n.Pos, "%s: arguments must be a table or a list, but is %s", name, n.Kind())
	}
	var arguments []wiring.Argument
	for _, key := range n.Keys {
		arguments = append(arguments, wiring.Argument{Key: key, Value: n.Fields[key], Table: n, Pos: n.Fields[key].Pos})
	}
	for i, item := range n.Items {
		arguments = append(arguments, wiring.Argument{Key: strconv.Itoa(i), Value: item, Pos: item.Pos})
	}
	return arguments
}

func (l *loader) readTag(n *tomlfile.Node, name string) wiring.Tag {
	tag := wiring.Tag{Pos: n.Pos, Attributes: map[string]string{}}
	tag.Name, _ = cmp.Or(n.Fields["name"], n).Value.(string)
	if tag.Name == "" {
		l.Problems.Add(n.Pos, "%s: a tag needs a name", name).With(`tags = ["admin"] or tags = [{ name = "admin", priority = 10 }]`)
	}
	for key, value := range n.Fields {
		switch {
		case value.Value == nil:
			l.Problems.Add(value.Pos, "%s: the tag attribute %q cannot be %s", name, key, value.Kind())
		case key != "name":
			tag.Attributes[key] = fmt.Sprint(value.Value)
		}
	}
	return tag
}
