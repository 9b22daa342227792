package helper_test

import (
	"bytes"
	"fmt"
	"html/template"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/helper"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

func in(kind, name string, constructor any) autowire.Option {
	return autowire.Service(constructor, autowire.Tag("helper", map[string]string{kind: name}))
}

func newFakePrices() fakePrices { return fakePrices{} }

func TestMembership(t *testing.T) {
	c := testkit.Container(t, autowire.Use(helper.Bundle()),
		tagged(NewPrices, autowire.Tag("helper", map[string]string{"set": "all", "broker": "mail"})),
		in("set", "all", NewText), in("broker", "demo", newFakePrices), in("set", "spare", newShapes),
		config("[helper.brokers.mail]\nsets = [\"all\"]\n[helper.brokers.empty]"))
	for name, want := range map[string]string{"default": "Money", "mail": "Money Shout", "demo": "Money", "empty": ""} {
		broker, err := autowire.GetByID[*helper.Broker](c, "helper."+name)
		if err != nil {
			t.Fatal(err)
		}
		if got := names(broker.FuncMap()); got != want {
			t.Errorf("%s offers %q, want %q", name, got, want)
		}
		if got, _ := broker.Call("Money", 1); (got == "free") != (name == "demo") {
			t.Errorf("%s: Money = %v", name, got)
		}
		if (broker == testkit.Get[*helper.Broker](t, c)) != (name == "default") {
			t.Errorf("%s: only the default broker should be given by type", name)
		}
	}
}

func TestApplicationPassAddsHelper(t *testing.T) {
	broker := brokerOf(t, autowire.Provide(NewText), autowire.Pass(0, func(ds *autowire.Definitions) error {
		d, err := ds.Find("Text")
		if err == nil {
			d.Apply(autowire.Tag("helper", nil))
		}
		return err
	}))
	if got := names(broker.FuncMap()); got != "Shout" {
		t.Errorf("the broker offers %q", got)
	}
}

func TestTemplatesSetting(t *testing.T) {
	for section, want := range map[string][]string{
		"":                                {"Money", "own"},
		`templates = ["default", "mail"]`: {"Money Shout", "own"},
		`templates = ["mail"]`:            {"Shout", "own"},
		`templates = []`:                  {"own"},
	} {
		c := testkit.Container(t, autowire.Use(helper.Bundle()), tagged(NewPrices), in("broker", "mail", NewText),
			autowire.Value(template.FuncMap{"own": strings.ToUpper}), config("[helper]\n"+section))
		var got []string
		for _, functions := range testkit.Get[[]template.FuncMap](t, c) {
			got = append(got, names(functions))
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("%s: function maps %q, want %q", section, got, want)
		}
	}
}

type (
	wrongList    struct{ Prices }
	statefulList struct{ names *[]string }
	otherList    struct{ Prices }
	silent       struct{}
)

func (*wrongList) HelperMethods() []string      { return []string{"Mony"} }
func (l *statefulList) HelperMethods() []string { return *l.names }
func (*otherList) HelperMethods() string        { return "Money" }

// unbuilt returns a constructor that must not run.
func unbuilt[T any](t *testing.T) func() T {
	return func() (zero T) {
		t.Errorf("a %T was built", zero)
		return zero
	}
}

func TestBootAndLintFindMistakesWithoutBuilding(t *testing.T) {
	prices, fake := unbuilt[*Prices](t), unbuilt[fakePrices](t)
	for name, c := range map[string]struct {
		app  []autowire.Option
		want []string
	}{
		"clash": {
			[]autowire.Option{tagged(NewPrices), tagged(newFakePrices)},
			[]string{"1 problem", `two helpers offer "Money" in the broker "default"`, "example_test.go:", "pass_test.go:", "rename one"},
		},
		"clash through a set": {
			[]autowire.Option{in("broker", "mail", prices), in("set", "demo", fake), config("[helper.brokers.mail]\nsets = [\"demo\"]")},
			[]string{`two helpers offer "Money" in the broker "mail"`},
		},
		"clash in templates": {
			[]autowire.Option{tagged(prices), in("broker", "demo", fake), config("[helper]\ntemplates = [\"default\", \"demo\"]")},
			[]string{`two helpers offer "Money" in the brokers that [helper] templates names`},
		},
		"unknown set and broker": {
			[]autowire.Option{in("set", "wording", prices), config("\n[helper]\ntemplates = [\"mial\"]\nbrokers.mail.sets = [\"wordng\"]")},
			[]string{"2 problems", `services.toml:2: [helper]: the broker "mail" takes the set "wordng"`, "sets: wording", `"mial"`, "brokers: default, mail"},
		},
		"unknown attribute":   {[]autowire.Option{in("brokr", "mail", prices)}, []string{`no attribute "brokr"`}},
		"bad name in a tag":   {[]autowire.Option{in("broker", "a B c", prices)}, []string{`"a B c" cannot be the name of a broker`}},
		"bad name in a table": {[]autowire.Option{config("[helper.brokers.FuncMap]")}, []string{"1 problem", "services.toml:1:", `"FuncMap" cannot be`}},
		"unknown broker":      {[]autowire.Option{autowire.Service(NewMailer, autowire.Arg("0", "@helper.mail"))}, []string{`no service "helper.mail"`}},
		"wrong list":          {[]autowire.Option{tagged(unbuilt[*wrongList](t))}, []string{`lists "Mony"`, "its methods: Money"}},
		"list with state":     {[]autowire.Option{tagged(unbuilt[*statefulList](t))}, []string{"its zero value lists no method"}},
		"list on interface":   {[]autowire.Option{tagged(unbuilt[helper.Lister](t))}, []string{"return a concrete type"}},
		"list of other type":  {[]autowire.Option{tagged(unbuilt[*otherList](t))}, []string{"make it HelperMethods() []string"}},
		"list on the pointer": {[]autowire.Option{tagged(unbuilt[Text](t))}, []string{"only *helper_test.Text has"}},
		"pointer methods":     {[]autowire.Option{tagged(unbuilt[Prices](t))}, []string{"return a *helper_test.Prices"}},
		"no methods":          {[]autowire.Option{tagged(unbuilt[*silent](t))}, []string{"offers no method"}},
		"missing need":        {[]autowire.Option{tagged(func(*silent) *Prices { return prices() })}, []string{"needs *helper_test.silent"}},
		"per-request helper": {
			[]autowire.Option{tagged(func(*http.Request) *Prices { return prices() }, autowire.PerRequest())},
			[]string{"belongs to one request"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			app := append(c.app, autowire.Use(helper.Bundle()))
			_, bootErr := kernel.New(app...)
			var lint bytes.Buffer
			if code := kernel.Run(t.Context(), []string{"lint"}, &lint, &lint, app...); code != 1 {
				t.Errorf("lint: exit %d", code)
			}
			for _, report := range []string{fmt.Sprint(bootErr), lint.String()} {
				if i := slices.IndexFunc(c.want, func(part string) bool { return !strings.Contains(report, part) }); i >= 0 {
					t.Errorf("%q is missing from:\n%s", c.want[i], report)
				}
			}
		})
	}
}

func TestASoundApplicationPassesStrictLint(t *testing.T) {
	var out bytes.Buffer
	app := autowire.Options(autowire.Use(helper.Bundle()), tagged(unbuilt[*Prices](t)), in("set", "wording", unbuilt[*Text](t)),
		config("[helper.brokers.default]\nsets = [\"wording\"]"))
	if code := kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, app); code != 0 {
		t.Errorf("exit %d:\n%s", code, &out)
	}
}
