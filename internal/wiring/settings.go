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
	Fields    []Field
	Start     string // "" when not declared
	KeepOpen  bool
	// CloseMethod is called at Close, in place of that of an io.Closer.
	CloseMethod string
	ClosePos    problem.Pos // of the last word on closing, if that is known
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

// Field is a field of a service that is a service too.
type Field struct {
	Name string
	Pos  problem.Pos
}

// When a service is started, as services files spell it.
const (
	StartAlways = "always"
	StartNeeded = "needed"
)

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
	if top.KeepOpen || top.Close {
		base.CloseMethod = ""
	}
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
		Fields:       slices.Concat(base.Fields, top.Fields),
		Start:        cmp.Or(top.Start, base.Start),
		CloseMethod:  cmp.Or(top.CloseMethod, base.CloseMethod),
		ClosePos:     cmp.Or(top.ClosePos, base.ClosePos),
		KeepOpen:     base.KeepOpen && !top.Close || top.KeepOpen,
	}
}

// CloseWith sets the method to call at Close.
func (s *Settings) CloseWith(method string, pos problem.Pos) {
	s.CloseMethod, s.ClosePos, s.KeepOpen, s.Close = method, pos, false, true
}

// LeaveOpen makes Close pass the service by.
func (s *Settings) LeaveOpen() { s.CloseMethod, s.KeepOpen, s.Close = "", true, false }

// HasTag reports whether s has a tag with the name.
func (s *Settings) HasTag(name string) bool {
	return slices.ContainsFunc(s.Tags, func(tag Tag) bool { return tag.Name == name })
}
