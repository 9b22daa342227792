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
	Name    string   `json:"name,omitempty"`
	Subject string   `json:"subject,omitempty"`
}

func findingsOf(problems problem.List) []finding {
	list := []finding{}
	for _, p := range problems {
		list = append(list, finding{problem.Pos{File: p.Pos.File}.String(), p.Pos.Line, p.Message, p.Details, p.Name, p.Subject})
	}
	return list
}

func (c *console) lintCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "lint", Short: "Check services, routes and actions", Args: cobra.NoArgs,
		Long: "Check services, routes and actions as the boot does, and warn of what boots but cannot be meant.",
	}
	format := formatFlag(cmd, "text", "json")
	strict := cmd.Flags().Bool("strict", false, "exit with 1 on a warning")
	cmd.RunE = run(func(cmd *cobra.Command, _ []string) error {
		found := c.report()
		warnings := found.Warnings()
		report := view{
			data: map[string][]finding{"problems": findingsOf(found.Problems), "warnings": findingsOf(warnings)},
			text: func(w io.Writer) { c.writeReport(w, warnings) },
		}
		switch err := report.write(cmd.OutOrStdout(), format.value); {
		case err != nil:
			return err
		case len(found.Problems) > 0 && format.value == "text":
			return found.Problems.Err()
		case len(found.Problems) > 0, *strict && len(warnings) > 0:
			return errReported
		}
		return nil
	})
	return cmd
}

func (c *console) writeReport(w io.Writer, warnings problem.List) {
	for _, warning := range warnings {
		fmt.Fprintf(w, "warning: %v\n", warning)
		if warning.Subject == "" {
			fmt.Fprintf(w, "    (%s)\n\n", warning.Name)
		} else {
			fmt.Fprintf(w, "    if it is meant, add under [kernel.silence]: %q = [%q]\n\n", warning.Subject, warning.Name)
		}
	}
	found := c.report()
	if len(found.Problems) > 0 {
		return
	}
	used := slices.DeleteFunc(c.container.Services(), unused)
	fmt.Fprintf(w, "no problems in %s and %s (environment %s)",
		problem.Count(len(used), "service"), problem.Count(len(found.Routes), "route"), c.container.Environment())
	if len(warnings) > 0 {
		fmt.Fprintf(w, ", but %s", problem.Count(len(warnings), "warning"))
	}
	fmt.Fprintln(w)
}
