// Package lint lists what is checked before an application serves. The plan and
// the routes come in; problems and warnings go out. Nothing is built.
//
// Read this file first. To add a check, write one function in a file of its
// own, and name it in checks.
package lint

import (
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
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
	// ValueResolvers are the ids of the application's own. Guessed is set where
	// one is not built, and its zero value could not say what it supports.
	ValueResolvers []string
	Guessed        bool
	// ToServe excuses the unset variables that only commands need.
	ToServe bool

	// These were met while the kernel looked for the application's parts.
	RouteProblems, PartProblems problem.List
}

// level says what a check's findings mean for the boot.
type level int

const (
	fatal level = iota
	// provisional findings are fatal, unless a value resolver claims the argument.
	provisional
	// leftover findings are provisional, and would be echoes of any fatal one.
	leftover
	warning
)

type check struct {
	name  string
	level level
	run   func(*Application) problem.List
}

// checks are in the order of their levels.
func checks() []check {
	return []check{
		{"wiring", fatal, wiring},
		{"routes", fatal, routes},
		{"action-arguments", provisional, actionArguments},
		{"ambiguous-input", provisional, ambiguousInputs},
		{"unmatched-binding", leftover, unmatchedBindings},
		{"unloaded-directive", warning, unloadedDirectives},
		{"unloaded-bundle-routes", warning, unloadedBundleRoutes},
		{"hidden-route", warning, hiddenRoutes},
	}
}

// Problems returns what stops the boot, and apart from that what a value
// resolver may yet settle.
func (a *Application) Problems() (certain, unsettled problem.List) {
	for _, c := range checks() {
		switch {
		case c.level == fatal:
			certain = append(certain, c.run(a)...)
		case c.level == provisional, c.level == leftover && len(certain) == 0:
			unsettled = append(unsettled, c.run(a)...)
		}
	}
	return certain, unsettled
}

// Report is what can be said of an application without building it.
type Report struct {
	*Application
	Problems problem.List
	Warnings problem.List // they do not stop the boot, or may not
}

// Report runs every check.
func (a *Application) Report() Report {
	problems, unsettled := a.Problems()
	var warnings problem.List
	for _, p := range unsettled {
		if a.Guessed {
			warnings = append(warnings, p.With("unless a value resolver claims the argument, which only the boot can tell"))
		} else {
			problems = append(problems, p)
		}
	}
	for _, c := range checks() {
		if c.level == warning {
			warnings = append(warnings, c.run(a)...)
		}
	}
	problems, unset := problems.SplitUnset()
	return Report{a, problems, slices.Concat(warnings, unset).Sorted()}
}
