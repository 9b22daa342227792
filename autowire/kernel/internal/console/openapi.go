package console

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi"
)

func (c *console) openAPICommand() *cobra.Command {
	cmd := &cobra.Command{Use: "openapi", Short: "Print an OpenAPI 3.1 description of the routes", Args: cobra.NoArgs}
	title := cmd.Flags().String("title", filepath.Base(os.Args[0]), "the API's `TITLE`")
	version := cmd.Flags().String("api-version", "0.0.0", "the API's `VERSION`")
	formatFlag(cmd, "json")
	cmd.RunE = run(func(cmd *cobra.Command, _ []string) error {
		if err := c.report().Problems.Err(); err != nil {
			return err
		}
		info := c.app.APIInfo()
		info.Title, info.Version, info.Mask = *title, *version, c.container.Mask
		info.Warn = func(warning string) { fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning) }
		document, err := openapi.Document(info, c.report().Router)
		if err == nil {
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n", document)
		}
		return err
	})
	return cmd
}
