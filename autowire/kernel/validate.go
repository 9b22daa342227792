package kernel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-playground/validator/v10"
	"github.com/go-playground/validator/v10/non-standard/validators"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
)

// tagValidator checks validate tags with go-playground/validator.
type tagValidator struct{ engine func() *validator.Validate }

// fieldMark precedes each field in the validator's paths. Dots cannot do that
// job, as map keys may hold them; no valid text holds this byte.
const fieldMark = "\xff"

// newValidator costs nothing until some action has a validate tag.
func newValidator() resolver.Validator {
	return tagValidator{sync.OnceValue(func() *validator.Validate {
		engine := validator.New(validator.WithRequiredStructEnabled())
		engine.RegisterTagNameFunc(func(f reflect.StructField) string { return fieldMark + f.Name })
		_ = engine.RegisterValidation("notblank", validators.NotBlank) // fails only for a reserved name
		return engine
	})}
}

func (v tagValidator) Validate(ctx context.Context, input any, bodyTag string) resolver.FieldErrors {
	failures, _ := errors.AsType[validator.ValidationErrors](v.engine().StructCtx(ctx, input))
	var faults resolver.FieldErrors
	for _, failure := range failures[:min(len(failures), 100)] { // the resolver reports no more
		fault := resolver.FieldError{Rule: failure.Tag()}
		if failure.Param() != "" && !strings.Contains(fault.Rule, "|") { // alternatives come with their parameters
			fault.Rule += "=" + failure.Param()
		}
		parent, t := reflect.TypeOf(input), reflect.TypeOf(input)
		for _, part := range strings.Split(failure.Namespace(), fieldMark)[1:] {
			name, items := strings.TrimSuffix(part, "."), ""
			if i := strings.IndexByte(name, '['); i >= 0 {
				name, items = name[:i], name[i:]
			}
			parent = gotype.Held(t)
			if f, ok := structField(parent, name); ok {
				var in string
				name, in = sentName(f, bodyTag)
				t, fault.In = f.Type, cmp.Or(fault.In, in)
			}
			if fault.Field != "" && name != "" {
				fault.Field += "."
			}
			fault.Field += name + items
		}
		fault.Message = failureMessage(failure, func(other string) string {
			if f, ok := structField(parent, other); ok {
				other, _ = sentName(f, bodyTag)
			}
			return other
		})
		faults = append(faults, fault)
	}
	return faults
}

// structField finds a field by a path such as "Address.City".
func structField(t reflect.Type, path string) (f reflect.StructField, ok bool) {
	for name := range strings.SplitSeq(path, ".") {
		if t = gotype.Held(t); t.Kind() != reflect.Struct {
			return f, false
		}
		name, _, _ = strings.Cut(name, "[")
		if f, ok = t.FieldByName(name); !ok {
			return f, false
		}
		t = f.Type
	}
	return f, true
}

// sentName returns the name by which a client knows a field, and where it goes.
// An embedded struct has neither.
func sentName(f reflect.StructField, bodyTag string) (name, in string) {
	for _, source := range [...]string{"path", "query", "header", "cookie", bodyTag, "json", "form"} {
		tag, ok := f.Tag.Lookup(source)
		name, _, _ = strings.Cut(tag, ",")
		if !ok || tag == "-" || name == "" && f.Anonymous {
			continue
		}
		if source == "json" || source == "form" {
			source = "body"
		}
		return cmp.Or(name, f.Name), source
	}
	if f.Anonymous {
		return "", ""
	}
	return f.Name, ""
}

func (v tagValidator) Check(t reflect.Type) error {
	c := tagCheck{engine: v.engine(), seen: map[reflect.Type]bool{}}
	c.fields(t)
	return c.problems.Err()
}

// tagCheck tries each rule at boot, since the validator finds a wrong one only
// when a request reaches it, and then panics.
type tagCheck struct {
	engine   *validator.Validate
	seen     map[reflect.Type]bool
	problems problem.List
}

