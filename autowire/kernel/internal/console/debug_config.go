package console

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire/internal/load"
	"github.com/wireloom/wireloom/internal/problem"
)

func (c *console) sectionNames() []string {
	var names []string
	for _, s := range c.plan.Settings() {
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
		settings := slices.DeleteFunc(c.plan.Settings(), func(s load.Setting) bool { return len(args) == 1 && s.Section != args[0] })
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
