package console

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
)

// Runner is kernel.Command.
type Runner interface {
	Describe() (usage, summary string)
	Run(ctx context.Context, args []string, out io.Writer) error
}

type flagged interface{ Flags(*flag.FlagSet) }

// A Command is one of the application's own, which has not been built.
type Command struct {
	Def            *definition.Definition
	Name           string
	usage, summary string
	flags          *flag.FlagSet // as a blank value declares them
}

// Commands finds the application's commands.
func Commands(p *plan.Plan) ([]Command, problem.List) {
	var found []Command
	var problems problem.List
	taken := map[string]string{"help": "the console", "completion": "the console"}
	for _, builtin := range (&console{}).builtins() {
		taken[builtin.Name()] = "the console"
	}
	for _, d := range p.Implementers(reflect.TypeFor[Runner]()) {
		c := Command{Def: d}
		c.describe()
		switch other, clash := taken[c.Name]; {
		case c.Name == "" || c.Name[0] == '-':
			problems.Add(d.Pos(), "%s is a command, but its zero value does not tell its name", d.Name()).
				With("return a concrete type from the constructor, and constant text from Describe")
		case c.declareFlags() != nil:
			problems.Add(d.MethodPos("Flags"), "Flags of %s panics on a zero value", d.Name()).
				With("it is called before the command is built: use constant defaults, and read dependencies in Run")
		case clash:
			problems.Add(d.Pos(), "%s is the command %q, which %s has too", d.Name(), c.Name, other).With("rename it")
		default:
			taken[c.Name], found = d.Name(), append(found, c)
		}
	}
	return found, problems
}

// describe leaves the name empty if a blank value panics.
func (c *Command) describe() {
	_ = problem.Guard(func() error {
		c.usage, c.summary = gotype.Blank(c.Def.Type).(Runner).Describe()
		return nil
	})
	c.Name, _, _ = strings.Cut(c.usage, " ")
}

func (c *Command) declareFlags() error {
	c.flags = flag.NewFlagSet(c.Name, flag.ContinueOnError)
	return problem.Guard(func() error {
		if f, ok := gotype.Blank(c.Def.Type).(flagged); ok {
			f.Flags(c.flags)
		}
		return nil
	})
}

// applicationCommand lists a command. Its flags are declared on a blank value, so
// that usage errors and help need no constructor, and are copied once it is built.
func (c *console) applicationCommand(command Command) *cobra.Command {
	declared := command.flags
	given := map[string][]string{}
	declared.VisitAll(func(f *flag.Flag) {
		f.Value = &recordedFlag{f.Value, func(v string) { given[f.Name] = append(given[f.Name], v) }}
	})
	cmd := &cobra.Command{Use: command.usage, Short: command.summary, GroupID: applicationGroup}
	cmd.Flags().AddGoFlagSet(declared)
	if declared.Lookup("h") != nil && declared.Lookup("help") == nil {
		cmd.Flags().Bool("help", false, "help for "+command.Name) // cobra's own would claim -h
	}
	cmd.RunE = run(func(cmd *cobra.Command, args []string) error {
		return c.runCommand(cmd.Context(), command, given, args, cmd.OutOrStdout())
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

func (c *console) runCommand(ctx context.Context, command Command, given map[string][]string, args []string, out io.Writer) (err error) {
	miscount := command.count(args)
	if miscount != nil && c.app.CountsArguments() {
		return miscount
	}
	defer func() {
		cause := recover() // so that the services are closed
		if bounds, ok := cause.(runtime.Error); ok && miscount != nil && strings.Contains(bounds.Error(), "out of range") {
			err = miscount
		} else if cause != nil {
			err = errors.New(c.container.Mask(fmt.Sprintf("%s: panic: %v\n%s", command.Name, cause, debug.Stack())))
		}
	}()
	configure := func(built Runner) error { return setFlags(built, given) }
	return c.app.RunCommand(ctx, command, configure, func(ctx context.Context, built Runner) error {
		if err := built.Run(ctx, args, out); err != nil {
			return problem.New(problem.Pos{}, "%s: %s", command.Name, c.container.Mask(err.Error())).Because(err)
		}
		return nil
	})
}

func setFlags(built Runner, given map[string][]string) error {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	if f, ok := built.(flagged); ok {
		f.Flags(flags)
	}
	var err error
	for _, name := range slices.Sorted(maps.Keys(given)) {
		for _, value := range given[name] {
			err = errors.Join(err, flags.Set(name, value))
		}
	}
	return err
}
