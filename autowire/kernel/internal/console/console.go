// Package console is an application's command line. Arguments and a planned
// [Application] come in; text or JSON and an exit code go out.
//
// Read console.go first. Each built-in command is in the file of its name.
package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/internal/build"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/internal/problem"
)

// Application is what the kernel does for the console.
type Application interface {
	// Lint checks everything, and builds nothing. It is called once.
	Lint() lint.Report
	// Serve boots, and serves until ctx ends.
	Serve(ctx context.Context, addr string, withWorkers bool) error
	// Work runs the named workers, or all, until they or ctx end.
	Work(ctx context.Context, names []string) error
	// WorkerNames lists the workers, after Lint.
	WorkerNames() []string
	// RunCommand builds one command and calls configure, and with its services
	// started, run.
	RunCommand(ctx context.Context, c Command, configure func(Runner) error, run func(context.Context, Runner) error) error
	// CountsArguments says whether a command's usage binds its command line.
	CountsArguments() bool
	// OpenAPI returns the document, after Lint. A title or a version that is not
	// empty takes the place of the configured one.
	OpenAPI(ctx context.Context, title, version string, warn func(string)) ([]byte, error)
	// Close closes what has been built.
	Close(ctx context.Context) error
}

type console struct {
	app       Application
	container *autowire.Container
	plan      *plan.Plan
	report    func() lint.Report
	unlisted  problem.List // why some commands are missing
}

// Run runs a command line, closes the container, and returns the exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, app Application, container *build.Container) int {
	c := &console{app: app, container: (*autowire.Container)(container), plan: container.Plan(), report: sync.OnceValue(app.Lint)}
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
	if closeErr := app.Close(context.WithoutCancel(ctx)); closeErr != nil {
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
		err := body(cmd, args)
		if _, usage := errors.AsType[usageError](err); err == nil || usage {
			return err
		}
		return failure{err}
	}
}

const applicationGroup, debugGroup = "application", "debug"

func (c *console) root() *cobra.Command {
	root := c.serveCommand()
	root.Use, root.Args, root.GroupID = filepath.Base(os.Args[0]), nil, ""
	root.Short = "Serves HTTP when no command is given. APP_ENV sets the environment, which is otherwise prod."
	root.SilenceErrors, root.SilenceUsage = true, true
	root.AddGroup(&cobra.Group{ID: applicationGroup, Title: "Application:"}, &cobra.Group{ID: debugGroup, Title: "Checking and debugging (these build no service):"})
	root.AddCommand(c.builtins()...)
	commands, problems := Commands(c.plan)
	c.unlisted = problems
	for _, yielding := range c.yieldingBuiltins() {
		if !slices.ContainsFunc(commands, func(own Command) bool { return own.Name == yielding.Name() }) {
			root.AddCommand(yielding)
		}
	}
	for _, command := range commands {
		root.AddCommand(c.applicationCommand(command))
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

// inspect completes a command that looks at the checked application. It shows
// what it can even when there are problems, which is when it is needed most.
func (c *console) inspect(cmd *cobra.Command, show func(args []string) (view, error)) *cobra.Command {
	if cmd.Flags().Lookup("format") == nil {
		formatFlag(cmd, "text", "json")
	}
	cmd.RunE = run(func(cmd *cobra.Command, args []string) error {
		found := c.report()
		v, err := show(args)
		if v.text != nil {
			err = errors.Join(v.write(cmd.OutOrStdout(), cmd.Flag("format").Value.String()), err)
		}
		return errors.Join(err, found.Problems.Err())
	})
	return cmd
}

// completeWith completes a command's one argument.
func (c *console) completeWith(words func() []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		c.report() // it plans the services
		return words(), cobra.ShellCompDirectiveNoFileComp
	}
}

// yieldingBuiltins give way to an application's command of the same name, which
// may be older than they are.
func (c *console) yieldingBuiltins() []*cobra.Command {
	debug := []*cobra.Command{c.middlewareCommand(), c.eventsCommand()}
	for _, cmd := range debug {
		cmd.GroupID = debugGroup
	}
	return append(debug, c.workCommand())
}
