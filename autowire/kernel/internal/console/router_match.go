package console

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/internal/routeinfo"
)

type matchInfo struct {
	routeinfo.Match
	Controller string `json:"controller,omitempty"`
	Fallback   string `json:"fallback,omitempty"`
}

func (c *console) matchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "router:match [METHOD] URL", Short: "Show how a request would be routed", Args: cobra.RangeArgs(1, 2),
		Long: "Show how a request would be routed. A bare path means http://localhost. The exit code is 1 for 404 and 405, unless a fallback takes the request.",
	}
	headers := cmd.Flags().StringArrayP("header", "H", nil, "a request header, as `'NAME: VALUE'`")
	return c.inspect(cmd, func(args []string) (view, error) {
		r, err := requestOf(args, *headers)
		if err != nil {
			return view{}, err
		}
		m := c.report().Router.Match(r)
		info := matchInfo{Match: routeinfo.OfMatch(m)}
		info.Values, info.Location = masked(m.Values, c.container.Mask), c.container.Mask(m.Location)
		if m.Status == http.StatusOK {
			info.Controller = cmp.Or(m.Route.Controller, m.Route.Mount)
		}
		if fallback := c.report().Fallback; fallback != "" && m.Status == http.StatusNotFound {
			info.Fallback = fallback
			return view{info, func(w io.Writer) { field(w, "Fallback", fallback+", since no route takes it") }}, nil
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
