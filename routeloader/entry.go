package routeloader

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// entry is a route, compiled. What matching reads comes first.
type entry struct {
	path    pattern
	host    *pattern // nil for any host
	methods []string // upper case, with HEAD beside GET; nil for all
	picky   bool     // it has headers, schemes or a condition
	slashed bool     // the path ends in a slash of its own
	names   []string // of the host's placeholders, then the path's
	endpoint

	route    Route
	template string // "/posts/{id}"
}

// placeholder returns the placeholder called e.names[i].
func (e *entry) placeholder(i int) *placeholder {
	if inHost := len(e.names) - len(e.path.placeholders); i >= inHost {
		return &e.path.placeholders[i-inHost]
	}
	return &e.host.placeholders[i]
}

func (e *entry) allows(method string) bool {
	return e.methods == nil || slices.Contains(e.methods, method)
}

// compiler checks one route and makes its entry.
type compiler struct {
	*entry
	cache    requirements
	problems problem.List
}

func (c *compiler) fail(pos problem.Pos, format string, args ...any) *problem.Problem {
	return c.problems.Add(pos, "%s%s", c.route.label(), fmt.Sprintf(format, args...))
}

func compile(route Route, cache requirements) (*entry, problem.List) {
	c := compiler{entry: &entry{route: route}, cache: cache}
	r := &c.route
	if strings.TrimSpace(r.Name) == "" {
		c.fail(r.pos(), "the route for %q has no name", r.Path)
	}
	switch {
	case r.Controller == "" && r.Handler == nil:
		c.fail(r.pos(), "it has no controller").With(`add controller = "blog.PostController:Show"`)
	case r.Controller != "" && r.Handler != nil:
		c.fail(r.pos(), "it has both a Controller and a Handler").With("keep one")
	}
	if service, method := splitCondition(r.Condition); r.Condition != "" && (service == "" || method == "") {
		c.fail(r.at("condition"), "the condition %q is not a service's method", r.Condition).
			With(`write condition = "service:Method", for a method func(*http.Request) bool; expressions are not read`)
	}
	c.compileMethods()
	c.compileSchemes()
	for name := range r.Headers {
		if !token.MatchString(name) {
			c.fail(r.at("headers", name), "%q is not a header's name", name)
		}
	}
	if r.Host != "" {
		c.compileHost()
	}
	c.compilePath()
	c.picky = len(r.Headers) > 0 || len(r.Schemes) > 0 || r.Condition != ""
	return c.entry, c.problems
}

var (
	token      = regexp.MustCompile(`^[\w!#$%&'*+.^|~-]+$`)
	methodName = regexp.MustCompile(`^[A-Z][A-Z_-]*$`)
	hostPort   = regexp.MustCompile(`:\d+$`)
)

// words splits items such as "GET|POST" and "get, post", and drops repeats.
func words(items []string, convert func(string) string) []string {
	var all []string
	for _, item := range items {
		for word := range strings.FieldsFuncSeq(convert(item), func(r rune) bool { return r == '|' || r == ',' || r == ' ' }) {
			if !slices.Contains(all, word) {
				all = append(all, word)
			}
		}
	}
	return all
}

func (c *compiler) compileMethods() {
	r := &c.route
	r.Methods = words(r.Methods, strings.ToUpper)
	for _, method := range r.Methods {
		if !methodName.MatchString(method) {
			c.fail(r.at("methods"), "%q is not an HTTP method", method).With(`write methods = ["GET", "POST"], or "ANY" for all`)
		}
	}
	if slices.Contains(r.Methods, "ANY") {
		r.Methods = nil
	}
	if c.methods = r.Methods; slices.Contains(r.Methods, "GET") && !slices.Contains(r.Methods, "HEAD") {
		c.methods = append(slices.Clip(r.Methods), "HEAD")
	}
}

func (c *compiler) compileSchemes() {
	r := &c.route
	r.Schemes = words(r.Schemes, strings.ToLower)
	for _, scheme := range r.Schemes {
		if scheme != "http" && scheme != "https" {
			c.fail(r.at("schemes"), "no request has the scheme %q", scheme).With(`write "http" or "https"; a WebSocket request has one of these too`)
		}
	}
}

func (c *compiler) compileHost() {
	r := &c.route
	r.Host = strings.TrimSpace(r.Host)
	c.host = &pattern{}
	if !c.compilePattern(c.host, "host", strings.TrimSuffix(hostPort.ReplaceAllString(r.Host, ""), ".")) {
		return
	}
	literal := c.host.template(func(*placeholder) string { return "" })
	if !isHost(strings.ReplaceAll(literal, "{}", "x")) {
		c.fail(r.at("host"), "the host %q is not a host name", abridge(r.Host)).
			With(`write it in ASCII (punycode) without scheme or path, as in "{tenant}.example.com"`)
	}
}

