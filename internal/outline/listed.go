package outline

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Listed is what a catalog spells out, and so needs no sum for: the parameters
// and directives of "import/path.NewStore" and of "import/path.Store.Find".
type Listed map[string]string

// Add notes a constructor or a method.
func (l Listed) Add(name string, params, directives []string) { l[name] = spelling(params, directives) }

func (l Listed) has(name string) bool {
	_, ok := l[name]
	return ok
}

func spelling(params, directives []string) string {
	return strings.Join(append([]string{strings.Join(params, ",") + strings.Repeat(".", len(params))}, directives...), "\n")
}

func (d *Decl) spelling() string { return spelling(d.Params, d.Texts()) }

// Texts returns those of the directives.
func (d *Decl) Texts() []string {
	var texts []string
	for _, c := range d.Directives {
		texts = append(texts, c.Text)
	}
	return texts
}

func (l Listed) vouchesFor(p *Package, e entry) bool {
	name := p.Path + "." + e.decl.Name
	return e.decl.Kind == Constructor && !e.repeated && l.has(name) && l[name] == e.decl.spelling()
}

// changesOfType says which methods have changed the sum of a type, or else
// blames the type. Promoted methods are listed under the types that embed it.
func (l Listed) changesOfType(p *Package, t *Decl, entries map[string]entry) []Change {
	var changes []Change
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		d := entries[name].decl
		if d.Owner != t.Name {
			continue
		}
		spellings := l.spellingsOf(p.Path+"."+t.Name, name[len(t.Name):])
		if !slices.Contains(spellings, d.spelling()) {
			changes = append(changes, Change{d, len(spellings) == 0})
		}
	}
	if len(changes) == 0 {
		return []Change{{t, false}}
	}
	return changes
}

// spellingsOf returns that of ".Method" for the owner, or for all types if the
// owner is not listed.
func (l Listed) spellingsOf(owner, method string) []string {
	var ofAll []string
	ownerIsListed := false
	for name, spelling := range l {
		if name == owner+method {
			return []string{spelling}
		}
		if strings.HasSuffix(name, method) {
			ofAll = append(ofAll, spelling)
		}
		ownerIsListed = ownerIsListed || strings.HasPrefix(name, owner+".")
	}
	if ownerIsListed {
		return nil
	}
	return ofAll
}

// Fields spells parameters and directives as a catalog's source does, each after a comma.
func Fields(params, directives []string) (text string) {
	if len(params) > 0 {
		text += fmt.Sprintf(", Params: %#v", params)
	}
	if len(directives) > 0 {
		text += fmt.Sprintf(", Directives: %#v", directives)
	}
	return text
}
