package view

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"text/template"

	"github.com/BurntSushi/toml"
	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

// A message is one translation and where it is from.
type message struct {
	*i18n.Message
	at     place
	locale language.Tag
	fields map[string][]string // the values that each form needs
}

// A form is a message's text for some counts.
type form struct{ name, text string }

// forms returns those that the message has.
func (m message) forms() []form {
	all := []form{{"zero", m.Zero}, {"one", m.One}, {"two", m.Two}, {"few", m.Few}, {"many", m.Many}, {"other", m.Other}}
	return slices.DeleteFunc(all, func(f form) bool { return f.text == "" })
}

// isTranslation takes go-i18n's other formats too, to say that they are not read.
func isTranslation(name string) bool {
	return slices.Contains([]string{".toml", ".json", ".yaml", ".yml"}, path.Ext(name))
}

func parseLocale(text string) (language.Tag, error) {
	tag, err := language.Parse(text)
	if err != nil || tag == language.Und {
		return tag, fmt.Errorf(`%q is not a locale such as "en" or "pt-BR"`, text)
	}
	return tag, nil
}

// fileLocale reads the locale from LOCALE.toml or ANYTHING.LOCALE.toml.
func fileLocale(name string) (language.Tag, error) {
	stem, ok := strings.CutSuffix(path.Base(name), ".toml")
	if !ok {
		return language.Und, errors.New("this file is not read")
	}
	return parseLocale(stem[strings.LastIndexByte(stem, '.')+1:])
}

func parseMessages(contents texts, found *problems) []message {
	var all []message
	for _, at := range contents.places() {
		locale, err := fileLocale(at.name)
		if err != nil {
			found.add(at.String(), 0, "%v\nwrite it in TOML, with a name such as en.toml or forms.en.toml", err)
			continue
		}
		messages, err := i18n.ParseMessageBytes([]byte(contents[at]), toml.Unmarshal)
		if syntax, ok := errors.AsType[toml.ParseError](err); ok {
			found.add(at.String(), syntax.Position.Line, "%s", syntax.Message)
		} else if err != nil {
			found.add(at.String(), 0, "%v\na message is text, or a table of plural forms; go-i18n reserves the keys\n"+
				"id, description, hash, leftdelim, rightdelim, translation, zero, one, two, few, many and other", err)
		}
		for _, m := range messages {
			all = append(all, message{m, at, locale, map[string][]string{}})
			parseForms(all[len(all)-1], contents[at], found)
		}
	}
	return all
}

// parseForms does what go-i18n leaves until a form is shown, and notes its fields.
func parseForms(m message, text string, found *problems) {
	if m.ID == "" {
		found.add(m.at.String(), 0, "the file's top-level keys are ones that go-i18n reserves\nrename them")
	} else if m.Other == "" {
		found.add(m.at.String(), m.line(text, ""), "the message %q has no text\ngive it some, or, if it has plural forms, the form \"other\"", m.ID)
	}
	for _, form := range m.forms() {
		parsed, err := template.New("message").Delims(m.LeftDelim, m.RightDelim).Parse(form.text)
		if err != nil {
			reason := templateError.ReplaceAllString(err.Error(), "$3")
			found.add(m.at.String(), m.line(text, form.text), "the message %q: %s", m.ID, reason)
		} else if parsed.Tree != nil {
			m.fields[form.name] = fieldsOf(parsed.Tree)
		}
	}
}

// line finds a form in the file's text, or else the message's key, or returns
// 0. The TOML parser keeps no positions.
func (m message) line(text, form string) int {
	key := m.ID[strings.LastIndexByte(m.ID, '.')+1:]
	for _, sought := range []string{form + `"`, form + "'", form, m.ID + "]", key + " ="} {
		if len(sought) > 1 && strings.Count(text, sought) == 1 {
			return 1 + strings.Count(text[:strings.Index(text, sought)], "\n")
		}
	}
	return 0
}

func newCatalog(s settings, all sources) *catalog {
	fallback, _ := parseLocale(s.DefaultLocale) // the section has been validated
	var found problems
	contents := all.read(translationsDir, isTranslation, &found)
	return parseCatalog(contents, fallback, found)
}

func parseCatalog(contents texts, fallback language.Tag, found problems) *catalog {
	c := &catalog{contents: contents, bundles: map[string]*i18n.Bundle{}, messages: map[string]map[string]message{}}
	c.offer(fallback)
	all := parseMessages(contents, &found)
	// The application's messages come first, and override the bundles'.
	for _, own := range []bool{true, false} {
		for _, m := range all {
			if own == (m.at.bundle == "") {
				c.add(m, &found)
			}
		}
	}
	c.problems = found
	return c
}

// offer settles the application's locales. One that only a bundle has is not
// among them, as most of a page would be in another language.
func (c *catalog) offer(fallback language.Tag) {
	others := map[string]bool{}
	for at := range c.contents {
		if locale, err := fileLocale(at.name); err == nil && at.bundle == "" && locale != fallback {
			others[locale.String()] = true
		}
	}
	c.locales = append([]string{fallback.String()}, slices.Sorted(maps.Keys(others))...)
	tags := make([]language.Tag, len(c.locales))
	for i, locale := range c.locales {
		tags[i] = language.Make(locale)
	}
	c.matcher = language.NewMatcher(tags)
}

func (c *catalog) add(m message, found *problems) {
	locale := m.locale.String()
	if other, taken := c.messages[locale][m.ID]; taken {
		if other.at.bundle != "" || m.at.bundle == "" {
			found.add(m.at.String(), m.line(c.contents[m.at], m.Other), "the message %q is also in %s\nrename one, or define it once in the application's %s/",
				m.ID, other.at, translationsDir)
		}
		return
	}
	if c.messages[locale] == nil {
		c.messages[locale], c.bundles[locale] = map[string]message{}, i18n.NewBundle(m.locale)
	}
	if err := c.bundles[locale].AddMessages(m.locale, m.Message); err != nil {
		found.add(m.at.String(), 0, "%v", err)
	}
	c.messages[locale][m.ID] = m
}
