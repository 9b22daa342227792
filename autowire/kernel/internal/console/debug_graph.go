package console

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire"
)

func (c *console) graphCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "debug:graph [ID]", Short: "Draw the services in use, or what one of them needs",
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: c.completeWith(c.serviceIDs),
	}
	format := formatFlag(cmd, "dot", "mermaid", "json")
	return c.inspect(cmd, func(args []string) (view, error) {
		var root autowire.ServiceInfo
		if len(args) == 1 {
			var err error
			if root, err = c.service(args[0]); err != nil {
				return view{}, err
			}
		}
		services := slices.DeleteFunc(c.container.Services(), unused)
		if len(args) == 1 {
			services = neededBy(root.ID, services)
		}
		return view{services, func(w io.Writer) {
			if format.value == "mermaid" {
				writeMermaid(w, services)
			} else {
				writeDOT(w, services)
			}
		}}, nil
	})
}

// neededBy returns the root and all that it needs.
func neededBy(root string, services []autowire.ServiceInfo) []autowire.ServiceInfo {
	needs := map[string][]autowire.Dependency{}
	for _, s := range services {
		needs[s.ID] = s.Needs
	}
	reached := map[string]bool{root: true}
	for queue := []string{root}; len(queue) > 0; queue = queue[1:] {
		for _, need := range needs[queue[0]] {
			if !reached[need.Service] {
				reached[need.Service], queue = true, append(queue, need.Service)
			}
		}
	}
	return slices.DeleteFunc(services, func(s autowire.ServiceInfo) bool { return !reached[s.ID] })
}

// draw numbers the services, so that no id has to be a name in the picture's language.
func draw(services []autowire.ServiceInfo, node func(i int, id string), edge func(from, to int, lazy bool)) {
	number := map[string]int{}
	for i, s := range services {
		number[s.ID] = i
		node(i, s.ID)
	}
	for i, s := range services {
		for _, need := range s.Needs {
			if need.Service != "" {
				edge(i, number[need.Service], need.Lazy)
			}
		}
	}
}

func writeDOT(w io.Writer, services []autowire.ServiceInfo) {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", " ")
	fmt.Fprintln(w, "digraph services {\n  rankdir=LR\n  node [shape=box]")
	draw(services,
		func(i int, id string) { fmt.Fprintf(w, "  s%d [label=\"%s\"]\n", i, escape.Replace(id)) },
		func(from, to int, lazy bool) {
			style := ""
			if lazy {
				style = " [style=dashed]"
			}
			fmt.Fprintf(w, "  s%d -> s%d%s\n", from, to, style)
		})
	fmt.Fprintln(w, "}")
}

func writeMermaid(w io.Writer, services []autowire.ServiceInfo) {
	escape := strings.NewReplacer("#", "#35;", `"`, "#34;", "<", "#60;", ">", "#62;", "&", "#38;", "`", "#96;", "*", "#42;", "\n", " ")
	fmt.Fprintln(w, "flowchart LR")
	draw(services,
		func(i int, id string) { fmt.Fprintf(w, "  s%d[\"%s\"]\n", i, escape.Replace(id)) },
		func(from, to int, lazy bool) {
			arrow := "-->"
			if lazy {
				arrow = "-.->"
			}
			fmt.Fprintf(w, "  s%d %s s%d\n", from, arrow, to)
		})
}
