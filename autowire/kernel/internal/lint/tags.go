package lint

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/scalar"
)

// The tags that make a service global middleware, a worker, and a rule for validate tags.
const (
	MiddlewareTag = "kernel.middleware"
	WorkerTag     = "kernel.worker"
	RuleTag       = "kernel.rule"
)

// misspeltTags reports a tag that is nearly one that something collects, and an
// attribute that is nearly one that we read. Any other may be a mere label.
func misspeltTags(a *Application) problem.List {
	collected := append(slices.Clone(a.survey.Tags), MiddlewareTag, WorkerTag, RuleTag)
	var warnings problem.List
	for _, s := range a.survey.Services {
		for _, tag := range s.Def.Tags {
			hint := problem.DidYouMean(tag.Name, collected)
			if slices.Contains(collected, "kernel."+tag.Name) {
				hint = "did you mean " + strconv.Quote("kernel."+tag.Name) + "?"
			}
			if hint != "" && !slices.Contains(collected, tag.Name) {
				warnings.Add(tag.Pos, "nothing collects the tag %q of %s", tag.Name, s.ID).With(hint).About(s.ID)
			}
			for key := range tag.Attributes {
				if hint := problem.DidYouMean(key, []string{"priority", "key", "method"}); hint != "" {
					warnings.Add(tag.Pos, "nothing reads the attribute %q of the tag %q of %s", key, tag.Name, s.ID).With(hint).About(s.ID)
				}
			}
		}
	}
	return warnings
}

// ignoredFieldTags reports the struct tags that were meant for us, in another
// library's spelling or with a slip.
func ignoredFieldTags(a *Application) problem.List {
	var warnings problem.List
	for _, action := range a.actions() {
		for _, arg := range action.Arguments {
			if !slices.Contains(arg.Resolvers, "input") {
				continue
			}
			eachField(arg.Type, map[reflect.Type]bool{}, func(name string, f reflect.StructField) {
				for what, fix := range inputTagSlips(f) {
					warnOfRoute(&warnings, action, "%s of the field %s is ignored", what, name).With(fix)
				}
			})
		}
	}
	for _, s := range a.planned() {
		if s.Def.Signature == nil {
			continue
		}
		for _, t := range append(slices.Collect(s.Def.Signature.Ins()), s.Def.Type) {
			if !argument.IsIn(t) && !argument.IsOut(t) {
				continue
			}
			for _, f := range reflect.VisibleFields(t) {
				for what, fix := range tagSlips(f.Tag, "name", "group", "optional") {
					warnings.Add(s.Def.Pos(), "%s of the field %s.%s is ignored", what, t.Name(), f.Name).With(fix).About(s.ID)
				}
			}
		}
	}
	return warnings
}

// eachField visits the exported fields of the struct that t holds, and of those in it.
func eachField(t reflect.Type, seen map[reflect.Type]bool, visit func(name string, f reflect.StructField)) {
	t = gotype.Held(t)
	if t.Kind() != reflect.Struct || seen[t] {
		return
	}
	seen[t] = true
	for f := range t.Fields() {
		if f.IsExported() || f.Anonymous {
			visit(strings.TrimPrefix(t.Name()+"."+f.Name, "."), f)
			eachField(f.Type, seen, visit)
		}
	}
}

var tagPair = regexp.MustCompile(`^ *([^ :"]+):"(?:[^"\\]|\\.)*"`)

