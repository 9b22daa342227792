package view

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/nicksnyder/go-i18n/v2/i18n/template"
	"golang.org/x/text/language"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// localeKey is the placeholder, attribute or route default that chooses a locale.
const localeKey = "_locale"

// Translator is the service behind the template function t, for Go code.
// It is safe for concurrent use.
type Translator struct {
	sources sources
	dev     bool

	mu      sync.Mutex // in dev, guards catalog
	catalog *catalog
}

func newTranslator(all sources, messages *catalog, c *autowire.Container) (*Translator, error) {
	return &Translator{sources: all, catalog: messages, dev: c.Environment() == "dev"}, messages.problems.err()
}

// load reads the files, and keeps the catalog if they are unchanged or wrong.
func (t *Translator) load() error {
	var found problems
	contents := t.sources.read(translationsDir, isTranslation, &found)
	if len(found) == 0 && maps.Equal(contents, t.catalog.contents) {
		return nil
	}
	fresh := parseCatalog(contents, language.Make(t.catalog.locales[0]), found)
	if len(fresh.problems) == 0 {
		t.catalog = fresh
	}
	return fresh.problems.err()
}

// current returns the messages, in dev as the files are now. With an error it
// returns the last good ones.
func (t *Translator) current() (*catalog, error) {
	if !t.dev {
		return t.catalog, nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	err := t.load()
	return t.catalog, err
}

// Locale returns the application's locale that suits a request best: by its
// _locale placeholder, attribute or route default, else by Accept-Language.
func (t *Translator) Locale(r *http.Request) string {
	c, _ := t.current() // Translate and Render report a broken file
	locale, _ := c.localeOf(r)
	return locale
}

// Translate returns a message as plain text, in the nearest locale that has
// it. The pairs are names and values in turn, for the message's {{.Name}}
// fields; the value named Count also chooses the plural form.
func (t *Translator) Translate(locale, id string, pairs ...any) (string, error) {
	c, err := t.current()
	if err != nil {
		return "", err
	}
	locale, _ = c.nearest(locale)
	return c.translate(locale, id, pairs)
}

// chosenLocale returns a request's _locale, or "". r may be nil.
func chosenLocale(r *http.Request) string {
	if r == nil {
		return ""
	}
	match := routeloader.Matched(r)
	attribute, _ := resolver.Attribute(r, localeKey).(string)
	var fallback string
	if match.Route != nil {
		fallback, _ = match.Route.Defaults[localeKey].(string)
	}
	return cmp.Or(match.Values[localeKey], attribute, fallback)
}

// A catalog is the messages as they were at one moment. The check and
// [Translator] share the first one.
type catalog struct {
	contents texts
	locales  []string // those that the application offers, the default first
	matcher  language.Matcher
	// bundles has one for each locale. Given several, go-i18n would choose among
	// them again, and may take pt-BR for pt.
	bundles  map[string]*i18n.Bundle
	messages map[string]map[string]message // by locale and id
	problems problems
}

// localeOf returns a request's locale, and whether Accept-Language had a say.
func (c *catalog) localeOf(r *http.Request) (locale string, negotiated bool) {
	if locale, ok := c.nearest(chosenLocale(r)); ok || len(c.locales) == 1 {
		return locale, false
	}
	locale, _ = c.nearest(strings.Join(r.Header["Accept-Language"], ","))
	return locale, true
}

// nearest returns the locale that meets a wish in the form of Accept-Language,
// or else the default one and false.
func (c *catalog) nearest(wish string) (string, bool) {
	if slices.Contains(c.locales, wish) {
		return wish, true
	}
	tags := parseWish(wish)
	if len(tags) > 0 && slices.Contains(c.locales, tags[0].String()) {
		return tags[0].String(), true // the matcher would take a default pt-BR for pt
	}
	if _, i, confidence := c.matcher.Match(tags...); confidence != language.No {
		return c.locales[i], true
	}
	return c.locales[0], false
}

// parseWish returns the languages that it can read, the most wanted first.
func parseWish(wish string) []language.Tag {
	if longest := 512; len(wish) > longest {
		wish = wish[:max(0, strings.LastIndexByte(wish[:longest], ','))]
	}
	tags, _, err := language.ParseAcceptLanguage(wish)
	if err != nil { // one unknown language fails the whole list
		known := slices.DeleteFunc(strings.Split(wish, ","), func(item string) bool {
			_, _, err := language.ParseAcceptLanguage(item)
			return err != nil
		})
		tags, _, _ = language.ParseAcceptLanguage(strings.Join(known, ","))
	}
	return tags
}

// holder returns the locale whose message stands in for locale: itself, a
// parent such as de for de-AT, or the default one and its parents.
func (c *catalog) holder(locale, id string) (string, error) {
	for _, start := range []string{locale, c.locales[0]} {
		for tag := language.Make(start); tag != language.Und; tag = parentOf(tag) {
			if _, ok := c.messages[tag.String()][id]; ok {
				return tag.String(), nil
			}
		}
	}
	fallback := c.locales[0]
	return "", fmt.Errorf("there is no message %q\n%s\nadd it to %s/%s.toml", id,
		choices("messages", id, slices.Collect(maps.Keys(c.messages[fallback]))), translationsDir, fallback)
}

// parentOf is Parent, but goes from zh-Hans-CN to zh-Hans and not straight to zh.
func parentOf(tag language.Tag) language.Tag {
	base, script, _ := tag.Raw()
	written, _ := language.Compose(base, script)
	if _, kept, _ := tag.Parent().Raw(); kept != script && kept == (language.Script{}) && written != tag {
		return written
	}
	return tag.Parent()
}

func (c *catalog) translate(locale, id string, pairs []any) (string, error) {
	values, err := named(pairs)
	if err != nil {
		return "", fmt.Errorf("message %q: %w", id, err)
	}
	holder, err := c.holder(locale, id)
	if err != nil {
		return "", err
	}
	config := &i18n.LocalizeConfig{
		MessageID: id, TemplateData: values, PluralCount: pluralCount(values["Count"]),
		TemplateParser: &template.TextParser{Option: "missingkey=error"},
	}
	// Where a plural form is missing, go-i18n returns "other" with its error.
	text, err := i18n.NewLocalizer(c.bundles[holder]).Localize(config)
	if text == "" && err != nil {
		return "", fmt.Errorf("message %q of %s: %w", id, c.messages[holder][id].at, err)
	}
	return text, nil
}

// pluralCount spells a count out, since go-i18n takes no unsigned or floating-point number.
func pluralCount(count any) any {
	if count == nil {
		return nil
	}
	return fmt.Sprint(count)
}
