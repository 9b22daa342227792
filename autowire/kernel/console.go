package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/problem"
)

// Main runs the console on the program's arguments, and exits if it fails.
// Without a command it serves. The first SIGINT or SIGTERM cancels the
// command's context; a second ends the process.
func Main(opts ...autowire.Option) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	code := Run(ctx, os.Args[1:], os.Stdout, os.Stderr, opts...)
	if stop(); code != 0 {
		os.Exit(code)
	}
}

// Run is [Main] for tests and for programs that handle signals themselves. It
// returns the exit code: 0, 1 for a failure, or 2 for a wrong command line.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, opts ...autowire.Option) int {
	c := &console{kernel: newKernel(opts)}
	root := c.root()
	root.SetArgs(append([]string{}, args...)) // nil would mean os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)

	code := 0
	if failed, ok := errors.AsType[failure](err); ok {
		code = failed.exitCode()
	} else if err != nil {
		code, err = 2, fmt.Errorf("%s\nrun '%s --help' for usage", strings.TrimSpace(err.Error()), cmd.CommandPath())
		err = errors.Join(err, c.unlisted.Err())
	}
	if closeErr := c.container.Close(context.WithoutCancel(ctx)); closeErr != nil {
		code, err = max(code, 1), errors.Join(err, closeErr)
	}
	if err != nil && !errors.Is(err, errReported) {
		fmt.Fprintln(stderr, err)
	}
	return code
}

// failure is an error of a command, as opposed to one of its command line.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func (f failure) exitCode() int {
	var coded interface{ ExitCode() int }
	if errors.As(f.error, &coded) && coded.ExitCode() > 0 {
		return coded.ExitCode()
	}
	return 1
}

// errReported fails a command whose output has said why.
var errReported = errors.New("see the output")

func run(body func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := body(cmd, args); err != nil {
			return failure{err}
		}
		return nil
	}
}

type console struct {
	*kernel
	unlisted problem.List // why some commands are missing
}

const applicationGroup, debugGroup = "application", "debug"

func (c *console) root() *cobra.Command {
	root := c.serveCommand()
	root.Use, root.Args, root.GroupID = filepath.Base(os.Args[0]), nil, ""
	root.Short = "Serves HTTP when no command is given. APP_ENV sets the environment, which is otherwise prod."
	root.SilenceErrors, root.SilenceUsage = true, true
	root.AddGroup(&cobra.Group{ID: applicationGroup, Title: "Application:"}, &cobra.Group{ID: debugGroup, Title: "Checking and debugging (these build no service):"})
	root.AddCommand(c.builtins()...)
	commands, problems := c.commands(false)
	c.unlisted = problems
	for _, command := range commands {
		root.AddCommand(command.cobra(c.kernel))
	}
	return root
}

func (c *console) builtins() []*cobra.Command {
	debug := []*cobra.Command{
		c.lintCommand(), c.containerCommand(), c.autowiringCommand(), c.configCommand(), c.graphCommand(),
		c.routerCommand(), c.matchCommand(), c.openAPICommand(),
	}
	for _, cmd := range debug {
		cmd.GroupID = debugGroup
	}
	return append(debug, c.serveCommand())
}

// format is the value of a --format flag.
type format struct {
	value   string
	choices []string
}

// formatFlag adds --format, whose default is the first choice.
func formatFlag(cmd *cobra.Command, choices ...string) *format {
	f := &format{choices[0], choices}
	cmd.Flags().Var(f, "format", "one of "+strings.Join(choices, ", "))
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // the flag is there
	return f
}

func (f *format) String() string { return f.value }
func (f *format) Type() string   { return "string" }

func (f *format) Set(value string) error {
	if !slices.Contains(f.choices, value) {
		return errors.New("it must be one of " + strings.Join(f.choices, ", "))
	}
	f.value = value
	return nil
}

// view is what a debug command has to show.
type view struct {
	data any             // for --format json
	text func(io.Writer) // tabs separate columns
}

// inspect completes a command that looks at the checked application. It shows
// what it can even when there are problems, which is when it is needed most.
func (c *console) inspect(cmd *cobra.Command, show func(args []string) (view, error)) *cobra.Command {
	if cmd.Flags().Lookup("format") == nil {
		formatFlag(cmd, "text", "json")
	}
	cmd.RunE = run(func(cmd *cobra.Command, args []string) error {
		found := c.findings()
		v, err := show(args)
		if v.text != nil {
			err = errors.Join(v.write(cmd.OutOrStdout(), cmd.Flag("format").Value.String()), err)
		}
		return errors.Join(err, found.problems.Err())
	})
	return cmd
}

func (v view) write(out io.Writer, format string) error {
	if format == "json" {
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(v.data)
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	v.text(table)
	err := table.Flush()
	for line := range strings.Lines(text.String()) {
		if err == nil {
			_, err = fmt.Fprintln(out, strings.TrimRight(line, " \n"))
		}
	}
	return err
}

// row writes one line of a table.
func row(w io.Writer, cells ...string) { fmt.Fprintln(w, strings.Join(cells, "\t")) }

// field writes a labelled line for each value that is not empty.
func field(w io.Writer, label string, values ...string) {
	for _, value := range values {
		if value != "" {
			row(w, label, value)
			label = ""
		}
	}
}

// completeWith completes a command's one argument.
func (c *console) completeWith(words func() []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		c.check(false)
		return words(), cobra.ShellCompDirectiveNoFileComp
	}
}
