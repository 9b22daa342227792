package kernel

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/routeloader"
)

// routeInfo is a route as the console shows it, with the environment's values masked.
type routeInfo struct {
	Name         string            `json:"name"`
	Aliases      []string          `json:"aliases,omitempty"`
	Methods      []string          `json:"methods,omitempty"`
	Schemes      []string          `json:"schemes,omitempty"`
	Host         string            `json:"host,omitempty"`
	Path         string            `json:"path"`
	Requirements map[string]string `json:"requirements,omitempty"`
	Defaults     map[string]string `json:"defaults,omitempty"`
	Headers      map[string]string `json:"headers,omitempty"`
	Condition    string            `json:"condition,omitempty"`
	Priority     int               `json:"priority,omitempty"`
	Middleware   []string          `json:"middleware,omitempty"`
	Controller   string            `json:"controller"`
	Source       string            `json:"source"`
	ActionSource string            `json:"actionSource,omitempty"`
	Arguments    []argumentInfo    `json:"arguments,omitempty"`
}

type argumentInfo struct {
	Name      string   `json:"name,omitempty"`
	Type      string   `json:"type"`
	Resolvers []string `json:"resolvers"`
	From      []string `json:"from,omitempty"`
}

func maskedMap[V any](values map[string]V, mask func(string) string) map[string]string {
	texts := map[string]string{}
	for key, value := range values {
		texts[key] = mask(fmt.Sprint(value))
	}
	return texts
}

func (c *console) describe(r routeloader.Route) routeInfo {
	mask := c.container.Mask
	info := routeInfo{
		Name: r.Name, Aliases: r.Aliases, Methods: r.Methods, Schemes: r.Schemes, Host: mask(r.Host), Path: mask(r.Path),
		Requirements: maskedMap(r.Requirements, mask), Defaults: maskedMap(r.Defaults, mask), Headers: maskedMap(r.Headers, mask),
		Condition: r.Condition, Priority: r.Priority, Middleware: r.Middleware,
		Controller: cmp.Or(r.Controller, "a handler in Go"), Source: problem.Pos{File: r.File, Line: r.Line}.String(),
	}
	action := c.plan.router.Action(r.Name)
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

func pairs(values map[string]string) []string {
	var lines []string
	for _, key := range slices.Sorted(maps.Keys(values)) {
		lines = append(lines, key+" = "+values[key])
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
	field(w, "Controller", r.Controller, r.ActionSource)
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
	for _, r := range c.plan.router.Routes() {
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
		for _, r := range c.plan.router.Routes() {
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
		return view{routes, func(w io.Writer) {
			row(w, "NAME", "METHODS", "PATH", "CONTROLLER", "SOURCE")
			for _, r := range routes {
				row(w, r.Name, r.methods(), r.Host+r.Path, r.Controller, r.Source)
			}
		}}, nil
	})
}

// matchInfo has the keys that `wireloom routes match -json` prints, and more.
type matchInfo struct {
	Status     int               `json:"status"`
	Route      string            `json:"route,omitempty"`
	Values     map[string]string `json:"values,omitempty"`
	Location   string            `json:"location,omitempty"`
	Allow      []string          `json:"allow,omitempty"`
	Assumed    []string          `json:"assumed,omitempty"`
	Controller string            `json:"controller,omitempty"`
}

func (c *console) matchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "router:match [METHOD] URL", Short: "Show how a request would be routed", Args: cobra.RangeArgs(1, 2),
		Long: "Show how a request would be routed. A bare path means http://localhost. The exit code is 1 for 404 and 405.",
	}
	headers := cmd.Flags().StringArrayP("header", "H", nil, "a request header, as `'NAME: VALUE'`")
	return c.inspect(cmd, func(args []string) (view, error) {
		r, err := requestOf(args, *headers)
		if err != nil {
			return view{}, err
		}
		m := c.plan.router.Match(r)
		info := matchInfo{Status: m.Status, Values: maskedMap(m.Values, c.container.Mask), Location: c.container.Mask(m.Location), Allow: m.Allow, Assumed: m.Assumed}
		if m.Status == http.StatusOK {
			info.Route, info.Controller = m.Route.Name, m.Route.Controller
		}
		if m.Status >= http.StatusBadRequest {
			err = fmt.Errorf("no route takes %s %s", r.Method, r.URL)
		}
		return view{info, func(w io.Writer) {
			field(w, "Status", strconv.Itoa(m.Status)+" "+http.StatusText(m.Status))
			field(w, "Location", info.Location)
			field(w, "Allow", strings.Join(m.Allow, ", "))
			field(w, "Values", pairs(info.Values)...)
			field(w, "Assumed true", m.Assumed...)
			if m.Status == http.StatusOK {
				c.describe(*m.Route).write(w)
			}
		}}, err
	})
}

func requestOf(args, headers []string) (*http.Request, error) {
	method, target := http.MethodGet, args[len(args)-1]
	if len(args) == 2 {
		method = strings.ToUpper(args[0])
	}
	if strings.HasPrefix(target, "/") {
		target = "http://localhost" + target
	}
	r, err := http.NewRequest(method, target, nil)
	if err != nil {
		return nil, err
	}
	if r.URL.Host == "" {
		return nil, fmt.Errorf("%q is neither a path that starts with / nor a whole URL", target)
	}
	for _, header := range headers {
		name, value, ok := strings.Cut(header, ":")
		if !ok {
			return nil, fmt.Errorf("the header %q does not have the form 'NAME: VALUE'", header)
		}
		r.Header.Add(strings.TrimSpace(name), strings.TrimSpace(value))
	}
	return r, nil
}
