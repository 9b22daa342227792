package plan

import (
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/gocode"
	"github.com/wireloom/wireloom/internal/problem"
)

// line returns a line of Go to paste: see [gocode.File.Line].
func (p *planner) line(format string, args ...any) string { return p.App.Code.Line(format, args...) }

func (p *planner) mockLine(t reflect.Type) string {
	line := p.line("testkit.Mock[%s](%s),", t, gocode.Sample{Type: t})
	if strings.HasPrefix(line, "    //") && definition.BindsByImplementation(t) {
		line += ", but testkit.Mock takes any value that implements it"
	}
	return line
}

func (p *planner) paramLine(name string, t reflect.Type) string {
	return p.line("autowire.Param(%q, %s),", name, sampleInGo(t))
}

// constructorOf returns a declared constructor, as an argument of line.
func constructorOf(d *definition.Definition) gocode.Func {
	fn := gocode.Func{Name: strings.TrimPrefix(d.Label, d.Package+".")}
	fn.Path, _ = definition.SplitID(d.ID)
	if d.Discovered || d.Package != definition.PackageName(fn.Path) { // it is no guess
		fn.Package = d.Package
	}
	return fn
}

// fail gives the node a fault, whose fix may hold lines of Go.
func (w *wirer) fail(p *problem.Problem, fix ...string) {
	w.node.fail(p, w.App.Code.WithImports(fix)...)
}
