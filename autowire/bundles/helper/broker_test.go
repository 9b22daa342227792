package helper_test

import (
	"errors"
	"fmt"
	"html/template"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/helper"
	"github.com/wireloom/wireloom/testkit"
)

var errRefused = errors.New("refused")

// shapes has a method of each form.
type shapes struct{}

func (shapes) Echo(s string) string                  { return s }
func (shapes) Raw(h template.HTML) template.HTML     { return h }
func (shapes) Any(v any) any                         { return v }
func (shapes) Small(a int8, b uint8) int             { return int(a) + int(b) }
func (shapes) Unsigned(n uint64) uint64              { return n }
func (shapes) Half(f float32) float32                { return f / 2 }
func (shapes) IsNil(p *int) bool                     { return p == nil }
func (shapes) Join(sep string, all ...string) string { return strings.Join(all, sep) }
func (shapes) Fails() (string, error)                { return "partial", errRefused }
func (shapes) Nothing()                              {}
func (shapes) OnlyError() error                      { return errRefused }
func (shapes) Pair() (int, bool)                     { return 1, true }
func (shapes) Triple() (int, string, error)          { return 1, "a", nil }
func (shapes) ErrorFirst() (error, int)              { return nil, 1 } //nolint:staticcheck // the odd form is the point
func (shapes) Close() error                          { return nil }

func tagged(constructor any, opts ...autowire.ServiceOption) autowire.Option {
	return autowire.Service(constructor, append(opts, autowire.Tag("helper", nil))...)
}

func brokerOf(t *testing.T, opts ...autowire.Option) *helper.Broker {
	t.Helper()
	return testkit.Get[*helper.Broker](t, testkit.Container(t, append(opts, autowire.Use(helper.Bundle()))...))
}

func newShapes() shapes { return shapes{} }

func names(functions template.FuncMap) string {
	return strings.Join(slices.Sorted(maps.Keys(functions)), " ")
}

func TestCall(t *testing.T) {
	broker := brokerOf(t, tagged(newShapes))
	for _, c := range []struct {
		name string
		args []any
		want any
		err  string
	}{
		{name: "Echo", args: []any{"a"}, want: "a"},
		{name: "Any", args: []any{nil}},
		{name: "IsNil", args: []any{nil}, want: true},
		{name: "Small", args: []any{-128, 255}, want: 127},
		{name: "Half", args: []any{3}, want: float32(1.5)},
		{name: "Join", args: []any{"-"}, want: ""},
		{name: "Join", args: []any{"-", "a", "b"}, want: "a-b"},
		{name: "Nothing"},
		{name: "Pair", want: []any{1, true}},
		{name: "Triple", want: []any{1, "a"}},
		{name: "ErrorFirst", want: []any{nil, 1}},
		{name: "Fails", err: "refused"},
		{name: "OnlyError", err: "refused"},
		{name: "Close", err: `has no method "Close"`},
		{name: "echo", args: []any{"a"}, err: `has no method "echo"; its methods: Any, Echo,`},
		{name: "Echo", err: "is a func(string) string: it takes 1 argument, not 0"},
		{name: "Nothing", args: []any{1}, err: "takes 0 arguments, not 1"},
		{name: "Join", err: "takes at least 1 argument, not 0"},
		{name: "Join", args: []any{"-", "a", 2}, err: "argument 3 must be of type string, but is of type int"},
		{name: "Echo", args: []any{nil}, err: "argument 1 must be of type string, but is nil"},
		{name: "Raw", args: []any{"<b>"}, err: "must be of type template.HTML, but is of type string"},
		{name: "Small", args: []any{128, 0}, err: "argument 1 does not fit the type int8"},
		{name: "Small", args: []any{0, 256}, err: "argument 2 does not fit the type uint8"},
		{name: "Small", args: []any{1.0, 0}, err: "but is of type float64"},
		{name: "Unsigned", args: []any{-1}, err: "does not fit"},
		{name: "Half", args: []any{1<<24 + 1}, err: "does not fit"},
		{name: "Half", args: []any{math.MaxInt}, err: "does not fit"},
	} {
		got, err := broker.Call(c.name, c.args...)
		if !reflect.DeepEqual(got, c.want) || (err == nil) != (c.err == "") || !strings.Contains(fmt.Sprint(err), c.err) {
			t.Errorf("%s%v = %#v, %v; want %#v, %q", c.name, c.args, got, err, c.want, c.err)
		}
	}
	if _, err := broker.Call("Fails"); !errors.Is(err, errRefused) {
		t.Errorf("the method's error became %v", err)
	}
}

