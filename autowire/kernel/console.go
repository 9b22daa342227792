package kernel

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"reflect"
	"strconv"
	"syscall"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/console"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi"
	"github.com/wireloom/wireloom/autowire/kernel/internal/server"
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
	k := newKernel(opts)
	return console.Run(ctx, args, stdout, stderr, k, k.container)
}

// A Command is a service that the console can run. Only the command that is
// run is built, with what it needs; the hooks of those services run around it.
//
// A command with flags also has the method Flags(*flag.FlagSet), which binds
// them to its fields.
type Command interface {
	// Describe returns the command's name followed by its arguments, such as
	// "user:create EMAIL", and a one-line summary. So that help builds
	// nothing, it is called on a zero value, and so is Flags for the help.
	Describe() (usage, summary string)
	// Run gets the arguments that are left after the flags. An error with a
	// method ExitCode() int sets the exit code, which is otherwise 1.
	Run(ctx context.Context, args []string, out io.Writer) error
}

// Lint implements [console.Application].
func (k *kernel) Lint() lint.Report {
	k.findParts()
	return k.subject(false).Report()
}

// APIInfo implements [console.Application].
func (k *kernel) APIInfo() openapi.Info {
	return openapi.Info{BaseURL: k.settings.BaseURL, OwnErrors: k.parts.renderer != nil}
}

// Serve implements [console.Application].
func (k *kernel) Serve(ctx context.Context, addr string) error {
	app, err := k.boot(ctx)
	if err != nil {
		return err
	}
	listener, err := server.Listen(ctx, addr)
	if err != nil {
		return fmt.Errorf("%w\n    choose another address with --addr", err)
	}
	k.logger.Info("listening on http://"+listener.Addr().String(), "environment", k.plan.Env.Name, "routes", len(k.parts.routes))
	return server.Serve(ctx, listener, app, k.settings.Timeouts, k.logger)
}

// Build implements [console.Application].
func (k *kernel) Build(ctx context.Context, c console.Command) (console.Runner, error) {
	n := k.requireCommand(c)
	eventProblems := k.events.check()
	// Variables that only other services need may be unset.
	problems, _ := append(k.plan.Problems(), eventProblems...).SplitUnset()
	problems.Merge(k.plan.Err(n))
	if len(problems) > 0 {
		return nil, problems.Err()
	}
	built, err := k.container.Instance(ctx, n, nil)
	if err != nil {
		return nil, err
	}
	return built.(Command), k.events.prepareDispatched()
}

// Start implements [console.Application].
func (k *kernel) Start(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, k.settings.StartTimeout)
	defer cancel()
	return k.container.StartBuilt(ctx)
}

func (k *kernel) requireCommand(c console.Command) *plan.Node {
	return k.plan.Require(c.Def, reflect.TypeFor[Command](), plan.CommandReason+strconv.Quote(c.Name))
}
