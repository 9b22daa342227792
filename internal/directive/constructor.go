package directive

import (
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Constructor gathers the directives of one constructor.
type Constructor struct {
	Params  []string // the constructor's parameter names, which arg must fit
	Options []func(*wiring.Settings)
	// OfStruct says that it stands for a type with the directive struct, whose
	// fields are its parameters.
	OfStruct bool

	given []string // the settings that take one value and have one
}

// Add reads one directive and appends the option that it asks for.
func (c *Constructor) Add(pos problem.Pos, text string) *problem.Problem {
	verb, rest := Split(text)
	place := OnConstructor
	if c.OfStruct && verb == "struct" {
		place = OnType
	}
	if p := Check(pos, text, place); p != nil {
		return p
	}
	switch verb {
	case "struct":
		return c.set(pos, verb, func(*wiring.Settings) {})
	case "name":
		return c.name(pos, rest)
	case "priority":
		return c.priority(pos, rest)
	case "lifetime":
		return c.choice(pos, verb, rest, []string{wiring.Singleton, wiring.PerRequest, wiring.Transient}, func(s *wiring.Settings) { s.Lifetime = rest })
	case "start":
		return c.choice(pos, verb, rest, []string{wiring.StartAlways, wiring.StartNeeded}, func(s *wiring.Settings) { s.Start = rest })
	case "close":
		return c.close(pos, rest)
	case "fields":
		return c.fields(pos, strings.Fields(strings.ReplaceAll(rest, ",", " ")))
	case "tag":
		return c.tag(pos, rest)
	case "arg":
		return c.arg(pos, rest)
	}
	return nil
}

func (c *Constructor) set(pos problem.Pos, setting string, option func(*wiring.Settings)) *problem.Problem {
	if slices.Contains(c.given, setting) {
		return problem.New(pos, "%s%s is given twice", Prefix, setting).With("remove one of them")
	}
	c.given = append(c.given, setting)
	c.Options = append(c.Options, option)
	return nil
}

func (c *Constructor) name(pos problem.Pos, text string) *problem.Problem {
	id, rest, ok := value(text)
	if !ok || id == "" || rest != "" {
		return malformed(pos, "name", "needs one id")
	}
	return c.set(pos, "name "+id, func(s *wiring.Settings) { s.Names = append(s.Names, id) })
}

func (c *Constructor) priority(pos problem.Pos, text string) *problem.Problem {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		return malformed(pos, "priority", "needs a whole number of 32 bits, not %q", text)
	}
	return c.set(pos, "priority", func(s *wiring.Settings) { s.Priority, s.ZeroPriority = int(n), n == 0 })
}

func (c *Constructor) choice(pos problem.Pos, verb, text string, choices []string, option func(*wiring.Settings)) *problem.Problem {
	if !slices.Contains(choices, text) {
		return malformed(pos, verb, "cannot be %q", text).With(problem.DidYouMean(text, choices))
	}
	return c.set(pos, verb, option)
}

func (c *Constructor) close(pos problem.Pos, text string) *problem.Problem {
	switch {
	case text == "false":
		return c.set(pos, "close", (*wiring.Settings).LeaveOpen)
	case text == "true" || !token.IsIdentifier(text):
		return malformed(pos, "close", "needs a method's name or false, not %q", text)
	}
	return c.set(pos, "close", func(s *wiring.Settings) { s.CloseWith(text, pos) })
}

func (c *Constructor) fields(pos problem.Pos, names []string) *problem.Problem {
	if len(names) == 0 {
		return malformed(pos, "fields", "needs the name of a field")
	}
	c.Options = append(c.Options, func(s *wiring.Settings) {
		for _, name := range names {
			s.Fields = append(s.Fields, wiring.Field{Name: name, Pos: pos})
		}
	})
	return nil
}

func (c *Constructor) tag(pos problem.Pos, text string) *problem.Problem {
	name, rest := Split(text)
	if name == "" || strings.ContainsAny(name, "=\"`") {
		return malformed(pos, "tag", "needs a name, without quotes")
	}
	var pairs [][2]string
	for rest != "" {
		word, _ := Split(rest)
		key, _, found := strings.Cut(word, "=")
		if !found || key == "" {
			return malformed(pos, "tag", "has %q where key=value belongs", word)
		}
		if slices.ContainsFunc(pairs, func(pair [2]string) bool { return pair[0] == key }) {
			return malformed(pos, "tag", "has the key %q twice", key)
		}
		v, after, ok := value(rest[len(key)+1:])
		if !ok {
			return malformed(pos, "tag", "has a badly quoted value for %q", key)
		}
		pairs, rest = append(pairs, [2]string{key, v}), after
	}
	c.Options = append(c.Options, func(s *wiring.Settings) {
		attributes := make(map[string]string, len(pairs)) // a container may edit its own
		for _, pair := range pairs {
			attributes[pair[0]] = pair[1]
		}
		s.Tags = append(s.Tags, wiring.Tag{Name: name, Attributes: attributes, Pos: pos})
	})
	return nil
}

func (c *Constructor) arg(pos problem.Pos, text string) *problem.Problem {
	key, v := Split(text)
	if v == "" {
		return malformed(pos, "arg", "needs a parameter's name and a value")
	}
	if isQuoted(v) {
		unquoted, rest, ok := value(v)
		if !ok || rest != "" {
			return malformed(pos, "arg", "has a badly quoted value for %q", key)
		}
		v = unquoted
	}
	index := slices.Index(c.Params, key)
	if n, err := strconv.Atoi(key); err == nil && n >= 0 && n < len(c.Params) {
		index, key = n, strconv.Itoa(n)
	}
	if index < 0 || key == "_" {
		return problem.New(pos, "%sarg names %q, which is no parameter of this constructor", Prefix, key).
			With(problem.DidYouMean(key, c.Params), "give a parameter's name, or its position from 0")
	}
	setting := c.Params[index]
	if setting == "" || setting == "_" {
		setting = key
	}
	return c.set(pos, "arg "+setting, func(s *wiring.Settings) {
		s.Arguments = append(s.Arguments, wiring.Argument{Key: key, Value: v, Pos: pos})
	})
}
