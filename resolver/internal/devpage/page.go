package devpage

import (
	_ "embed"
	"html/template"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/redact"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS template.CSS
)

// Page returns the report as HTML that loads nothing else. The title and the
// detail are the problem's, which a renderer may have changed.
func (rep *Report) Page(title, detail string) (string, error) {
	t, err := template.New("page").Funcs(template.FuncMap{"count": redact.Count, "tokens": tokens, "packages": packages}).Parse(pageHTML)
	if err != nil {
		return "", err
	}
	headline, more, _ := strings.Cut(detail, "\n")
	var page strings.Builder
	err = t.Execute(&page, struct {
		*Report
		Title, Headline, More string
		Style                 template.CSS
		Open                  int // the step that is shown unfolded
	}{rep, title, redact.Clip(headline, 2*redact.LongestValue), more, pageCSS, slices.IndexFunc(rep.Steps, func(s Step) bool { return s.Folded == nil })})
	return page.String(), err
}

// packages names the first few packages that frames are in.
func packages(frames []Place) string {
	var names []string
	for _, f := range frames {
		if name, _, _ := strings.Cut(f.Function, "."); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > 5 {
		names = append(names[:5], "…")
	}
	return strings.Join(names, ", ")
}

// A token is a part of a line, with its class in the style sheet.
type token struct{ Class, Text string }

// The name of a group is the class of what it matches.
var (
	goSyntax = regexp.MustCompile(`(?P<comment>//.*)|(?P<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)+'|` + "`[^`]*`" +
		`)|\b(?P<keyword>break|case|chan|const|continue|default|defer|else|for|func|go|if|import|interface|map|nil|package|range|return|select|struct|switch|type|var)\b`)
	templateSyntax = regexp.MustCompile(`(?P<comment><!--.*?-->|\{\{-? ?/\*.*?\}\})|(?P<keyword>\{\{.*?\}\})`)
)

// tokens colours one line. What spans lines stays plain.
func tokens(file, line string) []token {
	syntax := templateSyntax
	if path.Ext(file) == ".go" {
		syntax = goSyntax
	}
	var all []token
	done := 0
	for _, match := range syntax.FindAllStringSubmatchIndex(line, -1) {
		for i, class := range syntax.SubexpNames()[1:] {
			if start, end := match[2*i+2], match[2*i+3]; start >= 0 {
				all, done = append(all, token{"", line[done:start]}, token{class, line[start:end]}), end
			}
		}
	}
	return append(all, token{"", line[done:]})
}
