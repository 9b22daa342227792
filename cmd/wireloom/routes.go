package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/routeinfo"
)

const routesUsage = `Usage: wireloom routes list  [-json] [OPTIONS] FILE
       wireloom routes match [-json] [-header "NAME: VALUE"]... [-partial] [OPTIONS] FILE
       wireloom routes lint  [-strict] [OPTIONS] FILE

list   prints the routes in the order in which they are tried.
match  reads "METHOD URL" lines from standard input, and answers each with a line.
lint   reports problems, and warns of what cannot be meant. With -strict, a
       warning fails too.

Options:
  -env NAME          the environment whose when@ tables count (default: APP_ENV, or prod)
  -param NAME=VALUE  the value of a parameter; may be repeated

These commands read files and run no application. They do not check controllers,
take every condition to be true, and leave out what only an application knows:
bundles' routes, directives, custom loaders, and parameters without a -param.
They say what they leave out, and match then answers only with -partial. The
application's own debug:router, router:match and lint know everything.
`

// routesCommand is one run of "wireloom routes".
type routesCommand struct {
	file, environment     string
	params                map[string]string
	header                http.Header
	json, partial, strict bool
	stdin                 io.Reader
	stdout, stderr        io.Writer
}

func runRoutes(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := &routesCommand{params: map[string]string{}, header: http.Header{}, stdin: stdin, stdout: stdout, stderr: stderr}
	run, err := c.parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, routesUsage)
		return 0
	case err != nil:
		fmt.Fprintf(stderr, "wireloom routes: %v\n\n%s", err, routesUsage)
		return 2
	}
	if err := run(c.load()); err != nil {
		fmt.Fprintln(stderr, err)
		return 1
	}
	return 0
}

func (c *routesCommand) parse(args []string) (run func(routeFile) error, err error) {
	if len(args) == 0 {
		return nil, errors.New("choose list, match or lint")
	}
	flags := flag.NewFlagSet("wireloom routes", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&c.environment, "env", "", "")
	flags.Func("param", "", pairFlag("=", func(name, value string) { c.params[name] = value }))
	switch args[0] {
	case "list":
		run = c.list
		flags.BoolVar(&c.json, "json", false, "")
	case "match":
		run = c.match
		flags.BoolVar(&c.json, "json", false, "")
		flags.BoolVar(&c.partial, "partial", false, "")
		flags.Func("header", "", pairFlag(":", func(name, value string) { c.header.Add(name, strings.TrimSpace(value)) }))
	case "lint":
		run = c.lint
		flags.BoolVar(&c.strict, "strict", false, "")
	case "-h", "-help", "--help":
		return nil, flag.ErrHelp
	default:
		return nil, problem.New(problem.Pos{}, "unknown command %q", args[0]).With(problem.DidYouMean(args[0], []string{"list", "match", "lint"}))
	}
	var files []string
	for err = flags.Parse(args[1:]); err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) {
		files = append(files, flags.Arg(0))
	}
	if err == nil && len(files) != 1 {
		return nil, errors.New("name one route file")
	}
	c.file = cmp.Or(files...)
	return run, err
}

func pairFlag(separator string, set func(name, value string)) func(string) error {
	return func(text string) error {
		name, value, ok := strings.Cut(text, separator)
		if !ok || name == "" {
			return errors.New("write NAME" + separator + "VALUE")
		}
		set(name, value)
		return nil
	}
}

func (c *routesCommand) printJSON(v any) error {
	encoder := json.NewEncoder(c.stdout)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}

func (c *routesCommand) list(f routeFile) error {
	if len(f.problems) > 0 {
		return f.problems.Err()
	}
	c.printNotes(f)
	table := tabwriter.NewWriter(c.stdout, 0, 0, 2, ' ', 0)
	if !c.json {
		fmt.Fprintln(table, "NAME\tMETHODS\tPATH\tCONTROLLER\tSOURCE")
	}
	for _, r := range f.router.Routes() {
		info := routeinfo.Of(r)
		if c.json {
			if err := c.printJSON(info); err != nil {
				return fmt.Errorf("%s: %w", &r, err)
			}
			continue
		}
		address := r.Host + r.Path
		if len(r.Schemes) > 0 {
			address = strings.Join(r.Schemes, "|") + "://" + cmp.Or(r.Host, "*") + r.Path
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", printable(r.Name), cmp.Or(strings.Join(r.Methods, "|"), "ANY"),
			printable(address), printable(info.Target()), info.Source)
	}
	return table.Flush()
}

// printable quotes text that would break a line or drive the terminal.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r >= 0x7f && r < 0xa0 }) {
		return fmt.Sprintf("%q", text)
	}
	return text
}

func (c *routesCommand) printNotes(f routeFile) {
	for _, note := range slices.Concat(f.notes, f.leftOut.Sorted()) {
		fmt.Fprintf(c.stderr, "note: %v\n", note)
	}
}

func (c *routesCommand) lint(f routeFile) error {
	c.printNotes(f)
	warnings := f.router.Warnings()
	for _, warning := range warnings {
		fmt.Fprintf(c.stdout, "warning: %v\n\n", warning)
	}
	if len(f.problems) > 0 {
		return f.problems.Err()
	}
	summary := problem.Count(len(f.router.Routes()), "route") + " checked"
	if len(warnings) > 0 {
		summary += ", " + problem.Count(len(warnings), "warning")
	}
	if c.strict && len(warnings) > 0 {
		return errors.New(summary)
	}
	_, err := fmt.Fprintln(c.stdout, summary)
	return err
}
