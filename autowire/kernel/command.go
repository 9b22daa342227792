package kernel

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"reflect"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/registry"
)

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

type flagged interface{ Flags(*flag.FlagSet) }

// command is a Command that has not been built.
type command struct {
	entry                registry.Entry
	name, usage, summary string
	flags                *flag.FlagSet // as a blank value declares them
}

// commands finds the application's commands. To check makes them roots.
func (k *kernel) commands(check bool) ([]command, problem.List) {
	var found []command
	var problems problem.List
	taken := map[string]string{"help": "the console", "completion": "the console"}
	for _, builtin := range (&console{}).builtins() {
		taken[builtin.Name()] = "the console"
	}
	for _, e := range implementers[Command](k) {
		c := command{entry: e}
		described := survives(func() { c.usage, c.summary = blank(e.Type).(Command).Describe() })
		c.name, _, _ = strings.Cut(c.usage, " ")
		switch other, clash := taken[c.name]; {
		case !described || c.name == "" || c.name[0] == '-':
			problems.Add(e.Pos, "%s is a command, but its zero value does not tell its name", e.ID).
				With("return a concrete type from the constructor, and constant text from Describe")
		case !c.declareFlags():
			problems.Add(methodPos(e, "Flags"), "Flags of %s panics on a zero value", e.ID).
				With("it is called before the command is built: use constant defaults, and read dependencies in Run")
		case clash:
			problems.Add(e.Pos, "%s is the command %q, which %s has too", e.ID, c.name, other).With("rename it")
		default:
			taken[c.name], found = e.ID, append(found, c)
			if check && c.require().Scoped {
				problems.Add(e.Pos, "the command %q needs a service that belongs to one request", c.name)
			}
		}
	}
	return found, problems
}

func (c *command) declareFlags() bool {
	c.flags = flag.NewFlagSet(c.name, flag.ContinueOnError)
	f, ok := blank(c.entry.Type).(flagged)
	return !ok || survives(func() { f.Flags(c.flags) })
}

func (c command) require() registry.Handle {
	return c.entry.Require(reflect.TypeFor[Command](), registry.CommandReason+strconv.Quote(c.name))
}

// cobra lists the command. Its flags are declared on a blank value, so that
// usage errors and help need no constructor, and are copied once it is built.
func (c command) cobra(k *kernel) *cobra.Command {
	declared := c.flags
	given := map[string][]string{}
	declared.VisitAll(func(f *flag.Flag) {
		f.Value = &recordedFlag{f.Value, func(v string) { given[f.Name] = append(given[f.Name], v) }}
	})
	cmd := &cobra.Command{Use: c.usage, Short: c.summary, GroupID: applicationGroup}
	if cmd.Flags().AddGoFlagSet(declared); declared.Lookup("h") != nil && declared.Lookup("help") == nil {
		cmd.Flags().Bool("help", false, "help for "+c.name) // cobra's own would claim -h
	}
	cmd.RunE = run(func(cmd *cobra.Command, args []string) error {
		return c.run(cmd.Context(), k, given, args, cmd.OutOrStdout())
	})
	return cmd
}

// recordedFlag notes each value that a flag is given.
type recordedFlag struct {
	flag.Value
	record func(string)
}

func (f *recordedFlag) Set(value string) error {
	f.record(value)
	return f.Value.Set(value)
}

func (f *recordedFlag) IsBoolFlag() bool {
	b, ok := f.Value.(interface{ IsBoolFlag() bool })
	return ok && b.IsBoolFlag()
}

// Type names the flag's value in the help.
func (f *recordedFlag) Type() string {
	if name, _ := flag.UnquoteUsage(&flag.Flag{Value: f.Value}); name != "" {
		return name
	}
	return "bool"
}

func (c command) run(ctx context.Context, k *kernel, given map[string][]string, args []string, out io.Writer) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // so that the services are closed
			err = errors.New(k.container.Mask(fmt.Sprintf("%s: panic: %v\n%s", c.name, cause, debug.Stack())))
		}
	}()
	h := c.require()
	// Variables that only other services need may be unset.
	eventProblems := k.events.check()
	problems, _ := splitUnset(append(k.host.Problems(false), eventProblems...))
	if problems.Merge(h.Err()); len(problems) > 0 {
		return problems.Err()
	}
	built, err := h.Get(ctx, nil)
	if err == nil {
		err = k.events.prepareDispatched()
	}
	if err != nil {
		return err
	}
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	if f, ok := built.(flagged); ok {
		f.Flags(flags)
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		for _, value := range given[name] {
			err = errors.Join(err, flags.Set(name, value))
		}
	}
	if err != nil {
		return err
	}
	startCtx, cancel := context.WithTimeout(ctx, k.settings.StartTimeout)
	defer cancel()
	if err := k.host.StartBuilt(startCtx); err != nil {
		return err
	}
	if err := built.(Command).Run(ctx, args, out); err != nil {
		return problem.New(problem.Pos{}, "%s: %s", c.name, k.container.Mask(err.Error())).Because(err)
	}
	return nil
}

// splitUnset separates missing environment variables from mistakes in the wiring.
func splitUnset(all problem.List) (problems, unset problem.List) {
	for _, p := range all.Sorted() {
		if p.Unset {
			unset = append(unset, p)
		} else {
			problems = append(problems, p)
		}
	}
	return problems, unset
}
