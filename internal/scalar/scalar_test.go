package scalar_test

import (
	"errors"
	"fmt"
	"log/slog"
	"math/big"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/internal/scalar"
)

type slug string

func TestParsers(t *testing.T) {
	for _, c := range []struct {
		zero    any
		good    map[string]string
		bad     []string
		message string
	}{
		{slug(""), map[string]string{" a ": " a ", "": ""}, nil, ""},
		{false, map[string]string{"ON": "true", "yes": "true", "1": "true", "off": "false", "False": "false"}, []string{"", "2", "t"}, "must be true or false"},
		{0, map[string]string{"-5": "-5", "+5": "5", "010": "10"}, []string{"", " 1", "1.0", "0x1", "1_000"}, "must be a whole number"},
		{int8(0), map[string]string{"-128": "-128"}, []string{"128", "-129"}, "must be a whole number from -128 to 127"},
		{int64(0), nil, []string{"9223372036854775808"}, "must be a whole number from -9223372036854775808 to 9223372036854775807"},
		{uint8(0), map[string]string{"255": "255"}, []string{"256", "-1"}, "must be a whole number from 0 to 255"},
		{float32(0), map[string]string{"1e3": "1000", "-.5": "-0.5"}, []string{"1e39", "NaN", "inf", "0x1p2", "1,5"}, "must be a number"},
		{time.Second, map[string]string{"90s": "1m30s", "0": "0s"}, []string{"90"}, `must be a duration with a unit, such as "30s"`},
		{time.Time{}, map[string]string{
			"2026-12-20":             "2026-12-20 00:00:00 +0000 UTC",
			"2026-12-20T10:30":       "2026-12-20 10:30:00 +0000 UTC",
			"2026-12-20T10:30:01.5Z": "2026-12-20 10:30:01.5 +0000 UTC",
		}, []string{"2026-02-30", "01/02/2026"}, "must be a date such as 2006-01-02, or an RFC 3339 time"},
		{big.Rat{}, nil, []string{"1e1000000", "1E-100", "1e1_00", "0x1p+9999"}, "must have an exponent within the limit of 99"},
		{big.Float{}, nil, []string{strings.Repeat("1", 10_001)}, "must be a number within the limit of 10000 digits"},
		{slog.Level(0), map[string]string{"warn": "WARN"}, []string{"4"}, "must be a valid Level"},
	} {
		typ := reflect.TypeOf(c.zero)
		parse, dst := scalar.For(typ), reflect.New(typ).Elem()
		for text, want := range c.good {
			if err := parse(dst, text); err != nil || fmt.Sprint(dst) != want {
				t.Errorf("%s from %q: got %v, %v; want %s", typ, text, dst, err, want)
			}
		}
		for _, text := range c.bad {
			if err := parse(dst, text); err == nil || err.Error() != c.message {
				t.Errorf("%s from %q: got %v, want %q", typ, text, err, c.message)
			}
		}
	}
}

func TestBigNumbersOfUsualSize(t *testing.T) {
	for text, want := range map[string]string{"1.5e+0003": "1500/1", "0xe1234": "922164/1", "-2/6": "-1/3"} {
		var n big.Rat
		if err := scalar.For(reflect.TypeFor[big.Rat]())(reflect.ValueOf(&n).Elem(), text); err != nil || n.String() != want {
			t.Errorf("%s: got %s, %v", text, &n, err)
		}
	}
}

func TestUnmarshalerKeepsTheTextOutOfTheMessage(t *testing.T) {
	var addr netip.Addr
	err := scalar.For(reflect.TypeOf(addr))(reflect.ValueOf(&addr).Elem(), "secret")
	if err == nil || strings.Contains(err.Error(), "secret") || !strings.Contains(errors.Unwrap(err).Error(), "secret") {
		t.Errorf("got %v, caused by %v", err, errors.Unwrap(err))
	}
}

func TestOtherTypesHaveNoParser(t *testing.T) {
	for _, v := range []any{new(int), []string{}, struct{}{}, map[string]int{}, 1i, new(time.Time)} {
		if scalar.For(reflect.TypeOf(v)) != nil {
			t.Errorf("%T has a parser", v)
		}
	}
}
