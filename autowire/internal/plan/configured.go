package plan

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// decoder reads the configured values of the current need. The wirer is its
// [argument.Services].
func (w *wirer) decoder() *argument.Decoder {
	d := w.node.Def
	decoder := &argument.Decoder{Parameters: w.Parameters, Services: w, Fail: w.failUnlessUnset, Pos: d.Pos()}
	if d.Section == nil {
		decoder.Purpose = fmt.Sprintf("%s needs it as %s (%s)", d.Label, w.need, decoder.Pos)
	}
	return decoder
}

func (w *wirer) configuredValue(arg *wiring.Argument) argument.Argument {
	value, edges := parameter.NodeOf(arg.Value, arg.Pos), len(w.node.Edges)
	result := w.decoder().Configured(arg.Key, value, w.need.Type)
	if len(w.node.Edges) > edges {
		return result // its edges have the reason
	}
	return w.explain(result, parameter.Show(value), "configured at "+arg.Pos.String())
}

// parameterFor returns the parameter with the name of the need, or nil.
func (w *wirer) parameterFor() *parameter.Parameter {
	if w.need.Name == "" {
		return nil
	}
	if p := w.Parameters.Get(w.node.Def.Package + "." + w.need.Name); p != nil {
		return p
	}
	return w.Parameters.Get(w.need.Name)
}

func (w *wirer) parameter(p *parameter.Parameter, t reflect.Type) argument.Argument {
	if p.Disputed {
		w.node.failWith(nil)
	}
	why := "the parameter " + strconv.Quote(p.Name())
	if p.Value.Pos.File != "" {
		why += " (" + p.Value.Pos.String() + ")"
	}
	return argument.Explained{Need: w.need, Shown: parameter.Show(p.Value), Reason: why, Parameter: p.Name(), Of: w.decoder().Parameter(p, t)}
}

// ServiceValue links the service that a value names as "@id" or "@?id".
func (w *wirer) ServiceValue(id string, t reflect.Type, pos problem.Pos, subject string) argument.Argument {
	id, optional := strings.CutPrefix(id, "?")
	if optional && w.unit == nil && !w.IsAlias(id) && len(w.Matches(id)) == 0 {
		return argument.Maybe{Type: t, ID: id}
	}
	if w.node.Def.Section != nil {
		w.need = argument.Need{Name: subject, Type: t}
	} else {
		subject += " of " + w.node.Def.Label
	}
	service := w.Reference(id, t, pos, subject)
	if optional {
		return argument.Maybe{Type: t, ID: id, Of: w.optional(service)}
	}
	return service
}

// Reference links the service with an id, as a t.
func (w *wirer) Reference(id string, t reflect.Type, pos problem.Pos, subject string) argument.Argument {
	d, err := w.byID(id)
	if err != nil && w.unit != nil { // the options of its test need not have the service
		d, err = definition.Placeholder(id, innermost(t)), nil
	}
	if err != nil {
		var problems problem.List
		problems.MergeAt(pos, subject+": ", err)
		if parameter.IsScalar(t) {
			problems[0].With(`for text that starts with @, write "@@` + id + `"`)
		}
		w.node.failWith(problems)
		return nil
	}
	why := "configured at " + pos.String()
	switch {
	case w.unit != nil && (d.Type.AssignableTo(t) || w.Mocks[t] != nil):
		return w.substituteFor(d, t)
	case d.Type.AssignableTo(t):
		return w.link(w.nodeFor(d, t), why)
	case argument.IsOptional(t):
		return argument.Optional{Type: t, Of: w.optional(w.Reference(id, argument.Unwrap(t), pos, subject))}
	case argument.IsLazy(t), argument.IsScopeFunc(t):
		return w.Lazily(t, func(inner reflect.Type) argument.Argument { return w.Reference(id, inner, pos, subject) })
	}
	w.node.fail(problem.New(pos, "%s: the service %q does not fit: %s", subject, id, definition.Mismatch(d.Type, t)))
	return nil
}

// innermost returns the type of the service in t, which may be optional or lazy.
func innermost(t reflect.Type) reflect.Type {
	for argument.IsOptional(t) || t.Name() == "" && argument.Unwrap(t) != nil {
		t = argument.Unwrap(t)
	}
	return t
}
