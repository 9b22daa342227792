package argument

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/scalar"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// Source is a service that answers %id(key)%.
type Source interface {
	Parameter(ctx context.Context, key string) (string, error)
}

// A Scalar says how text becomes a value, and how to report text that does not.
type Scalar struct {
	Type     reflect.Type
	External []string         // the variables and sources that the text comes from
	Subject  *problem.Problem // the start of a complaint
}

// Read parses text. Its problem never quotes what came from outside the program.
func (s Scalar) Read(text string, env *parameter.Environment) (reflect.Value, *problem.Problem) {
	v, external := reflect.New(s.Type).Elem(), len(s.External) > 0
	err := problem.Guard(func() error { return parserFor(s.Type, external)(v, text) })
	if err == nil {
		return v, nil
	}
	p := problem.New(s.Subject.Pos, "%s%v", s.Subject.Message, env.MaskError(err))
	if external {
		p.With("its value comes from " + strings.Join(s.External, ", "))
	} else if cause := errors.Unwrap(err); cause != nil {
		p.With(cause.Error())
	}
	return v, p.With(s.Subject.Details...)
}

// scalar is decode for a string, number, boolean or time.
func (d *Decoder) scalar(n *tomlfile.Node, t reflect.Type, s site) Argument {
	if text, ok := n.Value.(string); ok && s.argument && strings.HasPrefix(text, "@@") {
		n = &tomlfile.Node{Pos: n.Pos, Value: text[1:]}
	}
	if IsAny(t) {
		t = reflect.TypeFor[string]()
	}
	e, err := d.Parameters.Expand(n, s.trail)
	if err != nil {
		for _, p := range problem.Of(err) {
			d.Fail((&problem.Problem{Pos: p.Pos, Message: p.Message, Unset: p.Unset, Subject: p.Subject}).With(d.Purpose), p.Details...)
		}
		return nil
	}
	external := len(e.External) > 0
	if parserFor(t, external) == nil || !mayBecome(n.Value, t, s) {
		return d.wrongKind(n, t, s)
	}
	reading := Scalar{t, e.External, d.valueProblem(n, s, "")}
	text, complete := e.Text()
	if !complete {
		return d.sourced(Sourced{Scalar: reading, Parts: e.Parts, Pos: n.Pos})
	}
	if external && t.Kind() == reflect.Slice {
		for item := range strings.SplitSeq(text, ",") {
			d.Parameters.Env.Hide(strings.TrimSpace(item))
		}
	}
	v, p := reading.Read(text, d.Parameters.Env)
	switch {
	case p != nil:
		d.Fail(p)
		return nil
	case t.Kind() == reflect.Slice:
		return Copy{v}
	}
	return Constant{v}
}

// mayBecome reports whether a value is written as the right kind for t.
func mayBecome(value any, t reflect.Type, s site) bool {
	given := reflect.ValueOf(value)
	if given.Kind() == reflect.String {
		number := t.Kind() >= reflect.Bool && t.Kind() <= reflect.Float64 && t.PkgPath() == ""
		return !s.strict || !number || strings.Contains(given.String(), "%")
	}
	return parameter.IsScalar(given.Type()) && t.Kind() != reflect.String && (t.Kind() == reflect.Bool) == (given.Kind() == reflect.Bool)
}

// sourced links the services that fill in a value when it is needed.
func (d *Decoder) sourced(value Sourced) Argument {
	if d.Services == nil {
		d.Postponed = append(d.Postponed, value)
		return nil
	}
	value.Sources = make([]Argument, len(value.Parts))
	for i, part := range value.Parts {
		if part.Source == "" {
			continue
		}
		value.Sources[i] = d.Services.Reference(part.Source, reflect.TypeFor[Source](), value.Pos, part.String())
		if value.Sources[i] == nil {
			return nil
		}
	}
	return value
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
