package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/wireloom/wireloom/internal/problem"
)

const newUsage = `Usage: wireloom new [-bundle] [-module PATH] [-replace SOURCE] DIR

Writes a small application with tests into DIR, which must be new or empty.

  -bundle          write a bundle, with an application that tries it out
  -module PATH     the module's path; example.com/NAME for a DIR named NAME
  -replace SOURCE  take Wireloom from a checkout, as in ../wireloom, or from your
                   own repository, as in git.example.com/team/wireloom.git@main;
                   otherwise from where this tool came
`

// newRequest is the command line of `wireloom new`.
type newRequest struct {
	dir, module, replace string
	bundle               bool
}

func runNew(args []string, _ io.Reader, stdout, stderr io.Writer) int {
	req, err := parseNew(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(stdout, newUsage)
		return 0
	}
	if err != nil {
		fmt.Fprintf(stderr, "wireloom new: %v\n\n%s", err, newUsage)
		return 2
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := scaffold(ctx, req, stdout, stderr); err != nil {
		fmt.Fprintln(stderr, err)
		return 1
	}
	return 0
}

func parseNew(args []string) (req newRequest, err error) {
	flags := flag.NewFlagSet("wireloom new", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&req.bundle, "bundle", false, "")
	for name, into := range map[string]*string{"module": &req.module, "replace": &req.replace} {
		flags.Func(name, "", func(value string) error {
			switch {
			case value == "":
				return errors.New("it is empty")
			case *into != "" && *into != value:
				return fmt.Errorf("it is already %q", *into)
			}
			*into = value
			return nil
		})
	}
	var dirs []string
	for err = flags.Parse(args); err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) { // flags may follow DIR
		dirs = append(dirs, flags.Arg(0))
	}
	switch {
	case err != nil:
		return req, err
	case len(dirs) > 1:
		return req, fmt.Errorf("name one folder, not %q", dirs)
	case len(dirs) == 0 || dirs[0] == "":
		return req, errors.New("name the folder to write")
	}
	req.dir = dirs[0]
	return req, nil
}

// scaffold completes the module in a temporary folder, and only then copies it
// to where it belongs.
func scaffold(ctx context.Context, req newRequest, stdout, stderr io.Writer) error {
	dir, err := filepath.Abs(req.dir)
	if err != nil {
		return err
	}
	var problems problem.List
	problems.Merge(checkEmpty(req.dir))
	project, err := newProject(req, filepath.Base(dir))
	problems.Merge(err)
	lib, err := findLibrary(req.replace)
	if problems.Merge(err); len(problems) > 0 {
		return problems.Err()
	}
	fromModule, err := lib.pathFrom(dir)
	if err != nil {
		return err
	}
	stage, err := os.MkdirTemp("", "wireloom-new-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(stage)

	fmt.Fprintf(stderr, "Preparing %s with Wireloom %s\n", project.Module, lib)
	if err = project.write(stage); err == nil {
		err = completeModule(ctx, stage, project.Module, lib, stderr)
	}
	if err == nil && fromModule != "" {
		err = replaceLibrary(stage, fromModule)
	}
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	if err != nil {
		return fmt.Errorf("%w\nNothing was written to %s", err, req.dir)
	}
	if err := deliver(stage, req.dir); err != nil {
		return err
	}
	if fromModule != "" {
		fmt.Fprintf(stderr, "go.mod looks for Wireloom in %s, so whoever builds the module needs a clone there.\n", fromModule)
	}
	printNextSteps(ctx, stdout, req)
	return nil
}

func printNextSteps(ctx context.Context, w io.Writer, req newRequest) {
	what, serve := "an application", "go tool wireloom dev"
	if req.bundle {
		what, serve = "a bundle", "APP_ENV=dev go run ./example"
	}
	fmt.Fprintf(w, "Wrote %s. Its README.md goes on from here:\n\n", what)
	if dir := filepath.Clean(req.dir); dir != "." {
		if strings.HasPrefix(dir, "-") { // cd would take it for a flag
			dir = "./" + dir
		}
		fmt.Fprintf(w, "    cd %s\n", problem.ShellWord(dir))
	}
	if work, _ := runGo(ctx, req.dir, nil, "env", "GOWORK"); work != "" && work != "off" {
		fmt.Fprintf(w, "    go work use .    # the folder is inside the workspace %s\n", work)
	}
	fmt.Fprintf(w, "    go test ./...\n    %s\n", serve)
}
