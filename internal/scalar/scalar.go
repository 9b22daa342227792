// Package scalar turns text into Go values, for parameters and requests alike.
package scalar

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// Parser stores the value that text spells in dst, which must be addressable.
// Its error completes a sentence about the value, as in "must be a whole
// number", and never repeats the text, which may be a secret.
type Parser func(dst reflect.Value, text string) error

// For returns the parser for t: a string, bool, number, time.Duration,
// time.Time or encoding.TextUnmarshaler. For any other type it returns nil.
func For(t reflect.Type) Parser {
	switch {
	case t.Kind() == reflect.Pointer || t.Kind() == reflect.Interface:
		return nil // before PointerTo makes a new type
	case t == reflect.TypeFor[time.Duration]():
		return parseDuration
	case t == reflect.TypeFor[time.Time]():
		return parseTime
	case t.PkgPath() == "math/big" && t.Kind() == reflect.Struct:
		return parseBig
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return parseText
	}
	switch t.Kind() {
	case reflect.String:
		return parseString
	case reflect.Bool:
		return parseBool
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return parseInt
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return parseUint
	case reflect.Float32, reflect.Float64:
		return parseFloat
	}
	return nil
}

func parseString(dst reflect.Value, text string) error {
	dst.SetString(text)
	return nil
}

func parseBool(dst reflect.Value, text string) error {
	switch strings.ToLower(text) {
	case "true", "1", "on", "yes":
		dst.SetBool(true)
	case "false", "0", "off", "no":
		dst.SetBool(false)
	default:
		return errors.New("must be true or false")
	}
	return nil
}

func parseInt(dst reflect.Value, text string) error {
	if n, err := strconv.Atoi(text); err == nil && dst.Kind() == reflect.Int { // much the fastest
		dst.SetInt(int64(n))
		return nil
	}
	bits := dst.Type().Bits()
	n, err := strconv.ParseInt(text, 10, bits)
	if errors.Is(err, strconv.ErrRange) {
		most := int64(math.MaxInt64) >> (64 - bits)
		return fmt.Errorf("must be a whole number from %d to %d", -most-1, most)
	}
	if err != nil {
		return errors.New("must be a whole number")
	}
	dst.SetInt(n)
	return nil
}

func parseUint(dst reflect.Value, text string) error {
	bits := dst.Type().Bits()
	n, err := strconv.ParseUint(text, 10, bits)
	if err != nil {
		return fmt.Errorf("must be a whole number from 0 to %d", uint64(math.MaxUint64)>>(64-bits))
	}
	dst.SetUint(n)
	return nil
}

func parseFloat(dst reflect.Value, text string) error {
	f, err := strconv.ParseFloat(text, dst.Type().Bits())
	if err != nil || math.IsNaN(f) || math.IsInf(f, 0) || strings.ContainsAny(text, "xX_") {
		return errors.New("must be a number")
	}
	dst.SetFloat(f)
	return nil
}

func parseDuration(dst reflect.Value, text string) error {
	d, err := time.ParseDuration(text)
	if err != nil {
		return errors.New(`must be a duration with a unit, such as "30s"`)
	}
	dst.SetInt(int64(d))
	return nil
}

func parseText(dst reflect.Value, text string) error {
	if err := dst.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text)); err != nil {
		return &textError{dst.Type().Name(), err}
	}
	return nil
}

// parseBig refuses a number that math/big would take more than linear time or
// memory to read: by its digits, or by an exponent that a Rat would multiply out.
func parseBig(dst reflect.Value, text string) error {
	const maxDigits, maxExponent = 10_000, 99
	if len(text) > maxDigits {
		return fmt.Errorf("must be a number within the limit of %d digits", maxDigits)
	}
	marks := "eEpP"
	if strings.ContainsAny(text, "xX") {
		marks = "pP"
	}
	if i := strings.LastIndexAny(text, marks); i >= 0 && dst.Type().Name() == "Rat" {
		if exponent, _ := strconv.Atoi(strings.ReplaceAll(text[i+1:], "_", "")); exponent > maxExponent || exponent < -maxExponent {
			return fmt.Errorf("must have an exponent within the limit of %d", maxExponent)
		}
	}
	return parseText(dst, text)
}

// textError keeps an unmarshaler's own words, which may quote the text, out
// of the message; errors.Unwrap gives them.
type textError struct {
	name  string
	cause error
}

func (e *textError) Error() string { return "must be a valid " + e.name }
func (e *textError) Unwrap() error { return e.cause }
