package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/scanner"
)

const generateUsage = `Usage: wireloom generate [FLAGS] PACKAGES

Writes wireloom_gen.go into the package in the current folder: a catalog of
the constructors in PACKAGES, such as ./internal/...

  -config DIR       record the methods only of the services that the files in
                    DIR name, or that carry a directive; may be repeated
  -prefix WORD      take the functions named WORD... as well as New...; may be
                    repeated
  -exclude PATTERN  leave these packages out; may be repeated
  -check            write nothing, and fail if the catalog is out of date
  -v                say what is taken, and what is passed over and why
`

func runGenerate(args []string, _ io.Reader, stdout, stderr io.Writer) int {
	var req scanner.Request
	flags := flag.NewFlagSet("wireloom generate", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	check, verbose := flags.Bool("check", false, ""), flags.Bool("v", false, "")
	for name, list := range map[string]*[]string{"exclude": &req.Exclude, "prefix": &req.Prefixes, "config": &req.Config} {
		flags.Func(name, "", func(value string) error {
			*list = append(*list, value)
			return nil
		})
	}
	err := flags.Parse(args)
	for ; err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) { // flags may follow packages
		req.Patterns = append(req.Patterns, flags.Arg(0))
	}
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(stdout, generateUsage)
		return 0
	}
	if err == nil && len(req.Patterns) == 0 {
		err = errors.New("name the packages to scan")
	}
	if err != nil {
		fmt.Fprintf(stderr, "wireloom generate: %v\n\n%s", err, generateUsage)
		return 2
	}
	if err := generate(req, *check, *verbose, stderr); err != nil {
		fmt.Fprintln(stderr, err)
		return 1
	}
	return 0
}

func generate(req scanner.Request, check, verbose bool, log io.Writer) (err error) {
	if req.Dir, err = os.Getwd(); err != nil {
		return err
	}
	file := filepath.Join(req.Dir, outline.CatalogFile)
	old, readErr := os.ReadFile(file)
	// An upgrade alone does not make a catalog stale.
	req.AsFormat1 = check && bytes.Contains(old, []byte("\tFormat: 1,"))
	result, err := scanner.Scan(req)
	if verbose {
		for _, note := range result.Notes {
			fmt.Fprintln(log, note)
		}
	}
	for _, warning := range result.Warnings {
		warning.Message = "warning: " + warning.Message
		fmt.Fprintln(log, warning)
	}
	if err != nil {
		return err
	}
	// Git may have checked the file out with Windows line endings.
	if bytes.Equal(bytes.ReplaceAll(old, []byte("\r\n"), []byte("\n")), result.Source) || req.AsFormat1 && scanner.SameEntries(old, result.Source) {
		return nil
	}
	if !check {
		return replaceFile(file, result.Source)
	}
	state := "stale"
	if errors.Is(readErr, fs.ErrNotExist) {
		state = "missing"
	}
	return problem.New(problem.Pos{File: file}, "the catalog is %s", state).
		With("run `go generate`, or this `wireloom generate` command without -check")
}

// replaceFile never leaves half a file for a build that runs meanwhile.
func replaceFile(file string, data []byte) error {
	temporary := filepath.Join(filepath.Dir(file), "."+filepath.Base(file)+"."+strconv.Itoa(os.Getpid()))
	err := os.WriteFile(temporary, data, 0o666)
	if err == nil {
		err = os.Rename(temporary, file)
	}
	if err != nil {
		_ = os.Remove(temporary) // it may never have been made
		return fmt.Errorf("cannot write %s: %w", filepath.Base(file), errors.Unwrap(err))
	}
	return nil
}
