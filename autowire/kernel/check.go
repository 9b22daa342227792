package kernel

import (
	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/routeloader"
)

// Check adds a check to lint and to the boot. It runs once the services and
// routes are planned and sound, before anything is built.
//
// Its error stops the boot. To report several problems, join them with
// [errors.Join]. One that starts with "file:line: " is placed there; the lines
// after its first are its fix.
func Check(run func(*Inspection) error) autowire.Option {
	check := wiring.Check{Run: run, Pos: problem.Caller()}
	return func(r *wiring.Registry) { r.Checks = append(r.Checks, check) }
}

// Inspection is what a [Check] looks at.
type Inspection struct {
	// Container describes the services, and gives a section's struct. What a
	// check gets is built, under lint too, and so are the services that a section
	// names.
	Container *autowire.Container
	// Router describes and matches the routes. It must not be served.
	Router *routeloader.Router

	pos      problem.Pos
	warnings problem.List
}

// Warn reports a mistake that does not stop the boot, written like a check's
// error. An application silences it by its name, such as "unused-template", and
// its subject: the id of a service, or the name of a route or a file.
func (in *Inspection) Warn(name, subject string, warning error) {
	for _, p := range problem.Of(problem.Place(in.pos, "", warning)) {
		named := *p
		named.Name, named.Subject = name, subject
		in.warnings = append(in.warnings, &named)
	}
}

// inspect runs the added checks.
func (k *kernel) inspect() (problems, warnings problem.List) {
	for _, check := range k.plan.Checks {
		in := &Inspection{Container: (*autowire.Container)(k.container), Router: k.parts.pipeline.router, pos: check.Pos}
		problems.MergeAt(check.Pos, "", problem.Guard(func() error { return check.Run.(func(*Inspection) error)(in) }))
		warnings = append(warnings, in.warnings...)
	}
	return problems, warnings
}
