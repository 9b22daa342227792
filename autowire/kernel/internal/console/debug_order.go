package console

import (
	"io"
	"strconv"

	"github.com/spf13/cobra"
)

// ordered is a service that runs in its turn.
type ordered struct {
	Event   string `json:"event,omitempty"`
	Service string `json:"service"`
	Method  string `json:"method,omitempty"`
	Source  string `json:"source"`
}

func (c *console) middlewareCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "debug:middleware", Short: "List the global middleware, outermost first", Args: cobra.NoArgs}
	return c.inspect(cmd, func([]string) (view, error) {
		list := []ordered{}
		for _, m := range c.report().Middleware {
			entry := ordered{Service: m.ID}
			if d := c.plan.LookUp(m.ID); d != nil {
				entry.Source = d.Pos().String()
			}
			list = append(list, entry)
		}
		return view{list, func(w io.Writer) {
			row(w, "#", "MIDDLEWARE", "SOURCE")
			for i, m := range list {
				row(w, strconv.Itoa(i+1), m.Service, m.Source)
			}
		}}, nil
	})
}

func (c *console) eventsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "debug:events", Short: "List the listeners of each event, in the order in which they run", Args: cobra.NoArgs}
	return c.inspect(cmd, func([]string) (view, error) {
		list := []ordered{}
		for _, e := range c.report().Events {
			for _, l := range e.Listeners {
				list = append(list, ordered{e.Type.String(), c.plan.IDOf(l.Service), l.Method, l.Service.MethodPos(l.Method).String()})
			}
		}
		return view{list, func(w io.Writer) {
			row(w, "EVENT", "LISTENER", "SOURCE")
			for _, l := range list {
				row(w, l.Event, l.Service+":"+l.Method, l.Source)
			}
		}}, nil
	})
}
