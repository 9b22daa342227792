package definition

import (
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Section is a declared section, with the table that the files give it.
type Section struct {
	wiring.Section
	Table *tomlfile.Node
}

// FromSection returns the definition of the struct that a section fills.
func FromSection(s *Section) *Definition {
	t := s.Defaults.Type()
	d := &Definition{Identity: IdentityOf(t), Type: t, details: &details{place: s.Table.Pos, Section: s}}
	d.Label = "the section [" + s.Name + "]"
	return d
}

// Validate calls the method Validate of a decoded section, if it has one.
func (s *Section) Validate(value reflect.Value, env *parameter.Environment) error {
	pointer := reflect.New(value.Type())
	pointer.Elem().Set(value)
	v, ok := pointer.Interface().(interface{ Validate() error })
	if !ok {
		return nil
	}
	return problem.Place(s.Table.Pos, "["+s.Name+"]: ", env.MaskError(problem.Guard(v.Validate)))
}
