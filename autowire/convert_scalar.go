package autowire

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/scalar"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// parameterSource is a service that answers %id(key)%.
type parameterSource interface {
	Parameter(ctx context.Context, key string) (string, error)
}

// convertScalar is convert for a string, number, boolean or time.
func (w *wirer) convertScalar(n *tomlfile.Node, t reflect.Type, s site) argument {
	given := reflect.TypeOf(n.Value)
	if text, ok := n.Value.(string); ok && s.argument && strings.HasPrefix(text, "@@") {
		n = &tomlfile.Node{Pos: n.Pos, Value: text[1:]}
	}
	if isAny(t) {
		t = reflect.TypeFor[string]()
	}
	e, err := w.parameters.expand(n, s.trail)
	if err != nil {
		var problems problem.List
		problems.Merge(err)
		for _, p := range problems {
			w.node.fail(w.consumed(problem.New(p.Pos, "%s", p.Message)), p.Details...)
			w.node.faults[len(w.node.faults)-1].Unset = p.Unset
		}
		return nil
	}
	isText, external := given.Kind() == reflect.String, len(e.external) > 0
	parse := parserFor(t, external)
	switch number := t.Kind() >= reflect.Bool && t.Kind() <= reflect.Float64 && t.PkgPath() == ""; {
	case parse == nil, !isParameterType(given):
		return w.wrongKind(n, t, s)
	case !isText && (t.Kind() == reflect.String || (t.Kind() == reflect.Bool) != (given.Kind() == reflect.Bool)):
		return w.wrongKind(n, t, s)
	case s.strict && isText && number && !strings.Contains(textOf(n.Value), "%"):
		return w.wrongKind(n, t, s)
	}
	complain := w.valueProblem(n, s, "")
	read := func(text string) (reflect.Value, *problem.Problem) {
		v := reflect.New(t).Elem()
		err := guard(func() error { return parse(v, text) })
		if err == nil {
			return v, nil
		}
		p := problem.New(complain.Pos, "%s%v", complain.Message, w.env.maskError(err))
		if external {
			p.With("its value comes from " + join(e.external))
		} else if cause := errors.Unwrap(err); cause != nil {
			p.With(cause.Error())
		}
		return v, p.With(complain.Details...)
	}
	text, complete := e.text()
	if !complete {
		return w.fromSources(e, n.Pos, read)
	}
	if external && t.Kind() == reflect.Slice {
		for item := range strings.SplitSeq(text, ",") {
			w.env.hide(strings.TrimSpace(item))
		}
	}
	v, p := read(text)
	switch {
	case p != nil:
		w.node.fail(p)
		return nil
	case t.Kind() == reflect.Slice: // each instance gets its own
		return func(*frame) (reflect.Value, error) { return reflect.AppendSlice(reflect.Zero(t), v), nil }
	}
	return constant(v)
}

// parserFor is scalar.For, and also reads bytes, and a list from the
// environment, where commas separate its items.
func parserFor(t reflect.Type, external bool) scalar.Parser {
	if parse := scalar.For(t); parse != nil || t.Kind() != reflect.Slice {
		return parse
	}
	if t.Elem().Kind() == reflect.Uint8 {
		return func(dst reflect.Value, text string) error {
			dst.SetBytes([]byte(text))
			return nil
		}
	}
	parse := scalar.For(t.Elem())
	if parse == nil || !external {
		return nil
	}
	return func(dst reflect.Value, text string) error {
		if strings.TrimSpace(text) == "" {
			return nil
		}
		items := strings.Split(text, ",")
		dst.Set(reflect.MakeSlice(t, len(items), len(items)))
		for i, item := range items {
			if err := parse(dst.Index(i), strings.TrimSpace(item)); err != nil {
				return fmt.Errorf("is a list with commas, whose item %d %w", i+1, err)
			}
		}
		return nil
	}
}

// fromSources plans a value that services fill in when it is needed.
func (w *wirer) fromSources(e expansion, pos problem.Pos, read func(string) (reflect.Value, *problem.Problem)) argument {
	if w.early {
		if w.postponed = true; w.node.def.section.Wire != nil {
			w.node.fail(problem.New(pos, "%s decides the wiring, so it cannot wait for %s", w.node.def.label, join(e.external)),
				"use a value or an environment variable")
		}
		return nil
	}
	sources := make([]argument, len(e.parts))
	for i, part := range e.parts {
		if part.source != "" {
			subject := "%" + part.source + "(" + part.text + ")%"
			if sources[i] = w.reference(part.source, reflect.TypeFor[parameterSource](), pos, subject); sources[i] == nil {
				return nil
			}
		}
	}
	return func(f *frame) (reflect.Value, error) {
		var text strings.Builder
		for i, part := range e.parts {
			value := part.text
			if sources[i] != nil {
				source, err := sources[i](f)
				if err != nil {
					return source, err
				}
				if err := guard(func() (err error) {
					value, err = source.Interface().(parameterSource).Parameter(f.context(), part.text)
					return err
				}); err != nil {
					return source, f.core.failure(f.node, pos, "%"+part.source+"("+part.text+")% failed", err)
				}
				if f.node.lifetime == singleton { // remembering every request's values would fill the memory
					f.core.plan.env.hide(value)
				}
			}
			text.WriteString(value)
		}
		v, p := read(text.String())
		if p != nil {
			return v, p
		}
		return v, nil
	}
}
