package pattern

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/routeloader/internal/address"
)

// Sample returns a text that the pattern matches, unless a requirement holds a
// word boundary or can match nothing at all.
func (p *Pattern) Sample() address.Decoded {
	var b strings.Builder
	for _, ph := range p.Placeholders {
		b.WriteString(ph.before)
		if ph.Accepts("0") {
			b.WriteString("0")
		} else if tree, err := syntax.Parse(ph.requirement.expr, syntax.Perl); err == nil {
			writeSample(&b, tree.Simplify())
		}
	}
	return address.Plain(p.fold(b.String() + p.tail))
}

func writeSample(b *strings.Builder, re *syntax.Regexp) {
	switch re.Op {
	case syntax.OpLiteral:
		b.WriteString(string(re.Rune))
	case syntax.OpCharClass:
		if len(re.Rune) > 0 {
			b.WriteRune(re.Rune[len(re.Rune)-1])
		}
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		b.WriteByte('x')
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			writeSample(b, sub)
		}
	case syntax.OpAlternate, syntax.OpPlus, syntax.OpStar:
		writeSample(b, re.Sub[0])
	}
}

// Prover compares patterns by the texts that they match. It keeps the automaton
// of each expression, or nil for one that it cannot reason about.
type Prover map[string]*syntax.Prog

// Covers reports whether outer provably matches all that inner does.
func (pr Prover) Covers(outer, inner *Pattern) bool { return pr.includes(outer.expr(), inner.expr()) }

// CoversToggled is Covers for two paths of which only one ends in a slash, with
// that slash left aside.
func (pr Prover) CoversToggled(outer, inner *Pattern) bool {
	if inner.Slashed() {
		return pr.includes(outer.expr()+"/", inner.expr())
	}
	return pr.includes(outer.expr(), inner.expr()+"/")
}

func (pr Prover) program(expr string) *syntax.Prog {
	prog, known := pr[expr]
	if !known {
		if tree, err := syntax.Parse(expr, syntax.Perl); err == nil {
			prog, _ = syntax.Compile(tree.Simplify()) // nil proves nothing
		}
		if prog != nil && slices.ContainsFunc(prog.Inst, func(i syntax.Inst) bool { return i.Op == syntax.InstEmptyWidth }) {
			prog = nil
		}
		pr[expr] = prog
	}
	return prog
}

// maxProofSteps bounds a comparison, which can take exponential time.
const maxProofSteps = 2000

// includes reports whether it can prove that outer matches all that inner does.
// It runs both automata side by side on every input that tells them apart.
func (pr Prover) includes(outer, inner string) bool {
	if outer == inner {
		return true
	}
	a, b := pr.program(outer), pr.program(inner)
	if a == nil || b == nil {
		return false
	}
	type pair struct{ outer, inner states }
	queue := []pair{{states{}.with(a, uint32(a.Start)), states{}.with(b, uint32(b.Start))}}
	seen := map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if len(seen) > maxProofSteps || at.inner.accepts(b) && !at.outer.accepts(a) {
			return false
		}
		edges := slices.Concat(at.outer.edges(a), at.inner.edges(b), []rune{0})
		slices.Sort(edges)
		for _, r := range slices.Compact(edges) {
			next := pair{at.outer.step(a, r), at.inner.step(b, r)}
			if key := fmt.Sprint(next); len(next.inner) > 0 && r <= unicode.MaxRune && !seen[key] {
				seen[key] = true
				queue = append(queue, next)
			}
		}
	}
	return true
}

// states is a sorted set of a program's instructions.
type states []uint32

// with adds an instruction, and those that it reaches without input.
func (s states) with(prog *syntax.Prog, pc uint32) states {
	i, found := slices.BinarySearch(s, pc)
	if found {
		return s
	}
	s = slices.Insert(s, i, pc)
	switch inst := prog.Inst[pc]; inst.Op {
	case syntax.InstAlt, syntax.InstAltMatch:
		return s.with(prog, inst.Out).with(prog, inst.Arg)
	case syntax.InstCapture, syntax.InstNop:
		return s.with(prog, inst.Out)
	}
	return s
}

func (s states) accepts(prog *syntax.Prog) bool {
	return slices.ContainsFunc(s, func(pc uint32) bool { return prog.Inst[pc].Op == syntax.InstMatch })
}

func (s states) step(prog *syntax.Prog, r rune) (next states) {
	for _, pc := range s {
		if inst := &prog.Inst[pc]; len(inst.Rune) > 0 && inst.MatchRune(r) {
			next = next.with(prog, inst.Out)
		}
	}
	return next
}

// edges returns the characters at which the outcome of step may change.
func (s states) edges(prog *syntax.Prog) (edges []rune) {
	for _, pc := range s {
		runes := prog.Inst[pc].Rune
		for _, r := range runes {
			edges = append(edges, r, r+1)
			for other := unicode.SimpleFold(r); len(runes) == 1 && other != r; other = unicode.SimpleFold(other) {
				edges = append(edges, other, other+1)
			}
		}
	}
	return edges
}
