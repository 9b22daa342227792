package kernel

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi"
)

func (c *console) openAPICommand() *cobra.Command {
	cmd := &cobra.Command{Use: "openapi", Short: "Print an OpenAPI 3.1 description of the routes", Args: cobra.NoArgs}
	var info openapi.Info
	cmd.Flags().StringVar(&info.Title, "title", filepath.Base(os.Args[0]), "the API's `TITLE`")
	cmd.Flags().StringVar(&info.Version, "api-version", "0.0.0", "the API's `VERSION`")
	formatFlag(cmd, "json")
	cmd.RunE = run(func(cmd *cobra.Command, _ []string) error {
		if err := c.findings().problems.Err(); err != nil {
			return err
		}
		info.BaseURL, info.OwnErrors = c.settings.BaseURL, c.plan.renderer != nil
		info.Mask = c.container.Mask
		info.Warn = func(warning string) { fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning) }
		document, err := openapi.Document(info, c.plan.router)
		if err == nil {
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n", document)
		}
		return err
	})
	return cmd
}
