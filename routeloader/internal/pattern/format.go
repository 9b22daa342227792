package pattern

import (
	"encoding"
	"fmt"
	"reflect"
	"strconv"
	"time"
)

// Format writes a value as the text that an action reads back. A nil value or
// pointer is not present. The error completes a sentence about the value.
func Format(value any) (text string, present bool, err error) {
	if text, ok := value.(string); ok {
		return text, true, nil
	}
	return formatValue(indirect(reflect.ValueOf(value)))
}

// indirect follows pointers and interfaces. It returns the zero Value for nil.
func indirect(v reflect.Value) reflect.Value {
	for v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return v
}

// withMethods returns v with the methods of its pointer type too.
func withMethods(v reflect.Value) any {
	pointer := reflect.New(v.Type())
	pointer.Elem().Set(v)
	return pointer.Interface()
}

func formatValue(v reflect.Value) (text string, present bool, err error) {
	if !v.IsValid() {
		return "", false, nil
	}
	methods := withMethods(v)
	switch value := methods.(type) {
	case encoding.TextMarshaler:
		data, err := value.MarshalText()
		if err != nil {
			return "", true, fmt.Errorf("cannot be written as text: %w", err)
		}
		return string(data), true, nil
	case *time.Duration:
		return value.String(), true, nil
	}
	switch {
	case v.Kind() == reflect.String:
		return v.String(), true, nil
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool()), true, nil
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10), true, nil
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10), true, nil
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits()), true, nil
	}
	if stringer, ok := methods.(fmt.Stringer); ok {
		return stringer.String(), true, nil
	}
	return "", true, fmt.Errorf("is a %s, which has no form as text", v.Type())
}

// FormatAll writes one value, or each of a slice.
func FormatAll(value any) ([]string, error) {
	v := indirect(reflect.ValueOf(value))
	text, present, err := formatValue(v)
	switch {
	case err == nil && present:
		return []string{text}, nil
	case err == nil || !isList(v.Type()):
		return nil, err
	}
	var texts []string
	for i := range v.Len() {
		text, present, err := formatValue(indirect(v.Index(i)))
		if err != nil {
			return nil, err
		}
		if present {
			texts = append(texts, text)
		}
	}
	return texts, nil
}

func isList(t reflect.Type) bool {
	return (t.Kind() == reflect.Slice || t.Kind() == reflect.Array) && t.Elem().Kind() != reflect.Uint8
}
