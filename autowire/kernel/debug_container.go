package kernel

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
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
	h, err := c.host.ByID(id, "")
	if err != nil {
		return autowire.ServiceInfo{}, err
	}
	s, ok := find(h.ID)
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
	if field(w, "Needed by", s.NeededBy...); !s.Used {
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

func (c *console) autowiringCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "debug:autowiring [WORD]", Short: "List the types that a constructor can ask for", Args: cobra.MaximumNArgs(1)}
	return c.inspect(cmd, func(args []string) (view, error) {
		word := strings.ToLower(strings.Join(args, ""))
		choices := slices.DeleteFunc(append([]registry.Choice{}, c.host.Choices()...), func(choice registry.Choice) bool {
			return !strings.Contains(strings.ToLower(choice.Type), word)
		})
		if len(choices) == 0 {
			return view{}, fmt.Errorf("no type that can be autowired has %q in its name", word)
		}
		return view{choices, func(w io.Writer) {
			row(w, "TYPE", "GETS", "WHY", "OTHER CANDIDATES")
			for _, choice := range choices {
				row(w, choice.Type, cmp.Or(choice.Service, "-"), choice.Reason, strings.Join(choice.Candidates, ", "))
			}
		}}, nil
	})
}

func (c *console) sectionNames() []string {
	var names []string
	for _, s := range c.host.Settings() {
		names = append(names, s.Section)
	}
	return slices.Compact(names)
}

func (c *console) configCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "debug:config [SECTION]", Short: "Show the parameters and sections in force, and where each is set",
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: c.completeWith(c.sectionNames),
	}
	return c.inspect(cmd, func(args []string) (view, error) {
		settings := slices.DeleteFunc(c.host.Settings(), func(s registry.Setting) bool { return len(args) == 1 && s.Section != args[0] })
		if len(settings) == 0 {
			return view{}, problem.New(problem.Pos{}, "there is no section %q", args[0]).With("sections: " + strings.Join(c.sectionNames(), ", "))
		}
		return view{settings, func(w io.Writer) {
			for i, s := range settings {
				if i > 0 && settings[i-1].Section != s.Section {
					fmt.Fprintln(w)
				}
				if i == 0 || settings[i-1].Section != s.Section {
					row(w, "["+s.Section+"]")
				}
				row(w, s.Name+" = "+s.Value, "# "+cmp.Or(s.Source, "set by the kernel"))
			}
		}}, nil
	})
}
