package wiring

import (
	"cmp"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// Settings are the adjustable parts of a definition.
type Settings struct {
	Names     []string
	Priority  int
	Lifetime  string // "" when not declared
	Arguments []Argument
	Tags      []Tag
	Calls     []Call
	KeepOpen  bool
	// These say that a zero Priority or KeepOpen was asked for, and overrides.
	ZeroPriority, Close bool
}

// Argument is a configured argument. Key is a parameter's name, or its
// position in decimal.
type Argument struct {
	Key   string
	Value any
	Table any // identifies the table of a file that holds it
	Pos   problem.Pos
}

// Tag is a label on a definition.
type Tag struct {
	Name       string
	Attributes map[string]string
	Pos        problem.Pos
}

// Call is a method to call on a new instance.
type Call struct {
	Method    string
	Arguments []Argument
	Pos       problem.Pos
}

// The lifetimes, as services files spell them.
const (
	Singleton  = "singleton"
	PerRequest = "request"
	Transient  = "transient"
)

// SettingsOf returns what the options set.
func SettingsOf(opts []func(*Settings)) Settings {
	var s Settings
	for _, opt := range opts {
		if opt != nil {
			opt(&s)
		}
	}
	return s
}

// Overlay returns base with top laid over it. A tag of top replaces the tags
// of that name; of two arguments for one parameter, the later counts.
func Overlay(base, top Settings) Settings {
	kept := slices.DeleteFunc(slices.Clone(base.Tags), func(tag Tag) bool { return top.HasTag(tag.Name) })
	if top.ZeroPriority {
		base.Priority = 0
	}
	return Settings{
		ZeroPriority: base.ZeroPriority || top.ZeroPriority,
		Close:        base.Close || top.Close,
		Names:        slices.Concat(base.Names, top.Names),
		Priority:     cmp.Or(top.Priority, base.Priority),
		Lifetime:     cmp.Or(top.Lifetime, base.Lifetime),
		Arguments:    slices.Concat(base.Arguments, top.Arguments),
		Tags:         slices.Concat(kept, top.Tags),
		Calls:        slices.Concat(base.Calls, top.Calls),
		KeepOpen:     base.KeepOpen && !top.Close || top.KeepOpen,
	}
}

// HasTag reports whether s has a tag with the name.
func (s *Settings) HasTag(name string) bool {
	return slices.ContainsFunc(s.Tags, func(tag Tag) bool { return tag.Name == name })
}
