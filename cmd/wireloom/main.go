// Wireloom is the developer's tool of the Wireloom toolkit.
//
// Usage:
//
//	wireloom new [-bundle] [-module PATH] [-replace SOURCE] DIR
//	wireloom dev [-addr HOST:PORT]
//	wireloom generate [FLAGS] PACKAGES
//	wireloom routes COMMAND [OPTIONS] FILE
//
// It exits with 0 on success, 1 after reporting problems, and 2 for a wrong
// command line.
package main

import (
	"fmt"
	"io"
	"os"

	"github.com/wireloom/wireloom/internal/problem"
)

type command struct {
	name, summary string
	run           func(args []string, stdin io.Reader, stdout, stderr io.Writer) int
}

func commands() []command {
	return []command{
		{"new", "start an application or a bundle", runNew},
		{"dev", "serve the application, again after each save", runDev},
		{"generate", "write the catalog of a module's constructors", runGenerate},
		{"routes", "list, match or lint a route file", runRoutes},
	}
}

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		printUsage(stderr)
		return 2
	}
	switch args[0] {
	case "help", "-h", "-help", "--help":
		if len(args) == 1 {
			printUsage(stdout)
			return 0
		}
		args = []string{args[1], "-h"}
	}
	var names []string
	for _, c := range commands() {
		if c.name == args[0] {
			return c.run(args[1:], stdin, stdout, stderr)
		}
		names = append(names, c.name)
	}
	fmt.Fprintln(stderr, problem.New(problem.Pos{}, "wireloom: unknown command %q", args[0]).
		With(problem.DidYouMean(args[0], names), "`wireloom help` lists the commands"))
	return 2
}

func printUsage(w io.Writer) {
	fmt.Fprint(w, "Usage: wireloom COMMAND [ARGUMENTS]\n\nCommands:\n")
	for _, c := range commands() {
		fmt.Fprintf(w, "  %-10s%s\n", c.name, c.summary)
	}
	fmt.Fprint(w, "\n`wireloom help COMMAND` describes one.\n")
}
