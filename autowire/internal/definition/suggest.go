package definition

import (
	"cmp"
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// NearTypes lists the services whose type has about the name of t.
func (x *Index) NearTypes(t reflect.Type) []string {
	wanted := IdentityOf(t)
	_, name := SplitID(wanted.ID)
	var names []string
	for other := range x.types {
		names = append(names, IdentityOf(other).Short)
	}
	near := problem.Near(wanted.Short, names)
	var rows [][2]string
	for _, d := range x.InForce(x.all, Live) {
		other := IdentityOf(d.Type)
		if _, otherName := SplitID(other.ID); wanted.Package != "" && (otherName == name || slices.Contains(near, other.Short)) {
			row := [2]string{d.Type.String(), d.Pos().String()}
			if d.DigName != "" || d.Group != "" {
				row[0] += " (only by the name or group " + strconv.Quote(d.DigName+d.Group) + ")"
			} else if row[0] == t.String() {
				row[0] += " (from " + other.ID + ")"
			}
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return append([]string{"services with a similar type:"}, problem.Columns(rows)...)
}

// NearImplementers says what keeps likely services from implementing t.
func (x *Index) NearImplementers(t reflect.Type, consumer *Definition) []string {
	var lines []string
	for _, d := range x.InForce(x.all, (*Definition).ByType) {
		if d.Type.Implements(t) {
			if d.Is(consumer) {
				lines = append(lines, d.Name()+" implements it, but a service never receives itself")
			}
			continue
		}
		shared := 0
		for m := range t.Methods() {
			if _, ok := d.Type.MethodByName(m.Name); ok {
				shared++
			}
		}
		likely := shared > 0 && 2*shared >= t.NumMethod() || reflect.PointerTo(d.Type).Implements(t)
		if likely && !d.Is(consumer) && len(lines) < 3 {
			lines = append(lines, fmt.Sprintf("%s (%s)", Mismatch(d.Type, t), d.Pos()))
		}
	}
	if len(lines) == 0 {
		return x.NearTypes(t)
	}
	return lines
}

// Mismatch says why a value of one type cannot stand for another.
func Mismatch(have, want reflect.Type) string {
	if want.Kind() != reflect.Interface {
		return fmt.Sprintf("%s is not %s", have, want)
	}
	prefix := fmt.Sprintf("%s does not implement %s", have, want)
	if reflect.PointerTo(have).Implements(want) {
		return fmt.Sprintf("%s: only *%s does", prefix, have)
	}
	owner := &Definition{Type: have}
	for m := range want.Methods() {
		if !m.IsExported() {
			continue
		}
		if _, signature, err := owner.LookUpMethod(m.Name); err != nil {
			return fmt.Sprintf("%s: it lacks the method %s%s", prefix, m.Name, strings.TrimPrefix(m.Type.String(), "func"))
		} else if signature != m.Type {
			return fmt.Sprintf("%s: its method %s is %s, not %s", prefix, m.Name, signature, m.Type)
		}
	}
	return prefix
}

// Unknown is the error for an id that no service has. method is the one that a
// route calls on it, or "".
func (x *Index) Unknown(id, method string) error {
	hint := x.meantWithColon(id)
	if hint == "" {
		hint = x.meantIDs(id, method)
	}
	hints := x.withAnotherPrefix(id)
	if hint != "" || hints == nil {
		hints = slices.Insert(hints, 0, cmp.Or(hint, "an id is a package and a constructor's name less New; after adding a constructor, run wireloom generate"))
	}
	return problem.New(problem.Pos{}, "there is no service %q", id).With(hints...)
}

// withAnotherPrefix names the functions that would have the id, if discovery took
// the first word of their names.
func (x *Index) withAnotherPrefix(id string) (hints []string) {
	for _, source := range x.Sources {
		for _, f := range source.Functions() {
			pkg, name, _ := strings.Cut(f.Name, ".")
			prefix, service := name, ""
			if i := strings.IndexFunc(name[1:], unicode.IsUpper); i >= 0 {
				prefix, service = name[:i+1], name[i+1:]
			} else {
				_, service = SplitID(f.Result)
			}
			would := Identity{ID: f.Path + "." + service, Short: pkg + "." + service, Package: pkg}
			if !f.Candidate && !f.Unexported && !f.Ignored && !f.Generic && would.Answers(id) {
				hints = append(hints, fmt.Sprintf("to make %s (%s) its constructor, run wireloom generate with -prefix %s", f.Name, f.Pos, prefix))
			}
		}
	}
	return hints
}

// meantWithColon recognises "service.Method", and other frameworks' spellings.
func (x *Index) meantWithColon(text string) string {
	end := strings.LastIndexAny(text, ".@#/> ")
	if end < 0 {
		return ""
	}
	id := strings.TrimRight(text[:end], "- ")
	if d := x.LookUp(id); d != nil {
		if method, _, err := d.LookUpMethod(text[end+1:]); err == nil {
			return fmt.Sprintf("a colon goes before the method: did you mean %q?", id+":"+method)
		}
	} else if _, name := SplitID(id); name != id && token.IsExported(name) {
		if hint := x.meantIDs(id, text[end+1:]); hint != "" {
			return "a colon goes before the method, and " + hint
		}
	}
	return ""
}

// meantIDs offers the ids nearest to id. With a method, it offers only services
// that have it, if there are any.
func (x *Index) meantIDs(id, method string) string {
	const most = 5
	services := slices.DeleteFunc(slices.Clone(x.all), func(d *Definition) bool { return !Live(d) })
	having := slices.DeleteFunc(slices.Clone(services), func(d *Definition) bool { return !gotype.HasMethod(d.Type, method) })
	if len(having) > 0 {
		services = having
	}
	_, tail := SplitID(id)
	ids := x.Aliases()
	var alike []string
	for _, d := range services {
		_, name := SplitID(d.ID)
		ids = append(append(ids, d.Short), d.Names...)
		if !strings.Contains(id, ".") {
			ids = append(ids, name)
		} else if strings.Contains(id, "/") {
			ids = append(ids, d.ID)
		}
		if "New"+name == tail || parameter.Fold(name) == parameter.Fold(tail) || IsNamed(d.Type, id) {
			alike = append(alike, strconv.Quote(x.IDOf(d)))
		}
	}
	if hint := problem.DidYouMean(id, ids); hint != "" {
		return hint
	}
	if len(alike) == 0 {
		for _, d := range having {
			alike = append(alike, strconv.Quote(x.IDOf(d)))
		}
	}
	if len(alike) == 0 || len(alike) > most {
		return ""
	}
	slices.Sort(alike)
	hint := "did you mean " + strings.Join(slices.Compact(alike), " or ")
	if len(having) > 0 {
		hint += ", with the method " + method
	}
	return hint + "?"
}

// List sets out definitions with their places.
func (x *Index) List(found []*Definition) []string {
	rows := make([][2]string, min(len(found), MaxListed+1))
	for i := range rows {
		rows[i] = [2]string{x.IDOf(found[i]), found[i].Pos().String()}
	}
	if len(found) > MaxListed {
		rows[MaxListed] = [2]string{fmt.Sprintf("and %d more", len(found)-MaxListed)}
	}
	return problem.Columns(rows)
}

// MaxListed is how many definitions a message sets out.
const MaxListed = 20