// tagSlips returns a fix for each part of a tag that is malformed, or nearly one
// of our keys.
func tagSlips(tag reflect.StructTag, ours ...string) map[string]string {
	slips := map[string]string{}
	rest := string(tag)
	for pair := tagPair.FindStringSubmatch(rest); pair != nil; pair = tagPair.FindStringSubmatch(rest) {
		key := pair[1]
		rest = rest[len(pair[0]):]
		for _, meant := range problem.Near(key, ours) {
			// Short keys of other libraries are one letter from ours: gorm, bson.
			plainSlip := len(meant) > 4 || slices.Equal(slices.Sorted(strings.SplitSeq(strings.ToLower(key), "")), slices.Sorted(strings.SplitSeq(meant, "")))
			if _, hasIt := tag.Lookup(meant); plainSlip && !hasIt {
				slips["the tag "+key] = fmt.Sprintf("write %s:%q", meant, tag.Get(key))
			}
		}
	}
	if rest = strings.TrimSpace(rest); rest != "" {
		slips["the malformed tag `"+rest+"`"] = `write each as key:"value", with a space between two and no other`
	}
	return slips
}

// inputTagSlips adds the spellings of gin, echo, huma and gorilla/schema.
func inputTagSlips(f reflect.StructField) map[string]string {
	sources := []string{"path", "query", "header", "cookie", "form", "json"}
	slips := tagSlips(f.Tag, append(sources, "validate", "default")...)
	has := func(key string) bool { return f.Tag.Get(key) != "" }
	source := `query:"name`
	for _, key := range slices.DeleteFunc(slices.Clone(sources), func(key string) bool { return !has(key) }) {
		name, options, _ := strings.Cut(f.Tag.Get(key), ",")
		if key != "json" {
			source = fmt.Sprintf(`%s:"%s`, key, name)
		}
		for option := range strings.SplitSeq(options, ",") {
			if value, ok := strings.CutPrefix(option, "default="); ok && !has("default") {
				slips["the option "+option] = fmt.Sprintf("write %s:%q default:%q", key, name, strings.ReplaceAll(value, ";", ","))
			} else if option == "required" && !has("validate") {
				slips["the option required"] = fmt.Sprintf(`write %s:%q validate:"required"`, key, name)
			} else if option == "comma" && (key == "json" || !holdsList(f.Type)) {
				slips["the option comma"] = fmt.Sprintf("write %s:%q: the option splits a list in a query, form or cookie, and belongs on the list's own field", key, name)
			} else if key != "json" && holdsList(f.Type) && slices.Contains([]string{"commas", "csv", "explode=false"}, option) {
				slips["the option "+option] = fmt.Sprintf(`write %s:"%s,comma"`, key, name)
			}
		}
	}
	for foreign, ours := range map[string]string{"uri": "path", "param": "path", "schema": "form", "valid": "validate"} {
		if has(foreign) && f.Tag.Get(foreign) != "-" && !has(ours) && (ours != "form" || !has("query") && !has("json")) {
			slips["the tag "+foreign] = fmt.Sprintf("write %s:%q", ours, f.Tag.Get(foreign))
		}
	}
	if f.Tag.Get("required") == "true" && !has("validate") {
		slips["the tag required"] = `write validate:"required"`
	}
	for _, key := range [...]string{"time_format", "time_location", "time_utc"} {
		if has(key) {
			slips["the tag "+key] = "remove it: a time is read as ISO 8601, SQL or HTTP spell it, and without a zone as UTC; for any other form, use a type with UnmarshalText"
		}
	}
	switch f.Tag.Get("collection_format") {
	case "", "multi":
	case "csv":
		if !strings.Contains(string(f.Tag), ",comma") {
			slips["the tag collection_format"] = "write " + source + `,comma"`
		}
	default:
		slips["the tag collection_format"] = "write " + source + `,comma" for commas; for any other separator, use a type with UnmarshalText`
	}
	return slips
}

// holdsList reports whether t is a list of scalars, or a collection of such lists.
func holdsList(t reflect.Type) bool {
	for seen := []reflect.Type{}; gotype.IsCollection(gotype.Bare(t)) && !slices.Contains(seen, t); t = gotype.Bare(t).Elem() {
		seen = append(seen, t)
		if list := gotype.Bare(t); list.Kind() == reflect.Slice && scalar.For(list) == nil && scalar.For(gotype.Bare(list.Elem())) != nil {
			return true
		}
	}
	return false
}
