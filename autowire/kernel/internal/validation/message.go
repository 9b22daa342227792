package validation

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/go-playground/validator/v10"

	"github.com/wireloom/wireloom/internal/gotype"
)

// rulePhrases completes "must", with %s for the parameter.
var rulePhrases = map[string]string{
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

func (v *tagValidator) commonRules() []string {
	rules := []string{"required", "required_if", "required_with", "omitempty", "omitnil", "dive"}
	for rule := range rulePhrases {
		rules = append(rules, rule)
	}
	for _, r := range v.rules {
		rules = append(rules, r.name)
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
	phrase, known := rulePhrases[rule]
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
