package validation

import (
	"math"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"
)

// bounds is all that the commonest tags ask: a value, and a length or a number
// within limits. One that is within them need not be shown to the library.
type bounds struct {
	required    bool
	least, most int64
}

// boundsOf returns nil if the rules ask more.
func (v *tagValidator) boundsOf(list []string) *bounds {
	b := &bounds{least: math.MinInt64, most: math.MaxInt64}
	for _, rule := range list {
		name, param, _ := strings.Cut(rule, "=")
		limit, err := strconv.ParseInt(param, 0, 64)
		switch {
		case rule == "required":
			b.required = true
		case rule == "omitempty": // it only lets more pass
		case err != nil || v.isOwn(name):
			return nil
		case name == "min", name == "gte":
			b.least = max(b.least, limit)
		case name == "max", name == "lte":
			b.most = min(b.most, limit)
		default:
			return nil
		}
	}
	return b
}

// surelyHold reports whether s passes. If not, the library decides.
func (b *bounds) surelyHold(s subject) bool {
	if b == nil || b.required && !s.hasValue() {
		return false
	}
	var size int64
	switch s.value.Kind() {
	case reflect.String:
		size = int64(utf8.RuneCountInString(s.value.String()))
	case reflect.Slice, reflect.Map:
		size = int64(s.value.Len())
	case reflect.Int, reflect.Int32, reflect.Int64:
		size = s.value.Int()
	default:
		return b.least == math.MinInt64 && b.most == math.MaxInt64
	}
	return b.least <= size && size <= b.most
}
