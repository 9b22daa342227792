package parameter

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// longestValue bounds a value, since lines that each double the last grow fast.
const longestValue = 1 << 20

// An interpolation replaces the escapes and variables in one value of a .env
// file, as docker compose does. But what does not look like a variable is text,
// for passwords and hashes are full of dollars.
type interpolation struct {
	known  Dotenv
	pos    problem.Pos
	name   string
	quoted bool   // in double quotes
	rest   string // what has yet to be read
}

// text reads to the end of the value, or within braces up to the closing one.
func (in *interpolation) text(inBraces bool) Setting {
	var b strings.Builder
	var fault *problem.Problem
	for in.rest != "" && (!inBraces || in.rest[0] != '}') {
		piece := in.piece()
		if len(piece.Value) > 1 && b.Len()+len(piece.Value) > longestValue {
			piece = Setting{Fault: problem.New(in.pos, "%s expands to more than %d bytes", in.name, longestValue)}
		}
		b.WriteString(piece.Value)
		fault = cmp.Or(fault, piece.Fault)
	}
	return Setting{b.String(), fault}
}

// piece reads an escape, a variable or a byte.
func (in *interpolation) piece() Setting {
	switch {
	case in.skip(`\${`), in.skip("$${"):
		return Setting{Value: "${"}
	case in.skip("${"):
		return in.braced()
	case in.skip("$$"):
		return Setting{Value: "$$"}
	case in.skip("$"):
		name := in.word()
		if _, earlier := in.known[name]; !earlier {
			return Setting{Value: "$" + name}
		}
		setting, _ := in.known.lookup(name)
		return setting
	case in.quoted && len(in.rest) > 1 && in.rest[0] == '\\':
		if i := strings.IndexByte(`nr"\$`, in.rest[1]); i >= 0 {
			in.rest = in.rest[2:]
			return Setting{Value: "\n\r\"\\$"[i : i+1]}
		}
	case in.skip(`\$`):
		return Setting{Value: `\$`}
	}
	first := in.rest[:1]
	in.rest = in.rest[1:]
	return Setting{Value: first}
}

// braced reads what follows "${".
func (in *interpolation) braced() Setting {
	name := in.word()
	setting, set := in.known.lookup(name)
	if name != "" && in.skip("}") {
		if !set {
			return in.unset(name, fmt.Sprintf("set it before this line, or write ${%s:-} if it may be empty", name))
		}
		return setting
	}
	if in.skip(":") {
		set = setting.Value != ""
	}
	operator := in.oneOf("-+?")
	operand := in.text(true)
	switch {
	case name == "" || operator == 0 || !in.skip("}"):
		return Setting{"${", problem.New(in.pos, "%s has a ${ that is not of the form ${NAME} or ${NAME:-text}", in.name).
			With("put the value in single quotes to keep it as it is")}
	case operator == '-' && !set, operator == '+' && set:
		return operand
	case operator == '+':
		return Setting{}
	case !set:
		return in.unset(name, "set it before this line")
	}
	return setting
}

func (in *interpolation) unset(name, fix string) Setting {
	p := problem.New(in.pos, "%s needs the variable %s, which is not set", in.name, name).With(fix)
	p.Unset, p.Subject = true, name
	return Setting{Fault: p}
}

func (in *interpolation) skip(prefix string) (found bool) {
	in.rest, found = strings.CutPrefix(in.rest, prefix)
	return found
}

// oneOf reads one of the bytes, or returns 0.
func (in *interpolation) oneOf(bytes string) (found byte) {
	if in.rest != "" && strings.IndexByte(bytes, in.rest[0]) >= 0 {
		found, in.rest = in.rest[0], in.rest[1:]
	}
	return found
}

func (in *interpolation) word() string {
	rest := strings.TrimLeftFunc(in.rest, isWordRune)
	word := in.rest[:len(in.rest)-len(rest)]
	in.rest = rest
	return word
}
