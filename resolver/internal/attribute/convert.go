package attribute

import (
	"encoding"
	"fmt"
	"reflect"
	"strconv"

	"github.com/wireloom/wireloom/internal/scalar"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// convert stores a default or an attribute in dst. Its error completes a
// sentence about the value.
func convert(dst reflect.Value, value any) error {
	if value == nil {
		return nil
	}
	src := reflect.ValueOf(value)
	if src.Type().AssignableTo(dst.Type()) {
		dst.Set(src)
		return nil
	}
	if nullable.Depth(dst.Type()) > 0 {
		return convert(nullable.Reach(dst, 1), value)
	}
	if parse := scalar.For(dst.Type()); parse != nil {
		if s, ok := Spell(value); ok {
			return parse(dst, s)
		}
	}
	switch {
	case dst.Kind() == reflect.Slice && (src.Kind() == reflect.Slice || src.Kind() == reflect.Array):
		dst.Set(reflect.MakeSlice(dst.Type(), src.Len(), src.Len()))
		for i := range src.Len() {
			if err := convert(dst.Index(i), src.Index(i).Interface()); err != nil {
				return fmt.Errorf("has an item, number %d, that %w", i+1, err)
			}
		}
	case dst.Kind() == reflect.Map && src.Kind() == reflect.Map:
		dst.Set(reflect.MakeMapWithSize(dst.Type(), src.Len()))
		for k, v := range src.Seq2() {
			key, item := reflect.New(dst.Type().Key()).Elem(), reflect.New(dst.Type().Elem()).Elem()
			if err := convert(key, k.Interface()); err != nil {
				return fmt.Errorf("has a key that %w", err)
			}
			if err := convert(item, v.Interface()); err != nil {
				return fmt.Errorf("has an entry, %v, that %w", k, err)
			}
			dst.SetMapIndex(key, item)
		}
	case dst.Kind() == reflect.Slice:
		return fmt.Errorf("must be a list, not a %T", value)
	default:
		return fmt.Errorf("must be a %s, not a %T", dst.Type(), value)
	}
	return nil
}

// Spell returns the text of a scalar.
func Spell(value any) (string, bool) {
	if nullable.IsNil(value) {
		return "", false
	}
	if m, ok := value.(encoding.TextMarshaler); ok {
		data, err := m.MarshalText()
		return string(data), err == nil
	}
	switch v := reflect.ValueOf(value); {
	case v.Kind() == reflect.String:
		return v.String(), true
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool()), true
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10), true
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10), true
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits()), true
	}
	return "", false
}

// clone copies the lists and tables of a default, so that one request cannot
// change what the next receives.
func clone(value any) any {
	src := reflect.ValueOf(value)
	item := func(v reflect.Value) reflect.Value {
		if copied := clone(v.Interface()); copied != nil {
			return reflect.ValueOf(copied)
		}
		return v
	}
	switch src.Kind() {
	case reflect.Slice:
		dst := reflect.MakeSlice(src.Type(), src.Len(), src.Len())
		for i := range src.Len() {
			dst.Index(i).Set(item(src.Index(i)))
		}
		return dst.Interface()
	case reflect.Map:
		dst := reflect.MakeMapWithSize(src.Type(), src.Len())
		for k, v := range src.Seq2() {
			dst.SetMapIndex(k, item(v))
		}
		return dst.Interface()
	}
	return value
}
