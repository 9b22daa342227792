package lint

import (
	"cmp"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// neverClosed reports the services in use that have a method to close them,
// which is not that of an io.Closer.
func neverClosed(a *Application) problem.List {
	var warnings problem.List
	for _, s := range a.planned() {
		d, t := s.Def, cmp.Or(a.hiddenType(s.Node), s.Def.Type)
		stops := t.Implements(reflect.TypeFor[definition.Stopper]()) && !d.Borrows("OnStop")
		if !isOursToClose(s.Node) || stops || t.Implements(reflect.TypeFor[io.Closer]()) {
			continue
		}
		for _, name := range [...]string{"Close", "Shutdown", "Disconnect"} {
			m, ok := t.MethodByName(name)
			if ok && definition.CanClose(gotype.Signature(t, m.Index)) && !d.BorrowsAs(t, name) && !a.isAction(d.Type, name) {
				warnings.Add(d.Pos(), "%s is never closed: nothing calls its %s", s.ID, declaration(name, gotype.Signature(t, m.Index))).About(s.ID).
					With(a.Plan.HowToSet(d, fmt.Sprintf("close = %q", name), fmt.Sprintf("autowire.Close(%q)", name))).
					With("or, if something else closes it, close = false")
				break
			}
			if m, ok := ownMethods(d)[name]; ok && m.onPointer && definition.CanClose(m.signature) {
				warnings.Add(d.Pos(), "%s is never closed: only its pointer has %s", s.ID, name).With(pointerAdvice(d.Type)).About(s.ID)
				break
			}
		}
	}
	return warnings
}

// isOursToClose reports whether a constructor made the instance, and nobody has
// said how it ends.
func isOursToClose(n *plan.Node) bool {
	maker := n.Def
	if maker.IsResultField() {
		maker = maker.Owner
	}
	passedOn := slices.ContainsFunc(n.Edges, func(e plan.Edge) bool { return e.To.Type.AssignableTo(n.Type) })
	return maker.Signature != nil && !maker.Results.Cleanup && !maker.KeepOpen && !n.Def.KeepOpen && n.Def.CloseMethod == "" && !passedOn
}
