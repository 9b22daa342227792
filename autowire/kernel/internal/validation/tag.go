package validation

import (
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/go-playground/validator/v10"

	"github.com/wireloom/wireloom/internal/gotype"
)

// field is one that has rules, or may hold fields that do.
type field struct {
	reflect.StructField
	rules *rules
}

func (v *tagValidator) fieldsOf(t reflect.Type) []field {
	if known, ok := v.structs.Load(t); ok {
		return known.([]field)
	}
	var fields []field
	for f := range t.Fields() {
		tag, inner := f.Tag.Get("validate"), gotype.Bare(f.Type)
		mayNest := hasFields(inner) || inner.Kind() == reflect.Interface || reflect.PointerTo(inner).Implements(reflect.TypeFor[validator.Valuer]())
		if tag != "-" && (f.IsExported() || f.Anonymous && hasFields(inner)) && (tag != "" || mayNest) {
			fields = append(fields, field{f, v.parseRules(strings.FieldsFunc(tag, func(r rune) bool { return r == ',' }))})
		}
	}
	v.structs.Store(t, fields)
	return fields
}

// hasFields reports whether t is a struct other than a time.
func hasFields(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && !t.ConvertibleTo(reflect.TypeFor[time.Time]())
}

// rules is a validate tag, cut at its first dive.
type rules struct {
	own         string  // those of the value itself
	bounds      *bounds // nil if own asks more
	keys, items *rules  // nil without a dive

	// What own says about the inside of the value.
	omitsEmpty, omitsZero, shallow bool
	callsMethod                    bool // validateFn
	mayNameField                   bool // some parameter has a letter
}

func (v *tagValidator) parseRules(list []string) *rules {
	r := &rules{}
	if i := slices.Index(list, "dive"); i >= 0 {
		rest := list[i+1:]
		if len(rest) > 0 && rest[0] == "keys" {
			end := slices.Index(rest, "endkeys")
			if end < 0 {
				end = len(rest)
			}
			r.keys, rest = v.parseRules(rest[1:end]), rest[min(end+1, len(rest)):]
		}
		list, r.items = list[:i], v.parseRules(rest)
	}
	r.own, r.bounds = strings.Join(list, ","), v.boundsOf(list)
	r.omitsEmpty, r.omitsZero = slices.Contains(list, "omitempty"), slices.Contains(list, "omitzero")
	r.shallow = slices.Contains(list, "structonly") || slices.Contains(list, "nostructlevel")
	r.callsMethod = strings.Contains(r.own, "validateFn")
	r.mayNameField = slices.ContainsFunc(list, func(rule string) bool {
		_, param, _ := strings.Cut(rule, "=")
		return strings.ContainsFunc(param, unicode.IsLetter)
	})
	return r
}