func render(functions template.FuncMap, text string, data any) (string, error) {
	var out strings.Builder
	err := template.Must(template.New("page").Funcs(functions).Parse(text)).Execute(&out, data)
	return out.String(), err
}

func TestFuncMap(t *testing.T) {
	functions := brokerOf(t, tagged(newShapes)).FuncMap()
	if got, want := names(functions), "Any Echo Fails Half IsNil Join Raw Small Unsigned"; got != want {
		t.Errorf("functions = %s, want %s", got, want)
	}
	const hostile = `<i>"`
	for text, want := range map[string]string{
		`{{Echo .}}`:                "&lt;i&gt;&#34;",
		`{{Any .}}`:                 "&lt;i&gt;&#34;",
		`{{. | Join "" "a"}}`:       "a&lt;i&gt;&#34;",
		`<a href="/?q={{Echo .}}">`: `<a href="/?q=%3ci%3e%22">`,
		`{{Raw "<hr>"}}`:            "<hr>",
		`{{Small 1 2}}{{Join ","}}`: "3",
	} {
		if got, err := render(functions, text, hostile); got != want || err != nil {
			t.Errorf("%s = %q, %v; want %q", text, got, err, want)
		}
	}
	if got, err := render(functions, `{{Raw .}}`, hostile); err == nil {
		t.Errorf("a string passed for HTML: %q", got)
	}
	if got, err := render(functions, `{{Fails}}`, nil); got != "" || !errors.Is(err, errRefused) {
		t.Errorf("Fails = %q, %v", got, err)
	}
}

func TestHelpersAreBuiltOnFirstUseOnly(t *testing.T) {
	var prices, texts atomic.Int32
	app := testkit.App(t, autowire.Use(helper.Bundle()),
		tagged(func() *Prices { prices.Add(1); return NewPrices() }, autowire.Tag("helper", map[string]string{"broker": "mail"})),
		tagged(func() *Text { texts.Add(1); return NewText() }))
	broker := testkit.Get[*helper.Broker](t, app.Container())
	mail, err := autowire.GetByID[*helper.Broker](app.Container(), "helper.mail")
	if err != nil {
		t.Fatal(err)
	}
	functions := testkit.Get[template.FuncMap](t, app.Container())
	if _, err := broker.Call("Money", "wrong"); err == nil || prices.Load() != 0 {
		t.Fatalf("before the first use: %v, built %d times", err, prices.Load())
	}
	var calls sync.WaitGroup
	for _, b := range slices.Repeat([]*helper.Broker{broker, mail}, 4) {
		calls.Go(func() {
			called, err1 := b.Call("Money", 5)
			rendered, err2 := render(functions, "{{Money 5}}", nil)
			if called != "$0.05" || rendered != "$0.05" {
				t.Errorf("got %v, %v and %v, %v", called, err1, rendered, err2)
			}
		})
	}
	if calls.Wait(); prices.Load() != 1 || texts.Load() != 0 {
		t.Errorf("built %d prices and %d texts, want 1 and 0", prices.Load(), texts.Load())
	}
}

func TestFailingConstructorFailsItsCallsAlone(t *testing.T) {
	broker := brokerOf(t, tagged(func() (*Prices, error) { return nil, errRefused }), tagged(NewText))
	if _, err := broker.Call("Money", 1); !errors.Is(err, errRefused) {
		t.Errorf("Call: %v", err)
	}
	if got, err := render(broker.FuncMap(), `{{Shout "a"}}{{Money 1}}`, nil); got != "A" || !errors.Is(err, errRefused) {
		t.Errorf("template: %q, %v", got, err)
	}
}

type moneyer interface{ Money(cents int) string }

type fakePrices struct{}

func (fakePrices) Money(int) string { return "free" }

type richPrices struct{ Prices }

func (*richPrices) Tax(cents int) int { return cents / 5 }

func TestInterfacesAndMocks(t *testing.T) {
	if got := names(brokerOf(t, tagged(func() moneyer { return &richPrices{} })).FuncMap()); got != "Money" {
		t.Errorf("a helper of an interface type offers %s", got)
	}
	broker := brokerOf(t, tagged(func() *richPrices { return &richPrices{} }), testkit.Mock[moneyer](fakePrices{}))
	if got, err := broker.Call("Money", 1); got != "free" {
		t.Errorf("Money = %v, %v", got, err)
	}
	if _, err := broker.Call("Tax", 1); err == nil || !strings.Contains(err.Error(), "fakePrices stands in") {
		t.Errorf("Tax: %v", err)
	}
}
