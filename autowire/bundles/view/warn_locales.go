package view

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"

	"github.com/wireloom/wireloom/routeloader"
)

// strayMessages reports the application's messages that the default locale lacks.
func (w warner) strayMessages() {
	c := w.catalog
	fallback := c.locales[0]
	for _, messages := range c.messages {
		for id, m := range messages {
			if m.at.bundle != "" {
				continue
			}
			if _, err := c.holder(fallback, id); err != nil {
				w.warn("stray-message", m.at.String(), m.line(c.contents[m.at], m.Other),
					"the default locale has no message %q, so no template can name it\n%s\nrename it, remove it, or add it to %s/%s.toml",
					id, choices("messages", id, slices.Collect(maps.Keys(c.messages[fallback]))), translationsDir, fallback)
			}
		}
	}
}

// unusedPluralForms reports a form that its language lacks, such as zero in English.
func (w warner) unusedPluralForms() {
	for locale, messages := range w.catalog.messages {
		var used []string
		for id, m := range messages {
			for _, form := range m.forms() {
				if form.text == m.Other {
					continue
				}
				if used == nil {
					used = pluralFormsOf(m.locale)
				}
				if !slices.Contains(used, form.name) {
					w.warn("unused-plural-form", m.at.String(), m.line(w.catalog.contents[m.at], form.text),
						"the form %q of the message %q is never shown: the forms of %s are %s\nremove it, or make it a message of its own that the template chooses with {{if}}",
						form.name, id, locale, strings.Join(used, ", "))
				}
			}
		}
	}
}

// pluralFormsOf tries counts out, since go-i18n does not export its rules. In
// every language, one of these has each form.
func pluralFormsOf(locale language.Tag) []string {
	bundle := i18n.NewBundle(locale)
	_ = bundle.AddMessages(locale, &i18n.Message{ID: "form", Zero: "zero", One: "one", Two: "two", Few: "few", Many: "many", Other: "other"})
	localizer := i18n.NewLocalizer(bundle, locale.String())
	var forms []string
	for count := range strings.FieldsSeq("0 1 2 3 4 5 6 7 11 20 21 100 1000000 0.1 1.5") {
		form, _ := localizer.Localize(&i18n.LocalizeConfig{MessageID: "form", PluralCount: count})
		forms = append(forms, form)
	}
	slices.Sort(forms)
	return slices.Compact(forms)
}

var alternatives = regexp.MustCompile(`^[\w-]+(\|[\w-]+)*$`)

// routeLocales reports the routes whose choice of a locale has no effect. In an
// application without translations, _locale may serve another purpose.
func (w warner) routeLocales() {
	if !slices.ContainsFunc(w.catalog.contents.places(), func(at place) bool { return at.bundle == "" }) {
		return
	}
	reported := map[string]bool{} // an import gives many routes the same mistake
	for _, r := range w.in.Router.Routes() {
		if strings.HasPrefix(r.File, "@") { // a bundle may offer more locales than the application
			continue
		}
		report := func(name, subject, format string, args ...any) {
			if !reported[subject] {
				reported[subject] = true
				w.in.Warn(name, subject, problem{r.File, r.Line, fmt.Sprintf("route %q ", r.Name) + fmt.Sprintf(format, args...)})
			}
		}
		for _, locale := range localesOf(r) {
			if _, ok := w.catalog.nearest(locale); ok {
				continue
			}
			fix := "write one of " + strings.Join(w.catalog.locales, ", ")
			if _, err := parseLocale(locale); err == nil {
				fix += ", or add " + translationsDir + "/" + locale + ".toml"
			}
			report("unknown-locale", locale, "has the locale %q, which the application lacks, so the browser's language decides\n%s", locale, fix)
		}
		names := w.placeholdersOf(r.Name)
		for name, value := range r.Defaults {
			if text, _ := value.(string); slices.Contains(w.catalog.locales, text) {
				names = append(names, name)
			}
		}
		for _, name := range names {
			if isSlip(name, localeKey) && strings.HasPrefix(name, "_") { // a plain "locale" may be the application's own
				report("misspelt-locale-key", name, "has %s, which chooses no locale\nwrite %s", name, localeKey)
			}
		}
	}
}

// localesOf returns the locales that a route names: its default, and those that
// its requirement lists.
func localesOf(r routeloader.Route) []string {
	var locales []string
	if locale, _ := r.Defaults[localeKey].(string); locale != "" {
		locales = append(locales, locale)
	}
	if required := r.Requirements[localeKey]; alternatives.MatchString(required) {
		locales = append(locales, strings.Split(required, "|")...)
	}
	return locales
}
