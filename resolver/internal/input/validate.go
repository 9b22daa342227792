package input

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
)

type validatable interface{ Validate() error }

// validation is the setting of one struct's check.
type validation struct {
	bodyTag       string
	prefix        string // of an item's fields, in a list
	earlierFaults int    // how many belong to something else
	blankForm     bool   // the form is being shown, not sent
}

func (in *Reader) validateItems(req *Request, list reflect.Value) error {
	for i := 0; i < list.Len() && !req.hasEnoughFaults(); i++ {
		item, prefix := reflect.Indirect(list.Index(i)), "["+strconv.Itoa(i)+"]"
		if !item.IsValid() {
			req.addUnreadable("body", prefix, "must not be null")
			continue
		}
		if err := in.validate(req, item, validation{bodyTag: "json", prefix: prefix, earlierFaults: len(req.Faults)}); err != nil {
			return err
		}
	}
	return nil
}

// validate checks the tags of a struct and, when they pass, calls its Validate.
func (in *Reader) validate(req *Request, dst reflect.Value, v validation) error {
	input := dst.Addr().Interface()
	if in.Validated != nil {
		faults, err := in.config.CheckTags(req.R.Context(), input, v.bodyTag)
		if err != nil {
			return err
		}
		v.report(req, faults)
	}
	if !in.hasValidate || v.blankForm || req.Malformed || len(req.Faults) > v.earlierFaults {
		return nil
	}
	faults, err := in.config.FaultsOf(input.(validatable).Validate())
	v.report(req, faults)
	return err
}

// report adds the faults that tell the client something new.
func (v validation) report(req *Request, faults []Fault) {
	known := req.Faults
	for _, f := range faults {
		if v.prefix != "" {
			f.Field = strings.TrimSuffix(v.prefix+"."+f.Field, ".")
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
