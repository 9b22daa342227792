package console

import (
	"fmt"

	"github.com/spf13/cobra"
)

func (c *console) openAPICommand() *cobra.Command {
	cmd := &cobra.Command{Use: "openapi", Short: "Print an OpenAPI 3.1 description of the routes", Args: cobra.NoArgs}
	title := cmd.Flags().String("title", "", "the API's `TITLE` (default: that of [kernel.openapi], or the program's name)")
	version := cmd.Flags().String("api-version", "", "the API's `VERSION` (default: that of [kernel.openapi], or 0.0.0)")
	formatFlag(cmd, "json")
	cmd.RunE = run(func(cmd *cobra.Command, _ []string) error {
		if err := c.report().Problems.Err(); err != nil {
			return err
		}
		warn := func(warning string) { fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning) }
		document, err := c.app.OpenAPI(cmd.Context(), *title, *version, warn)
		if err == nil {
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n", document)
		}
		return err
	})
	return cmd
}