func (c *compiler) compilePath() {
	r := &c.route
	r.Path = rooted(r.Path)
	if !c.compilePattern(&c.path, "path", r.Path) {
		return
	}
	c.template = c.path.template(func(p *placeholder) string { return p.name })
	c.slashed = strings.HasSuffix(c.path.tail, "/")
	switch {
	case !isClean(c.template):
		c.fail(c.patternPos("path"), "the path %q has an empty or a dot segment, so no request can fit it", abridge(r.Path)).
			With(`remove the "//", "/./" or "/../"; a host goes in the key host`)
	case strings.ContainsAny(c.template, "?#"):
		c.fail(c.patternPos("path"), "the path %q has a query or a fragment, which routes do not match", abridge(r.Path)).
			With("remove it; an optional placeholder is {name?}, and an action takes query values in a struct with query: tags")
	case strings.ContainsFunc(c.template, func(r rune) bool { return r < ' ' }):
		c.fail(c.patternPos("path"), "the path %q has a control character", abridge(r.Path)).With("remove it")
	}
}

func (c *compiler) patternPos(key string) problem.Pos {
	if key == "path" && c.route.node("pattern") != nil {
		key = "pattern"
	}
	return c.route.at(key)
}

// maxPattern is far beyond the URLs that servers and browsers accept.
const maxPattern = 16 << 10

func (c *compiler) compilePattern(p *pattern, key, text string) bool {
	before, isHost := len(c.problems), key == "host"
	var fault *problem.Problem
	if len(text) > maxPattern {
		fault = problem.New(problem.Pos{}, "is longer than the limit of 16 KiB")
	} else {
		p.placeholders, p.tail, fault = parsePattern(text)
	}
	if fault != nil {
		c.fail(c.patternPos(key), "the %s %q %s", key, abridge(text), fault.Message).With(fault.Details...)
		return false
	}
	p.required = len(p.placeholders)
	boundary := byte('/')
	if isHost {
		boundary, p.tail = '.', strings.ToLower(p.tail)
	}
	for i := range p.placeholders {
		ph := &p.placeholders[i]
		if isHost {
			ph.before = strings.ToLower(ph.before)
		}
		if slices.Contains(c.names, ph.name) {
			c.fail(c.patternPos(key), "the placeholder {%s} is repeated in %q", ph.name, abridge(c.route.Host+c.route.Path)).
				With("give each placeholder a name of its own")
		}
		c.names = append(c.names, ph.name)
		c.compileDefault(ph)
		c.compileRequirement(ph, key, p.implicitRequirement(i, boundary))
	}
	if len(c.problems) > before {
		return false
	}
	if !isHost {
		p.findOptional()
	}
	if err := p.prepare(); err != nil {
		c.fail(c.patternPos(key), "the requirements of the %s are too large together", key).Because(err)
	}
	return len(c.problems) == before
}

// compileDefault settles a placeholder's default. The defaults table wins over
// the braces, so that an import can change it.
func (c *compiler) compileDefault(p *placeholder) {
	r := &c.route
	value, inTable := r.Defaults[p.name]
	switch {
	case inTable:
		text, present, err := format(value)
		if err != nil {
			c.fail(r.at("defaults", p.name), "the default of {%s} %v", p.name, err).With("write a string, a number or a boolean")
		}
		p.fallback, p.hasDefault, p.nullable = text, true, !present
	case p.nullable:
		r.Defaults = overlay(r.Defaults, map[string]any{p.name: nil})
	case p.hasDefault:
		r.Defaults = overlay(r.Defaults, map[string]any{p.name: p.fallback})
	}
}

func (c *compiler) compileRequirement(p *placeholder, key, implicit string) {
	r := &c.route
	text, inTable := r.Requirements[p.name]
	switch {
	case inTable:
		p.explicit = text
	case p.hasInline:
		text, p.explicit = p.inline, p.inline
		r.Requirements = overlay(r.Requirements, map[string]string{p.name: text})
	default:
		text = implicit
	}
	var fault *problem.Problem
	if p.requirement, fault = c.cache.compile(text, key == "host"); fault != nil {
		pos := c.patternPos(key)
		if inTable {
			pos = r.at("requirements", p.name)
		}
		c.fail(pos, "the requirement of {%s} %s", p.name, fault.Message).With(fault.Details...)
	}
}

// named returns the values of a match by name, less the absent {page?}.
func (e *entry) named(values []string, present int) map[string]string {
	named := make(map[string]string, len(values))
	for i, value := range values {
		if i < present || !e.placeholder(i).nullable {
			named[e.names[i]] = value
		}
	}
	return named
}

// public returns a copy of the route that the caller may change.
func (e *entry) public() Route {
	r := e.route
	r.Aliases, r.Methods, r.Schemes = slices.Clone(r.Aliases), slices.Clone(r.Methods), slices.Clone(r.Schemes)
	r.Arguments, r.Middleware, r.Defaults = slices.Clone(r.Arguments), slices.Clone(r.Middleware), maps.Clone(r.Defaults)
	r.Requirements, r.Headers, r.Resolvers = maps.Clone(r.Requirements), maps.Clone(r.Headers), maps.Clone(r.Resolvers)
	return r
}
