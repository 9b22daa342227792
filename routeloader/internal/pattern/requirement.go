package pattern

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/problem"
)

// requirement is what a placeholder's value must match, whole.
type requirement struct {
	expr     string              // without anchors and capture groups, fit to embed
	contains [utf8.RuneSelf]bool // the ASCII characters that a match may hold
	// A requirement such as \d+ or [^/]+ is a run of one class, and is tested
	// without a regexp: whole is nil.
	whole       *regexp.Regexp
	beyondASCII bool // the class holds everything outside ASCII
	mayBeEmpty  bool
}

// Cache compiles each distinct expression of a route table once.
type Cache map[requirementKey]*requirement

type requirementKey struct {
	text     string
	foldCase bool
}

func (cache Cache) compile(text string, foldCase bool) (*requirement, *problem.Problem) {
	key := requirementKey{text, foldCase}
	if r := cache[key]; r != nil {
		return r, nil
	}
	if inner, ok := strings.CutSuffix(text, `\Z`); ok && !strings.HasSuffix(inner, `\`) {
		text = inner
	}
	flags := syntax.Perl | syntax.DotNL
	if foldCase {
		flags |= syntax.FoldCase
	}
	tree, err := syntax.Parse(text, flags)
	if err != nil {
		return nil, explainRegexp(key.text, err)
	}
	if strings.Trim(text, "^$") == "" {
		return nil, problem.New(problem.Pos{}, "is empty").With("remove it, or write a regular expression")
	}
	r := &requirement{}
	tree = r.strip(tree)
	r.expr = tree.String()
	r.mayBeEmpty = tree.Op == syntax.OpStar
	isRun, beyondASCII := classRun(tree)
	if isRun {
		r.beyondASCII = beyondASCII
	} else {
		r.whole, err = regexp.Compile(`\A(?:` + r.expr + `)\z`)
	}
	if err != nil {
		return nil, explainRegexp(key.text, err)
	}
	cache[key] = r
	return r, nil
}

// strip removes anchors and captures, and notes the characters on the way.
func (r *requirement) strip(re *syntax.Regexp) *syntax.Regexp {
	for i, sub := range re.Sub {
		re.Sub[i] = r.strip(sub)
	}
	switch re.Op {
	case syntax.OpCapture:
		return re.Sub[0]
	case syntax.OpBeginText, syntax.OpEndText, syntax.OpBeginLine, syntax.OpEndLine:
		return &syntax.Regexp{Op: syntax.OpEmptyMatch}
	case syntax.OpConcat:
		parts := slices.DeleteFunc(slices.Clone(re.Sub), func(sub *syntax.Regexp) bool { return sub.Op == syntax.OpEmptyMatch })
		if len(parts) == 1 {
			return parts[0]
		}
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		r.allow(0, unicode.MaxRune)
	case syntax.OpCharClass:
		for bounds := range slices.Chunk(re.Rune, 2) {
			r.allow(bounds[0], bounds[1])
		}
	case syntax.OpLiteral:
		for _, c := range re.Rune {
			r.allow(c, c)
			for other := unicode.SimpleFold(c); re.Flags&syntax.FoldCase != 0 && other != c; other = unicode.SimpleFold(other) {
				r.allow(other, other)
			}
		}
	}
	return re
}

func (r *requirement) allow(from, to rune) {
	for c := from; c <= min(to, utf8.RuneSelf-1); c++ {
		r.contains[c] = true
	}
}

// classRun reports whether re is a run of one class that holds all or nothing
// beyond ASCII, and which of the two.
func classRun(re *syntax.Regexp) (isRun, beyondASCII bool) {
	if re.Op != syntax.OpPlus && re.Op != syntax.OpStar {
		return false, false
	}
	switch class := re.Sub[0]; {
	case class.Op == syntax.OpAnyChar:
		return true, true
	case class.Op == syntax.OpCharClass && len(class.Rune) > 0:
		from, to := class.Rune[len(class.Rune)-2], class.Rune[len(class.Rune)-1]
		beyondASCII = from <= utf8.RuneSelf && to == unicode.MaxRune
		return beyondASCII || to < utf8.RuneSelf, beyondASCII
	}
	return false, false
}

func (r *requirement) matches(value string) bool {
	if r.whole != nil {
		return r.whole.MatchString(value)
	}
	for i := range len(value) {
		if c := value[i]; c < utf8.RuneSelf && !r.contains[c] || c >= utf8.RuneSelf && !r.beyondASCII {
			return false
		}
	}
	return value != "" || r.mayBeEmpty
}

var (
	lookAround = regexp.MustCompile(`\(\?<?[=!]`)
	possessive = regexp.MustCompile(`[+*?}]\+|\(\?>`)
	backref    = regexp.MustCompile(`\\[1-9k]`)
)

// explainRegexp completes a sentence about a requirement that does not compile.
func explainRegexp(text string, err error) *problem.Problem {
	var nowhere problem.Pos
	switch found := lookAround.FindString(text); {
	case found != "":
		kind := "look-ahead"
		if strings.Contains(found, "<") {
			kind = "look-behind"
		}
		return problem.New(nowhere, "uses %s, %s...), which Go's regular expressions (RE2) do not have", kind, found).
			With("declare a route for the exception before this one, or use a condition")
	case possessive.MatchString(text):
		return problem.New(nowhere, "uses a possessive quantifier or an atomic group, which Go's regular expressions (RE2) do not have").
			With("write + for ++, * for *+, and (?: for (?>")
	case backref.MatchString(text):
		return problem.New(nowhere, "uses a back-reference, which Go's regular expressions (RE2) do not have").With("use a condition")
	}
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		err = errors.New(fault.Code.String())
	}
	return problem.New(nowhere, "is not a valid regular expression: %v", err).With("the expression is " + Abridge(text))
}

// Abridge keeps a very long text out of a message.
func Abridge(text string) string {
	if len(text) > 200 {
		return strings.ToValidUTF8(text[:200], "") + "..."
	}
	return text
}
