package console

import (
	"fmt"
	"net"

	"github.com/spf13/cobra"
)

func (c *console) serveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "serve", Short: "Serve HTTP until SIGINT or SIGTERM", Args: cobra.NoArgs, GroupID: applicationGroup}
	addr := cmd.Flags().String("addr", "127.0.0.1:8080", "the `HOST:PORT` to listen on")
	noWorkers := cmd.Flags().Bool("no-workers", false, "leave the workers to other processes")
	cmd.RunE = run(func(cmd *cobra.Command, _ []string) error {
		if _, _, err := net.SplitHostPort(*addr); err != nil {
			return fmt.Errorf("--addr must have the form HOST:PORT, as in 127.0.0.1:8080: %w", err)
		}
		return c.app.Serve(cmd.Context(), *addr, !*noWorkers)
	})
	return cmd
}

func (c *console) workCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "work [WORKER...]", Short: "Run the workers without the server", GroupID: applicationGroup}
	cmd.ValidArgsFunction = func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
		c.report()
		return c.app.WorkerNames(), cobra.ShellCompDirectiveNoFileComp
	}
	cmd.RunE = run(func(cmd *cobra.Command, names []string) error { return c.app.Work(cmd.Context(), names) })
	return cmd
}
