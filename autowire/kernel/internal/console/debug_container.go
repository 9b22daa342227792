package console

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire"
)

func unused(s autowire.ServiceInfo) bool { return !s.Used }

func (c *console) serviceIDs() []string {
	var ids []string
	for _, s := range c.container.Services() {
		ids = append(ids, s.ID)
	}
	return ids
}

func (c *console) containerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "debug:container [ID]", Short: "List the services, or show what one needs and why it gets what it gets",
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: c.completeWith(c.serviceIDs),
	}
	onlyUnused := cmd.Flags().Bool("unused", false, "list only the discovered services that nothing needs")
	tag := cmd.Flags().String("tag", "", "list only the services with this `TAG`")
	return c.inspect(cmd, func(args []string) (view, error) {
		if len(args) == 1 {
			s, err := c.service(args[0])
			if err != nil {
				return view{}, err
			}
			return view{s, func(w io.Writer) { writeService(w, s) }}, nil
		}
		services := slices.DeleteFunc(c.container.Services(), func(s autowire.ServiceInfo) bool {
			tagged := slices.ContainsFunc(s.Tags, func(t string) bool { return t == *tag || strings.HasPrefix(t, *tag+" ") })
			return *onlyUnused && s.Used || *tag != "" && !tagged || !s.Used && s.Origin != "discovered"
		})
		return view{services, func(w io.Writer) {
			row(w, "ID", "TYPE", "SOURCE", "NOTES")
			for _, s := range services {
				var notes []string
				if !s.Used {
					notes = append(notes, "unused")
				}
				if s.Lifetime != "singleton" {
					notes = append(notes, s.Lifetime)
				}
				row(w, s.ID, s.Type, s.Source, strings.Join(append(notes, s.Tags...), ", "))
			}
		}}, nil
	})
}

// service describes one service. An unused one is planned first, to show what
// it would get.
func (c *console) service(id string) (autowire.ServiceInfo, error) {
	find := func(id string) (autowire.ServiceInfo, bool) {
		services := c.container.Services()
		i := slices.IndexFunc(services, func(s autowire.ServiceInfo) bool { return s.ID == id })
		if i < 0 {
			return autowire.ServiceInfo{}, false
		}
		return services[i], true
	}
	if s, ok := find(id); ok && s.Used {
		return s, nil
	}
	before := c.container.Services()
	n, err := c.plan.RequireID(id, "")
	if err != nil {
		return autowire.ServiceInfo{}, err
	}
	s, ok := find(c.plan.IDOf(n.Service()))
	if !ok {
		return s, fmt.Errorf("%s has no id of its own: see the list", id)
	}
	s.Used = slices.ContainsFunc(before, func(other autowire.ServiceInfo) bool { return other.ID == s.ID && other.Used })
	return s, nil
}

func writeService(w io.Writer, s autowire.ServiceInfo) {
	field(w, "Service", s.ID)
	field(w, "Also", s.Aliases...)
	field(w, "Type", s.Type)
	field(w, "Source", s.Source+" ("+s.Origin+")")
	field(w, "Bundle", s.Bundle)
	field(w, "Lifetime", s.Lifetime)
	field(w, "Tags", s.Tags...)
	field(w, "Needed by", s.NeededBy...)
	if !s.Used {
		field(w, "Needed by", "nothing: it is neither checked nor built")
	}
	if len(s.Needs) > 0 {
		fmt.Fprintln(w)
		row(w, "NEEDS", "GETS", "WHY")
	}
	for _, need := range s.Needs {
		gets := cmp.Or(need.Service, need.Value)
		if need.Lazy {
			gets += " (lazily)"
		}
		row(w, strings.TrimSpace(need.Name+" "+need.Type), gets, need.Reason)
	}
}
