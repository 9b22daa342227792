// Package pattern is the language of paths and hosts, such as /posts/{id<\d+>?1}.
//
// A pattern's text comes in, and a [Pattern] goes out, which matches a decoded
// address, or is filled with values to give one. An [Index] picks the few of many
// patterns that could match, and a [Prover] tells which covers which. It knows
// nothing of routes or files. Read pattern.go first, then syntax.go and match.go.
package pattern

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/problem"
)

// Kind is what a pattern stands for. It is also the route's key for it.
type Kind string

// The kinds of pattern.
const (
	Path Kind = "path"
	Host Kind = "host"
)

const separators = "/,;.:-_~+*=@|"

// Pattern is a path or a host. [Parse] makes one, SetDefault and Require settle
// its placeholders, and Compile makes it ready for use.
type Pattern struct {
	Placeholders []Placeholder
	tail         string // the text after the last placeholder
	required     int    // the placeholders from this one on may be left out
	// search is nil when a scan finds where each value ends, as it does in
	// nearly all patterns. A regexp costs time at boot and on every request.
	search *regexp.Regexp
	kind   Kind
}

// Placeholder is one {name} with what is written inside its braces.
type Placeholder struct {
	Name       string
	Inline     string // the requirement in {id<\d+>} or {id:\d+}
	Explicit   string // the requirement that Require was given, if it was called
	Default    string // as text
	HasInline  bool
	HasDefault bool
	Nullable   bool // {page?}: optional, and without a value when absent

	forced      bool   // {!page}: never left out
	before      string // the text between the placeholder before and this one
	requirement *requirement
}

// SetDefault replaces the default in the braces. The error completes a sentence
// about the value.
func (ph *Placeholder) SetDefault(value any) error {
	text, present, err := Format(value)
	ph.Default, ph.HasDefault, ph.Nullable = text, true, !present
	return err
}

// Accepts reports whether a value meets the requirement.
func (ph *Placeholder) Accepts(value string) bool { return ph.requirement.matches(value) }

// Expr returns the requirement without anchors and capture groups.
func (ph *Placeholder) Expr() string { return ph.requirement.expr }

// Require gives placeholder i a requirement. The problem completes a sentence
// about that.
func (p *Pattern) Require(i int, text string, cache Cache) (fault *problem.Problem) {
	ph := &p.Placeholders[i]
	ph.Explicit = text
	ph.requirement, fault = cache.compile(text, p.kind == Host)
	return fault
}

// Compile finishes a pattern. It fails if the requirements are too large together.
func (p *Pattern) Compile(cache Cache) (err error) {
	for i := range p.Placeholders {
		if ph := &p.Placeholders[i]; ph.requirement == nil {
			ph.requirement, _ = cache.compile(p.implicitRequirement(i), p.kind == Host) // always valid
		}
	}
	p.required = p.countRequired()
	if !p.canScan() {
		p.search, err = regexp.Compile(`\A` + p.expr() + `\z`)
	}
	return err
}

// implicitRequirement excludes the boundary, "/" or ".", and the separator
// that follows placeholder i.
func (p *Pattern) implicitRequirement(i int) string {
	boundary, plain := "/", `[^/]+`
	if p.kind == Host {
		boundary, plain = ".", `[^.]+`
	}
	for i+1 < len(p.Placeholders) && p.textAfter(i) == "" {
		i++
	}
	if next := p.textAfter(i); next != "" && next[:1] != boundary && strings.Contains(separators, next[:1]) {
		return `[^\` + boundary + `\` + next[:1] + `]+`
	}
	return plain
}

// countRequired counts the placeholders before a path's trailing run of those
// with defaults.
func (p *Pattern) countRequired() int {
	if p.kind == Host || p.tail != "" {
		return len(p.Placeholders)
	}
	for i, ph := range slices.Backward(p.Placeholders) {
		if !ph.HasDefault || ph.forced {
			return i + 1
		}
		if p.stem(i) != "" {
			return i
		}
	}
	return 0
}

// canScan reports whether each value ends at a character that it cannot hold.
func (p *Pattern) canScan() bool {
	for i, ph := range p.Placeholders {
		next := p.textAfter(i)
		if next == "" {
			return i == len(p.Placeholders)-1
		}
		if next[0] >= utf8.RuneSelf || ph.requirement.contains[next[0]] {
			return false
		}
	}
	return true
}

// Template writes the pattern out, with what write gives for each placeholder.
func (p *Pattern) Template(write func(*Placeholder) string) string {
	if len(p.Placeholders) == 0 {
		return p.tail
	}
	var b strings.Builder
	for i := range p.Placeholders {
		b.WriteString(p.Placeholders[i].before + "{" + write(&p.Placeholders[i]) + "}")
	}
	return b.String() + p.tail
}

// fold puts a host's text in lower case.
func (p *Pattern) fold(text string) string {
	if p.kind == Host {
		return strings.ToLower(text)
	}
	return text
}

// textAfter returns the text between placeholder i and the next, or the end.
func (p *Pattern) textAfter(i int) string {
	if i+1 < len(p.Placeholders) {
		return p.Placeholders[i+1].before
	}
	return p.tail
}

// stem returns the text before placeholder i that stays when it is left out.
func (p *Pattern) stem(i int) string {
	text := p.Placeholders[i].before
	if text == "" || i == 0 && text == "/" || strings.IndexByte(separators, text[len(text)-1]) < 0 {
		return text
	}
	return text[:len(text)-1]
}

// expr returns the pattern as a regular expression with a group for each value.
func (p *Pattern) expr() string {
	var b strings.Builder
	for i, ph := range p.Placeholders {
		text := ph.before
		if i >= p.required {
			b.WriteString(regexp.QuoteMeta(p.stem(i)) + "(?:")
			text = text[len(p.stem(i)):]
		}
		b.WriteString(regexp.QuoteMeta(text) + "(" + ph.requirement.expr + ")")
	}
	return b.String() + strings.Repeat(")?", len(p.Placeholders)-p.required) + regexp.QuoteMeta(p.tail)
}
