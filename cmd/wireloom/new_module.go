package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/mod/modfile"

	"github.com/wireloom/wireloom/internal/problem"
)

// completeModule gives the sources in dir their go.mod, go.sum and catalog. The
// catalog comes from the module's own tool, which may differ from this one.
func completeModule(ctx context.Context, dir, modulePath string, lib library, log io.Writer) error {
	alone := []string{"GOWORK=off"}
	if err := writeRequirements(ctx, dir, modulePath, lib, alone); err != nil {
		return err
	}
	// Tidying also wants what the dependencies' own tests import, which a
	// machine without a network may lack although it can build everything.
	_, untidy := runGo(ctx, dir, alone, "mod", "tidy")
	for _, args := range [][]string{{"generate", "./..."}, {"list", "-deps", "-test", "./..."}} {
		if _, err := runGo(ctx, dir, alone, args...); err != nil {
			return err
		}
	}
	if untidy != nil {
		fmt.Fprintln(log, "warning: `go mod tidy` failed, so go.mod may list more than is needed. The module works; tidy it once modules can be downloaded.")
	}
	return nil
}

// writeRequirements starts from the library's own go.mod and go.sum, so the
// module gets the versions that Wireloom is tested with, and needs no look-up.
func writeRequirements(ctx context.Context, dir, modulePath string, lib library, env []string) error {
	source, sums := lib.checkout, ""
	if lib.version != "" {
		got, err := lib.download(ctx, dir, env)
		if err != nil {
			return err
		}
		source, lib.version = got.Dir, got.Version
		sums = fmt.Sprintf("%[1]s %[2]s %[3]s\n%[1]s %[2]s/go.mod %[4]s\n", got.Path, got.Version, got.Sum, got.GoModSum)
	}
	theirMod, err1 := os.ReadFile(filepath.Join(source, "go.mod"))
	theirSums, err2 := os.ReadFile(filepath.Join(source, "go.sum"))
	theirs, err3 := modfile.ParseLax(filepath.Join(source, "go.mod"), theirMod, nil)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return err
	}
	ours := new(modfile.File)
	err := ours.AddModuleStmt(modulePath)
	if theirs.Go != nil {
		err = errors.Join(err, ours.AddGoStmt(theirs.Go.Version))
	}
	if replacement := cmp.Or(lib.checkout, lib.fork); replacement != "" {
		ours.AddNewRequire(libraryModule, "v0.0.0", false)
		err = errors.Join(err, ours.AddReplace(libraryModule, "", replacement, lib.version))
	} else {
		ours.AddNewRequire(libraryModule, lib.version, false)
	}
	for _, r := range theirs.Require {
		ours.AddNewRequire(r.Mod.Path, r.Mod.Version, true)
	}
	ours.SetRequireSeparateIndirect(ours.Require)
	err = errors.Join(err, ours.AddTool(libraryModule+"/cmd/wireloom"))
	ours.Cleanup()
	return errors.Join(err,
		os.WriteFile(filepath.Join(dir, "go.mod"), modfile.Format(ours.Syntax), 0o666),
		os.WriteFile(filepath.Join(dir, "go.sum"), append([]byte(sums), theirSums...), 0o666))
}

// replaceLibrary points the go.mod in dir at a checkout, which need not be there yet.
func replaceLibrary(dir, checkout string) error {
	file := filepath.Join(dir, "go.mod")
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	mod, err := modfile.Parse(file, data, nil)
	if err != nil {
		return err
	}
	if err := mod.AddReplace(libraryModule, "", checkout, ""); err != nil {
		return err
	}
	return os.WriteFile(file, modfile.Format(mod.Syntax), 0o666)
}

// runGo runs the go command, and returns its output even if it fails.
func runGo(ctx context.Context, dir string, env []string, args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, &stdout, &stderr, time.Second
	cmd.Env = append(cmd.Environ(), env...)
	err := cmd.Run()
	if err != nil {
		err = problem.New(problem.Pos{}, "`go %s` failed", strings.Join(args, " ")).With(cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	return strings.TrimSpace(stdout.String()), err
}
