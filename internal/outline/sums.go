package outline

import (
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"slices"
	"strings"
)

// A sum is three hashes in a row: of a package's path, of a declaration's
// name, and of its content. The first two are its key.
const (
	packageLen = 12
	keyLen     = 24
	sumLen     = 36
)

func hash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:6])
}

// entry is the declarations of one name, which build constraints may repeat.
type entry struct {
	decl *Decl
	sum  string
	// needed says that a catalog which scans the package depends on the entry.
	needed   bool
	repeated bool
}

// whole ends the name of the entry for a type together with its methods.
// Format 1 has a sum for the type, and one for each method.
const whole = ".*"

// entries returns the declarations that can matter to a catalog, by name.
func (p *Package) entries() map[string]entry {
	skipped := p.Ignored() || p.Mocks()
	entries, contents := map[string]entry{}, map[string][]string{}
	for _, d := range p.Decls {
		directed := len(d.Directives) > 0
		candidate := !d.File.Generated && !skipped
		if !directed && (d.Kind == Clause || d.Kind == Method && len(d.Params) == 0) || d.Kind == Constructor && !candidate {
			continue
		}
		contents[d.Name] = append(contents[d.Name], d.shape+"\n"+d.spelling())
		e, seen := entries[d.Name]
		if !seen {
			e.decl = d
		}
		e.repeated = seen
		e.needed = e.needed || d.Kind == Clause || d.Kind == Constructor || directed && candidate
		entries[d.Name] = e
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) { // a type before its methods
		e := entries[name]
		slices.Sort(contents[name])
		e.sum = p.sum(name, strings.Join(slices.Compact(contents[name]), "\x00"))
		entries[name] = e
		if e.decl.Kind == Type {
			entries[name+whole] = entry{decl: e.decl, sum: p.sum(name+whole, e.sum), needed: e.needed}
		} else if all, ok := entries[e.decl.Owner+whole]; ok {
			all.sum = p.sum(e.decl.Owner+whole, all.sum+e.sum)
			entries[e.decl.Owner+whole] = all
		}
	}
	return entries
}

func (p *Package) sum(name, content string) string { return hash(p.Path) + hash(name) + hash(content) }

// Sums fingerprints the declarations that watched names: a type with all of its
// methods, one method, or a constructor. For a scanned package it adds whatever
// has a directive, and the constructors that listed does not vouch for.
func (p *Package) Sums(scanned bool, watched map[string]bool, listed Listed) []string {
	var sums []string
	entries, written := p.entries(), map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(entries)) { // "T.*" before "T.Method"
		e := entries[name]
		covered := e.decl.Kind == Type && name == e.decl.Name || written[e.decl.Owner+whole]
		if !covered && (watched[e.decl.Name] || scanned && e.needed && !listed.vouchesFor(p, e)) {
			sums, written[name] = append(sums, e.sum), true
		}
	}
	return sums
}

// Recorded is the sums of a catalog, by package and key.
type Recorded map[string]map[string]string

// NewRecorded indexes sums. It drops text that is no sum.
func NewRecorded(sums []string) Recorded {
	r := Recorded{}
	for _, sum := range sums {
		if len(sum) != sumLen {
			continue
		}
		if r[sum[:packageLen]] == nil {
			r[sum[:packageLen]] = map[string]string{}
		}
		r[sum[:packageLen]][sum[:keyLen]] = sum
	}
	return r
}

// Change is a declaration that differs from its sum.
type Change struct {
	Decl *Decl
	New  bool
}

// Compare returns the declarations of p that Sums would now write otherwise,
// and whether a recorded one is gone.
func (r Recorded) Compare(p *Package, scanned bool, listed Listed) (changes []Change, gone bool) {
	recorded, entries, found := r[hash(p.Path)], p.entries(), 0
	sumOf := func(name string) string { return recorded[p.sum(name, "")[:keyLen]] }
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		e, sum := entries[name], sumOf(name)
		d := e.decl
		if sum != "" {
			found++
		}
		switch {
		case sum == e.sum:
		case sum != "" && name != d.Name:
			changes = append(changes, listed.changesOfType(p, d, entries)...)
		case sum != "":
			changes = append(changes, Change{d, false})
		case d.Kind == Type && name == d.Name, sumOf(d.Owner+whole) != "": // its type's sum tells
		case d.Kind == Method && sumOf(d.Owner) != "", scanned && e.needed && !listed.vouchesFor(p, e):
			changes = append(changes, Change{d, !listed.has(p.Path + "." + d.Name)})
		}
	}
	return changes, found < len(recorded)
}
