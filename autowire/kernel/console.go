package kernel

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel/internal/console"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
)

// Main runs the console on the program's arguments, and exits if it fails.
// Without a command it serves. The first SIGINT or SIGTERM cancels the
// command's context; a second ends the process. Where the settings set up the log,
// Main makes that logger slog's default.
func Main(opts ...autowire.Option) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	k := newKernel(opts)
	k.ownsProcess = true
	code := k.run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if code != 0 {
		os.Exit(code)
	}
}

// Run is [Main] for tests and for programs that handle signals themselves. It
// returns the exit code: 0, 1 for a failure, or 2 for a wrong command line.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, opts ...autowire.Option) int {
	return newKernel(opts).run(ctx, args, stdout, stderr)
}

func (k *kernel) run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	k.stderr = stderr
	k.container.OnCloseRequest(stop)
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
	// method ExitCode() int sets the exit code, which is otherwise 1. After a
	// signal, the error of ctx is a clean stop.
	Run(ctx context.Context, args []string, out io.Writer) error
}

// Lint implements [console.Application].
func (k *kernel) Lint() lint.Report {
	k.findParts()
	return k.subject().Report()
}

// CountsArguments implements [console.Application].
func (k *kernel) CountsArguments() bool { return k.settings.CountArguments }
