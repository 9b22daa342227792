package lint

import (
	"cmp"
	"slices"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/problem"
)

// ineffectiveSettings reports the settings that are overruled.
func ineffectiveSettings(a *Application) problem.List {
	var warnings problem.List
	for _, s := range a.planned() {
		d := s.Def
		warn := func(pos problem.Pos, what, why, fix string) {
			warnings.Add(cmp.Or(pos, d.Pos()), "%s has no effect on %s: %s", what, s.ID, why).With(fix).About(s.ID)
		}
		switch {
		case d.KeepOpen && d.Results.Cleanup:
			warn(d.ClosePos, "close = false", "the cleanup that its constructor returns is always run", "remove one of the two")
		case d.Close && d.CloseMethod == "" && (d.Value.IsValid() || d.IsDecorator()):
			warn(d.ClosePos, "close = true", "a value or a decorator is closed only by a method that is named", `write close = "Close"`)
		case d.CloseMethod != "" && d.Borrows(d.CloseMethod):
			warn(d.ClosePos, "close", "that method belongs to the service that it embeds", "set it on that service")
		}
		if lost := lostDirective(d); lost != "" {
			warn(problem.Pos{}, "the directive "+lost, "it is registered by hand, which replaces all its directives", "remove that registration, or give it the same settings")
		}
		if d.Value.IsValid() && !s.Shared() {
			warn(problem.Pos{}, "the lifetime", "a value is one instance", "register a constructor")
		}
		if d.IsDecorator() && d.Start == "" && d.HasHooks() && !s.Inner.Service().HasHooks() {
			warnings.Add(d.Pos(), "the hooks of %s never run, as a decorator's mostly call those of what it wraps", s.ID).About(d.Name()).
				With(a.Plan.HowToSet(d, `start = "needed"`, `autowire.Start("needed")`))
		}
	}
	return slices.Concat(warnings, ineffectiveLogSettings(a), a.IdleFilters())
}

func ineffectiveLogSettings(a *Application) problem.List {
	var warnings problem.List
	for _, key := range [...]string{"log_format", "log_level"} {
		if pos := a.SettingPos(key); pos.File != "" && a.OwnLogger != "" {
			warnings.Add(pos, "%s has no effect: the logger is %s", key, a.OwnLogger).With("remove one of the two").About(a.OwnLogger)
		}
	}
	return warnings
}

// lostDirective names one that a registration by hand has dropped, or returns "".
// A service with a name of its own is meant to differ.
func lostDirective(d *definition.Definition) string {
	switch said := d.Directives; {
	case said == nil || len(d.Names) > 0:
		return ""
	case len(said.Names) > 0:
		return "name"
	case len(said.Tags) > 0 && len(d.Tags) == 0:
		return "tag"
	case len(said.Arguments) > 0 && len(d.Arguments) == 0:
		return "arg"
	case said.Priority != 0 && d.Priority == 0 && !d.ZeroPriority:
		return "priority"
	case said.Lifetime != "" && d.Lifetime == "":
		return "lifetime"
	case said.Start != "" && d.Start == "":
		return "start"
	case (said.KeepOpen || said.Close) && !d.KeepOpen && !d.Close:
		return "close"
	}
	return ""
}
