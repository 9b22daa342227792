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
	needed bool
}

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
		content := d.shape + "\n" + strings.Join(d.Params, ",") + strings.Repeat(".", len(d.Params))
		for _, c := range d.Directives {
			content += "\n" + c.Text
		}
		contents[d.Name] = append(contents[d.Name], content)
		e, seen := entries[d.Name]
		if !seen {
			e.decl = d
		}
		e.needed = e.needed || d.Kind == Clause || d.Kind == Constructor || directed && candidate
		entries[d.Name] = e
	}
	for name, e := range entries {
		slices.Sort(contents[name])
		e.sum = hash(p.Path) + hash(name) + hash(strings.Join(slices.Compact(contents[name]), "\x00"))
		entries[name] = e
	}
	return entries
}

// Sums fingerprints the declarations that watched names: a type with all of
// its methods, or one method. For a scanned package it adds the constructors
// and whatever has a directive.
func (p *Package) Sums(scanned bool, watched map[string]bool) []string {
	var sums []string
	entries := p.entries()
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		e := entries[name]
		_, hasOwner := entries[e.decl.Owner]
		if scanned && e.needed || watched[name] || hasOwner && watched[e.decl.Owner] {
			sums = append(sums, e.sum)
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
func (r Recorded) Compare(p *Package, scanned bool) (changes []Change, gone bool) {
	recorded, entries, found := r[hash(p.Path)], p.entries(), 0
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		e := entries[name]
		sum, known := recorded[e.sum[:keyLen]]
		if known {
			found++
		}
		owner, hasOwner := entries[e.decl.Owner]
		watched := hasOwner && recorded[owner.sum[:keyLen]] != ""
		if sum != e.sum && (known || watched || scanned && e.needed) {
			changes = append(changes, Change{e.decl, !known})
		}
	}
	return changes, found < len(recorded)
}
