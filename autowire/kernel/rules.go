package kernel

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/autowire/kernel/internal/validation"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/wiring"
)

// findRules lists the application's own rules for validate tags.
func (k *kernel) findRules() {
	owners := map[string]string{}
	for _, d := range k.plan.Definitions() {
		for _, tag := range d.Tags {
			if tag.Name != lint.RuleTag {
				continue
			}
			name, id := tag.Attributes["key"], k.plan.IDOf(d)
			rule, err := k.ruleOf(d, tag)
			if other := owners[name]; err == nil && other != "" {
				err = fmt.Errorf("has the key of a rule of %s\ngive one of them another key", other)
			}
			if err != nil {
				k.parts.problems.MergeAt(tag.Pos, fmt.Sprintf("the validation rule %q of %s ", name, id), err)
				continue
			}
			k.parts.rules, owners[name] = append(k.parts.rules, rule), id
		}
	}
}

// ruleOf makes a rule of a service that is a function, or of one of its methods.
func (k *kernel) ruleOf(d *definition.Definition, tag wiring.Tag) (validation.Rule, error) {
	service := k.services.require(d, d.Type, "the kernel, as a validation rule")
	signature, method := d.Type, tag.Attributes["method"]
	if method != "" || signature.Kind() != reflect.Func {
		method = cmp.Or(method, "Check")
		m, ok := d.Type.MethodByName(method)
		if !ok {
			return validation.Rule{}, fmt.Errorf("has no method %s\nname the one to call in the tag's attribute method", method)
		}
		signature = gotype.Signature(d.Type, m.Index)
	}
	if !service.Shared {
		return validation.Rule{}, errors.New("must be a singleton\nwhat belongs to a request, it can read from the context")
	}
	return validation.NewRule(tag.Attributes["key"], signature, func() (reflect.Value, error) {
		built, err := service.Get(nil)
		if err != nil || method == "" {
			return reflect.ValueOf(built), err
		}
		return reflect.ValueOf(built).MethodByName(method), nil
	})
}
