package console

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/internal/problem"
)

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
		found := c.report()
		report := view{
			data: map[string][]finding{"problems": findingsOf(found.Problems), "warnings": findingsOf(found.Warnings)},
			text: func(w io.Writer) {
				for _, warning := range found.Warnings {
					fmt.Fprintf(w, "warning: %v\n\n", warning)
				}
				if len(found.Problems) == 0 {
					used := slices.DeleteFunc(c.container.Services(), unused)
					fmt.Fprintf(w, "no problems in %s and %s (environment %s)\n",
						problem.Count(len(used), "service"), problem.Count(len(found.Routes), "route"), c.container.Environment())
				}
			},
		}
		switch err := report.write(cmd.OutOrStdout(), format.value); {
		case err != nil:
			return err
		case format.value == "json" && len(found.Problems) > 0:
			return errReported
		}
		return found.Problems.Err()
	})
	return cmd
}
