package console

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/routeinfo"
	"github.com/wireloom/wireloom/routeloader"
)

// routeInfo is a route as the console shows it, with the environment's values masked.
type routeInfo struct {
	routeinfo.Route
	Fallback     bool           `json:"fallback,omitempty"`
	ActionSource string         `json:"actionSource,omitempty"`
	Arguments    []argumentInfo `json:"arguments,omitempty"`
}

type argumentInfo struct {
	Name      string   `json:"name,omitempty"`
	Type      string   `json:"type"`
	Resolvers []string `json:"resolvers"`
	From      []string `json:"from,omitempty"`
}

// masked returns a copy of values, or nil if it is empty.
func masked(values map[string]string, mask func(string) string) map[string]string {
	if len(values) == 0 {
		return nil
	}
	texts := map[string]string{}
	for key, value := range values {
		texts[key] = mask(value)
	}
	return texts
}

func (c *console) describe(r routeloader.Route) routeInfo {
	mask := c.container.Mask
	info := routeInfo{Route: routeinfo.Of(r)}
	info.Host, info.Path = mask(r.Host), mask(r.Path)
	if r.Handler != nil {
		info.Controller = "a handler in Go"
	}
	info.Requirements, info.Headers, info.Defaults = masked(r.Requirements, mask), masked(r.Headers, mask), map[string]any{}
	info.Resolvers = nil // the arguments show them
	for key, value := range r.Defaults {
		info.Defaults[key] = mask(fmt.Sprint(value))
	}
	action := c.report().Router.Action(r.Name)
	if action == nil {
		return info
	}
	info.ActionSource = problem.Method(action.Controller.Type, action.Method).String()
	for _, arg := range action.Arguments {
		a := argumentInfo{Name: arg.Name, Type: arg.Type.String(), Resolvers: arg.Resolvers}
		if arg.Optional {
			a.Type = "resolver.Optional[" + a.Type + "]"
		}
		if arg.Placeholder != "" {
			a.From = append(a.From, "{"+arg.Placeholder+"}")
		}
		if arg.Service != "" {
			a.From = append(a.From, arg.Service)
		}
		for _, f := range arg.Fields {
			a.From = append(a.From, f.In+":"+f.Name)
		}
		info.Arguments = append(info.Arguments, a)
	}
	return info
}

func (r routeInfo) methods() string { return cmp.Or(strings.Join(r.Methods, ","), "ANY") }

func pairs[V any](values map[string]V) []string {
	var lines []string
	for _, key := range slices.Sorted(maps.Keys(values)) {
		lines = append(lines, fmt.Sprint(key, " = ", values[key]))
	}
	return lines
}

func (r routeInfo) write(w io.Writer) {
	field(w, "Route", r.Name)
	field(w, "Also", r.Aliases...)
	field(w, "Source", r.Source)
	field(w, "Methods", r.methods())
	field(w, "Schemes", strings.Join(r.Schemes, ","))
	field(w, "Host", r.Host)
	field(w, "Path", r.Path)
	field(w, "Requirements", pairs(r.Requirements)...)
	field(w, "Defaults", pairs(r.Defaults)...)
	field(w, "Headers", pairs(r.Headers)...)
	field(w, "Condition", r.Condition)
	if r.Priority != 0 {
		field(w, "Priority", strconv.Itoa(r.Priority))
	}
	field(w, "Middleware", r.Middleware...)
	field(w, "Controller", r.Target(), r.ActionSource)
	if len(r.Arguments) > 0 {
		fmt.Fprintln(w)
		row(w, "ARGUMENT", "RESOLVER", "FROM")
	}
	for _, arg := range r.Arguments {
		row(w, strings.TrimSpace(arg.Name+" "+arg.Type), strings.Join(arg.Resolvers, ", "), strings.Join(arg.From, ", "))
	}
}

func (c *console) routeNames() []string {
	var names []string
	for _, r := range c.report().Router.Routes() {
		names = append(names, r.Name)
	}
	return names
}

func (c *console) routerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "debug:router [NAME]", Short: "List the routes in matching order, or show one with its arguments",
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: c.completeWith(c.routeNames),
	}
	return c.inspect(cmd, func(args []string) (view, error) {
		routes := []routeInfo{}
		for _, r := range c.report().Router.Routes() {
			if len(args) == 0 || r.Name == args[0] || slices.Contains(r.Aliases, args[0]) {
				routes = append(routes, c.describe(r))
			}
		}
		switch {
		case len(args) == 1 && len(routes) == 0:
			return view{}, problem.New(problem.Pos{}, "there is no route %q", args[0]).With(problem.DidYouMean(args[0], c.routeNames()))
		case len(args) == 1:
			return view{routes[0], routes[0].write}, nil
		}
		if app := c.report(); app.Fallback != "" {
			last := routeinfo.Route{Name: "(fallback)", Path: "*", Controller: app.Fallback, Source: app.SettingPos("fallback").String()}
			routes = append(routes, routeInfo{Route: last, Fallback: true})
		}
		return view{routes, func(w io.Writer) {
			row(w, "NAME", "METHODS", "PATH", "CONTROLLER", "SOURCE")
			for _, r := range routes {
				row(w, r.Name, r.methods(), r.Host+r.Path, r.Target(), r.Source)
			}
		}}, nil
	})
}
