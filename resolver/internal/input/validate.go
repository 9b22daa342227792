package input

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/fieldpath"
)

type validatable interface{ Validate() error }

// validation is the setting of one struct's check.
type validation struct {
	bodyTag       string
	earlierFaults int  // how many belong to something else
	blankForm     bool // the form is being shown, not sent
}

// validateInput checks a struct; or the items of a list or map, and then the whole.
func (in *Reader) validateInput(req *Request, dst reflect.Value, v validation) error {
	switch {
	case !in.Validates() || req.hasEnoughFaults():
		return nil
	case dst.Type() == in.item:
		return in.validate(req, dst, v)
	}
	if in.Validated != nil || in.hasValidate {
		if err := in.validateItems(req, dst); err != nil {
			return err
		}
	}
	if !in.validatesWhole {
		return nil
	}
	return in.callValidate(req, dst, v)
}

// validateItems validates each item in v, which is addressable.
func (in *Reader) validateItems(req *Request, v reflect.Value) (err error) {
	switch kind := v.Kind(); {
	case v.Type() == in.item:
		return in.validate(req, v, validation{bodyTag: "json", earlierFaults: len(req.Faults)})
	case kind == reflect.Pointer && v.IsNil():
		req.fail("must not be null")
	case kind == reflect.Pointer:
		return in.validateItems(req, v.Elem())
	case kind == reflect.Struct: // an Optional, which an item cannot leave empty
		return in.validateItems(req, v.Field(0))
	case kind == reflect.Map:
		for entries := v.MapRange(); err == nil && !req.hasEnoughFaults() && entries.Next(); {
			key, item := entries.Key(), reflect.New(v.Type().Elem()).Elem()
			item.SetIterValue(entries)
			req.enter(fieldpath.Key(fmt.Sprint(key)))
			err = in.validateItems(req, item)
			req.leave()
			v.SetMapIndex(key, item) // Validate may have tidied it
		}
	default:
		for i := 0; err == nil && !req.hasEnoughFaults() && i < v.Len(); i++ {
			req.enter(fieldpath.Index(i))
			err = in.validateItems(req, v.Index(i))
			req.leave()
		}
	}
	return err
}

// validate checks the tags of a struct and, when they pass, calls its Validate.
func (in *Reader) validate(req *Request, dst reflect.Value, v validation) error {
	if in.Validated != nil {
		faults, err := in.config.CheckTags(req.R.Context(), dst.Addr().Interface(), v.bodyTag)
		if err != nil {
			return err
		}
		v.report(req, faults)
	}
	if !in.hasValidate {
		return nil
	}
	return in.callValidate(req, dst, v)
}

// callValidate runs the method of dst, if all has been well so far.
func (in *Reader) callValidate(req *Request, dst reflect.Value, v validation) error {
	if v.blankForm || req.onTrial || req.Malformed || len(req.Faults) > v.earlierFaults {
		return nil
	}
	faults, err := in.config.FaultsOf(dst.Addr().Interface().(validatable).Validate())
	v.report(req, faults)
	return err
}

// report adds the faults that tell the client something new.
func (v validation) report(req *Request, faults []Fault) {
	known := req.Faults
	for _, f := range faults {
		if req.hasEnoughFaults() {
			return
		}
		if len(req.path) > 0 { // of an item
			f.Field = strings.TrimSuffix(req.path.String()+"."+f.Field, ".")
		}
		// A value that could not be read is not missing as well, nor is what holds it.
		explained := slices.ContainsFunc(known, func(k Fault) bool { return f.within(k) || k.within(f) })
		unsent := v.blankForm && f.In == "body"
		if !explained && !unsent {
			req.addFault(f)
		}
	}
}

// findValidateTag names a field that has one, in t or in a type that t holds,
// or returns "".
func findValidateTag(t reflect.Type, seen map[reflect.Type]bool) string {
	if seen[t] {
		return ""
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return findValidateTag(t.Elem(), seen)
	case reflect.Struct:
		for f := range t.Fields() {
			switch rules := f.Tag.Get("validate"); {
			case rules == "-" || !f.IsExported() && !f.Anonymous:
			case rules != "":
				return fieldName(t, f)
			default:
				if name := findValidateTag(f.Type, seen); name != "" {
					return name
				}
			}
		}
	}
	return ""
}