func (c *tagCheck) fields(t reflect.Type) {
	if t.Kind() != reflect.Struct || c.seen[t] {
		return
	}
	c.seen[t] = true
	for f := range t.Fields() {
		tag, name := f.Tag.Get("validate"), strings.TrimPrefix(t.Name()+"."+f.Name, ".")
		if tag == "-" || !f.IsExported() && !f.Anonymous && tag == "" {
			continue
		}
		reached, err := c.rules(t, f, tag)
		switch {
		case err != nil:
			c.problems.MergeAt(problem.Pos{}, fmt.Sprintf("the tag validate:%q of the field %s ", tag, name), err)
		case gotype.IsCollection(reached) && holdsTags(reached, map[reflect.Type]bool{}):
			c.problems.Add(problem.Pos{}, "the validate tags of %s would never be reached through the field %s", gotype.Held(reached), name).
				With(fmt.Sprintf(`tag it validate:%q, or validate:"-" to leave its items unchecked`, strings.TrimPrefix(tag+",dive", ",")))
		}
		c.fields(gotype.Held(f.Type))
	}
}

func holdsTags(t reflect.Type, seen map[reflect.Type]bool) bool {
	if t = gotype.Held(t); t.Kind() != reflect.Struct || seen[t] {
		return false
	}
	seen[t] = true
	for f := range t.Fields() {
		if tag := f.Tag.Get("validate"); tag != "-" && (f.IsExported() || f.Anonymous) && (tag != "" || holdsTags(f.Type, seen)) {
			return true
		}
	}
	return false
}

// rules checks a field's tag, and returns the type that its last dive reaches.
func (c *tagCheck) rules(parent reflect.Type, f reflect.StructField, tag string) (reflect.Type, error) {
	t := gotype.Bare(f.Type)
	if tag == "" {
		return t, nil
	}
	if !f.IsExported() && !f.Anonymous {
		return t, errors.New("would never be checked: the field is not exported")
	}
	if reason := c.try(nil, parent, tag); reason != "" {
		if _, rest, ok := strings.Cut(reason, "Undefined validation function '"); ok {
			unknown, _, _ := strings.Cut(rest, "'")
			return t, errors.New(strings.TrimSpace(fmt.Sprintf("has the unknown rule %q\n%s", unknown, problem.DidYouMean(unknown, commonRules()))))
		}
		return t, errors.New("is malformed: " + reason)
	}
	collection := t
	for rule := range strings.FieldsFuncSeq(tag, func(r rune) bool { return r == ',' || r == '|' }) {
		switch name, param, _ := strings.Cut(rule, "="); {
		case t.Kind() == reflect.Interface && name != "endkeys", name == "validateFn": // known only at run time
		case name == "dive" && !gotype.IsCollection(t):
			return t, fmt.Errorf("dives into a %s, which is no list or map", t)
		case name == "dive":
			collection, t = t, gotype.Bare(t.Elem())
		case name == "keys" && collection.Kind() != reflect.Map:
			return t, fmt.Errorf("checks the keys of a %s, which is no map", collection)
		case name == "keys":
			t = collection.Key()
		case name == "endkeys":
			t = gotype.Bare(collection.Elem())
		default:
			for _, other := range otherFields(name, param) {
				if _, ok := structField(parent, other); !ok {
					return t, fmt.Errorf("names the field %q, which is not beside it\nrules take the names of Go fields", other)
				}
			}
			if reason := c.try(reflect.Zero(t).Interface(), parent, rule); reason != "" {
				return t, fmt.Errorf("has the rule %q, which does not fit a %s: %s", rule, t, reason)
			}
		}
	}
	return t, nil
}

// try returns what the validator panics with, or "".
func (c *tagCheck) try(value any, parent reflect.Type, tag string) (reason string) {
	defer func() {
		if v := recover(); v != nil {
			reason = fmt.Sprint(v)
		}
	}()
	_ = c.engine.VarWithValue(value, reflect.Zero(parent).Interface(), tag) // a zero value may well be invalid
	return ""
}

// otherFields returns the fields that a rule refers to.
func otherFields(rule, param string) []string {
	switch {
	case strings.HasSuffix(rule, "field"), strings.HasPrefix(rule, "field"),
		strings.HasPrefix(rule, "required_with"), strings.HasPrefix(rule, "excluded_with"):
		return strings.Fields(param)
	case strings.HasSuffix(rule, "_if"), strings.HasSuffix(rule, "_unless"):
		var names []string
		for pair := range slices.Chunk(ruleWords(param), 2) {
			names = append(names, pair[0])
		}
		return names
	}
	return nil
}

// ruleWords splits a parameter at spaces, except within single quotes.
func ruleWords(param string) []string {
	var words []string
	for i, part := range strings.Split(param, "'") {
		if i%2 == 1 {
			words = append(words, part)
		} else {
			words = append(words, strings.Fields(part)...)
		}
	}
	return words
}

