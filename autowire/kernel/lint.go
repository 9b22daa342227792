package kernel

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/internal/problem"
)

// findings is what can be said of an application without building it.
type findings struct {
	problems problem.List
	warnings problem.List // they do not stop the boot, or may not
}

func (k *kernel) findings() findings {
	k.check(false)
	p := &k.plan
	all, warnings := p.problems, k.unloaded(p.routes)
	if p.certain() {
		all = slices.Concat(all, p.doubts)
	} else {
		for _, doubt := range p.doubts {
			warnings = append(warnings, doubt.With("unless a value resolver claims the argument, which only the boot can tell"))
		}
	}
	for _, warning := range p.router.Warnings() {
		var found problem.List
		found.Merge(warning)
		warnings = append(warnings, found.Masked(k.container.Mask)...)
	}
	problems, unset := splitUnset(all)
	return findings{problems, slices.Concat(warnings, unset).Sorted()}
}

// finding is a problem in JSON.
type finding struct {
	File    string   `json:"file,omitempty"`
	Line    int      `json:"line,omitempty"`
	Message string   `json:"message"`
	Details []string `json:"details,omitempty"`
}

func findingsOf(problems problem.List) []finding {
	list := []finding{}
	for _, p := range problems {
		list = append(list, finding{problem.Pos{File: p.Pos.File}.String(), p.Pos.Line, p.Message, p.Details})
	}
	return list
}

func (c *console) lintCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "lint", Short: "Check services, routes and actions", Args: cobra.NoArgs,
		Long: "Check services, routes and actions as the boot does. Environment variables that are not set are only warnings.",
	}
	format := formatFlag(cmd, "text", "json")
	cmd.RunE = run(func(cmd *cobra.Command, _ []string) error {
		found := c.findings()
		report := view{
			data: map[string][]finding{"problems": findingsOf(found.problems), "warnings": findingsOf(found.warnings)},
			text: func(w io.Writer) {
				for _, warning := range found.warnings {
					fmt.Fprintf(w, "warning: %v\n\n", warning)
				}
				if len(found.problems) == 0 {
					used := slices.DeleteFunc(c.container.Services(), unused)
					fmt.Fprintf(w, "no problems in %s and %s (environment %s)\n",
						problem.Count(len(used), "service"), problem.Count(len(c.plan.routes), "route"), c.container.Environment())
				}
			},
		}
		switch err := report.write(cmd.OutOrStdout(), format.value); {
		case err != nil:
			return err
		case format.value == "json" && len(found.problems) > 0:
			return errReported
		}
		return found.problems.Err()
	})
	return cmd
}
