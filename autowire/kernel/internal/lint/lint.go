// Package lint lists what is checked before an application serves. The plan and
// the routes come in; problems and warnings go out. Nothing is built.
//
// Read this file first. To add a check, write one function in a file of its
// own, and name it in checks.
package lint

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// Application is what the checks look at.
type Application struct {
	Plan   *plan.Plan
	Routes []routeloader.Route // as they were loaded
	Router *routeloader.Router
	// Directives are the route directives in the source, loaded or not.
	Directives []routeloader.Directive
	// ActionServices are the services that actions take.
	ActionServices []*plan.Node
	// ValueResolvers are the application's own. Guessed is set where one is not
	// built, and its zero value could not say what it supports.
	ValueResolvers []resolver.Registration
	Guessed        bool
	// Middleware is the global one, outermost first.
	Middleware []resolver.Service
	// Fallback is the id of the handler for what no route takes, or "".
	Fallback string
	// OwnLogger is the id of the application's *slog.Logger, if it has one.
	OwnLogger string
	// Events are those that are dispatched.
	Events []Event
	// Command is the interface of the console's commands.
	Command reflect.Type
	// Built returns the type of a service's own instance, if that is built. It is
	// nil but in a boot.
	Built func(*plan.Node) reflect.Type
	// Inspect runs the checks that bundles and the application have added.
	Inspect func() (problems, warnings problem.List)
	// IdleFilters returns the filters of the OpenAPI document that choose nothing.
	IdleFilters func() problem.List
	// Silence is [kernel.silence]: the names of warnings, by subject.
	Silence    map[string][]string
	SettingPos func(key string) problem.Pos
	// IsIdle tells, by who needs it, a root that this process will not build. Its
	// variables may be unset.
	IsIdle func(neededBy string) bool

	// These were met while the kernel looked for the application's parts.
	RouteProblems, PartProblems problem.List

	// These are gathered for the warnings.
	survey plan.Survey
	files  configFiles
}

// Event is a type that is dispatched, with its listeners in their order.
type Event struct {
	Type      reflect.Type
	Listeners []Listener
}

// Listener is a method that an event is given to.
type Listener struct {
	Service *definition.Definition
	Method  string
}

// level says what a check's findings mean for the boot.
type level int

const (
	fatal level = iota
	// dependent findings are fatal, and would be echoes of any other fatal one.
	dependent
	// provisional findings are fatal, unless a value resolver claims the argument.
	provisional
	// leftover findings are provisional, and would be echoes of any fatal one.
	leftover
	// clue findings are warnings that may explain a problem.
	clue
	// warning findings would be echoes of a problem, and wait until there is none.
	warning
)

type check struct {
	name  string // also of its warnings, unless they have their own
	level level
	run   func(*Application) problem.List
}

// checks are in the order of their levels.
func checks() []check {
	return []check{
		{"services", fatal, services},
		{"routes", fatal, routes},
		{"added-checks", dependent, addedProblems},
		{"action-arguments", provisional, actionArguments},
		{"ambiguous-input", provisional, ambiguousInputs},
		{"unmatched-binding", leftover, unmatchedBindings},
		{"unloaded-directive", clue, unloadedDirectives},
		{"unloaded-bundle-routes", clue, unloadedBundleRoutes},
		{"near-miss", clue, nearMisses},
		{"near-miss", clue, nearResults},
		{"deaf-listener", clue, deafListeners},
		{"misspelt-tag", clue, misspeltTags},
		{"unknown-environment", clue, unknownEnvironments},
		{"unread-file", clue, unreadFiles},
		{"route-table", clue, routeTable},
		{"stale-catalog", clue, staleCatalogs},
		{"never-closed", warning, neverClosed},
		{"ineffective-setting", warning, ineffectiveSettings},
		{"unused-service", warning, unusedServices},
		{"ignored-constructor", warning, ignoredConstructors},
		{"unused-parameter", warning, unusedParameters},
		{"shared-parameter", warning, sharedParameters},
		{"empty-group", warning, emptyGroups},
		{"empty-variadic", warning, emptyVariadics},
		{"empty-optional", warning, emptyOptionals},
		{"ignored-field-tag", warning, ignoredFieldTags},
		{"renamed-placeholder", warning, renamedPlaceholders},
		{"always-empty", warning, alwaysEmptyArguments},
		{"unasked-resolver", warning, unaskedResolvers},
		{"added-checks", warning, addedWarnings},
	}
}

// Problems returns what stops the boot, and apart from that what a value
// resolver may yet settle.
func (a *Application) Problems() (certain, unsettled problem.List) {
	if a.Plan.Unreadable {
		return a.Plan.Problems(), nil
	}
	for _, c := range checks() {
		switch {
		case c.level == fatal, c.level == dependent && !slices.ContainsFunc(certain, isMistake):
			certain = append(certain, c.run(a)...)
		case c.level == provisional, c.level == leftover && len(certain) == 0:
			unsettled = append(unsettled, c.run(a)...)
		}
	}
	return certain, unsettled
}

func isMistake(p *problem.Problem) bool { return !p.Unset }

// Report is what can be said of an application without building it.
type Report struct {
	*Application
	Problems problem.List
	mayFail  problem.List // what only the boot can tell
}

// Report runs the checks that can stop the boot.
func (a *Application) Report() Report {
	problems, unsettled := a.Problems()
	r := Report{Application: a}
	for _, p := range unsettled {
		if !a.Guessed {
			problems = append(problems, p)
			continue
		}
		p.Name = "unsettled-argument"
		r.mayFail = append(r.mayFail, p.With("unless a value resolver claims the argument, which only the boot can tell"))
	}
	var unset problem.List
	r.Problems, unset = problems.SplitUnset()
	for _, p := range unset {
		p.Name = "unset-variable"
	}
	r.mayFail = append(r.mayFail, unset...)
	return r
}

// Warnings returns what does not stop the boot, or may not.
func (r Report) Warnings() problem.List {
	if r.Plan.Unreadable {
		return nil
	}
	r.files = readConfigFiles(r.Plan.Configs)
	r.survey = r.Plan.Survey(r.files.texts)
	complete := len(r.Problems) == 0
	warnings := slices.Clone(r.mayFail)
	for _, c := range checks() {
		if c.level == clue || c.level == warning && complete {
			for _, p := range c.run(r.Application).Masked(r.Plan.Env.Mask) {
				p.Name = cmp.Or(p.Name, c.name)
				warnings = append(warnings, p)
			}
		}
	}
	kept, idle := r.silence(withoutEchoes(warnings))
	if complete {
		kept = append(kept, idle...)
	}
	return kept.Sorted()
}