// rulePhrases completes "must", with %s for the parameter.
func rulePhrases() map[string]string {
	return map[string]string{
		"email": "be an email address", "url": "be a URL", "http_url": "be an http or https URL", "uri": "be a URI",
		"uuid": "be a UUID", "uuid4": "be a version 4 UUID", "ulid": "be a ULID", "hostname": "be a host name",
		"fqdn": "be a domain name", "ip": "be an IP address", "ipv4": "be an IPv4 address", "ipv6": "be an IPv6 address",
		"cidr": "be a network in CIDR notation", "e164": "be a phone number such as +14155550100",
		"alpha": "hold only letters", "alphanum": "hold only letters and digits", "ascii": "hold only ASCII characters",
		"numeric": "be a number", "number": "hold only digits", "hexadecimal": "be hexadecimal", "hexcolor": "be a color such as #ff8800",
		"lowercase": "be in lower case", "uppercase": "be in upper case", "base64": "be in base64", "json": "be JSON",
		"boolean": "be true or false", "timezone": "be a time zone", "latitude": "be a latitude", "longitude": "be a longitude",
		"notblank": "not be blank",
		"unique":   "not have the same item twice", "datetime": "be a time of the form %s", "oneof": "be one of %s",
		"contains": "contain %q", "excludes": "not contain %q", "startswith": "start with %q", "endswith": "end with %q",
		"containsany": "contain one of the characters %q", "excludesall": "not contain any of the characters %q",
		"eq": "be %s", "ne": "not be %s", "len": "be exactly %s", "min": "be at least %s", "gte": "be at least %s",
		"max": "be at most %s", "lte": "be at most %s", "gt": "be more than %s", "lt": "be less than %s",
		"eqfield": "be the same as %s", "nefield": "differ from %s", "gtfield": "be more than %s", "gtefield": "be at least %s",
		"ltfield": "be less than %s", "ltefield": "be at most %s",
	}
}

func commonRules() []string {
	rules := []string{"required", "required_if", "required_with", "omitempty", "omitnil", "dive"}
	for rule := range rulePhrases() {
		rules = append(rules, rule)
	}
	return rules
}

// failureMessage never repeats the value, which may be a secret.
func failureMessage(failure validator.FieldError, sent func(field string) string) string {
	tag := failure.Tag()
	switch {
	case strings.HasPrefix(tag, "required"), failure.Kind() == reflect.Pointer, failure.Kind() == reflect.Invalid:
		return "is required"
	case strings.HasPrefix(tag, "excluded_"), tag == "isdefault":
		return "must be left out"
	case !strings.Contains(tag, "|"):
		return "must " + rulePhrase(tag, failure.Param(), failure.Type(), sent)
	}
	var phrases []string
	for rule := range strings.SplitSeq(tag, "|") {
		name, param, _ := strings.Cut(rule, "=")
		phrases = append(phrases, rulePhrase(name, param, failure.Type(), sent))
	}
	return "must " + strings.Join(phrases, " or ")
}

func rulePhrase(rule, param string, t reflect.Type, sent func(string) string) string {
	phrase, known := rulePhrases()[rule]
	if !known {
		return fmt.Sprintf("satisfy the rule %q", strings.TrimSuffix(rule+"="+param, "="))
	}
	bound, isField := strings.CutSuffix(rule, "field")
	if isField {
		param = sent(param)
	}
	sizes := slices.Contains([]string{"len", "min", "max", "gt", "gte", "lt", "lte"}, bound)
	switch {
	case sizes && t == reflect.TypeFor[time.Time]():
		order := map[string]string{"gt": "be after ", "gte": "not be before ", "min": "not be before ", "lt": "be before "}
		return cmp.Or(order[bound], "not be after ") + cmp.Or(param, "now")
	case sizes && !isField && t.Kind() == reflect.String:
		param = countedAs(param, "character") + " long"
	case sizes && !isField && gotype.IsCollection(t):
		phrase, param = "have"+strings.TrimPrefix(phrase, "be"), countedAs(param, "item")
	case rule == "oneof":
		param = strings.Join(ruleWords(param), ", ")
	case !strings.Contains(phrase, "%"):
		return phrase
	}
	return fmt.Sprintf(phrase, param)
}

func countedAs(number, noun string) string {
	if number != "1" {
		noun += "s"
	}
	return number + " " + noun
}
