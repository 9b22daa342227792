package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"golang.org/x/mod/modfile"

	"github.com/wireloom/wireloom/internal/problem"
)

const libraryModule = "github.com/wireloom/wireloom"

// library is the Wireloom that a new module depends on: a version or a checkout.
type library struct{ version, checkout string }

func (l library) String() string { return cmp.Or(l.version, "from "+l.checkout) }

func findLibrary(replace string) (library, error) {
	const clone = "git clone https://" + libraryModule
	if replace != "" {
		lib, err := checkoutAt(replace)
		if err != nil {
			return lib, problem.New(problem.Pos{}, "-replace %s: %v", replace, err).With("pass the folder that `" + clone + "` makes")
		}
		return lib, nil
	}
	var folders []string
	if _, file, _, ok := runtime.Caller(0); ok {
		folders = append(folders, filepath.Join(file, "..", "..", ".."))
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		// A build in a clone gets a version too, but only one that was downloaded has a sum.
		switch m := info.Main; {
		case m.Replace == nil && m.Sum != "":
			return library{version: m.Version}, nil
		case m.Replace != nil && m.Replace.Sum != "":
			folders = nil // a fork in the module cache is no checkout
		case m.Replace != nil:
			folders = append(folders, m.Replace.Path)
		}
	}
	for _, folder := range folders {
		if lib, err := checkoutAt(folder); err == nil && filepath.IsAbs(folder) {
			return lib, nil
		}
	}
	return library{}, problem.New(problem.Pos{}, "this tool has no version that can be downloaded, and cannot find the checkout that it was built from").
		With("pass -replace CHECKOUT, where CHECKOUT is the folder that `" + clone + "` makes")
}

func checkoutAt(dir string) (library, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return library{}, err
	}
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return library{}, errors.New("there is no such folder")
	}
	data, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err != nil {
		return library{}, fmt.Errorf("cannot read its go.mod: %w", errors.Unwrap(err))
	}
	if found := modfile.ModulePath(data); found != libraryModule {
		return library{}, fmt.Errorf("it holds the module %q, not %s", found, libraryModule)
	}
	return library{checkout: dir}, nil
}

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
		out, err := runGo(ctx, dir, env, "mod", "download", "-json", libraryModule+"@"+lib.version)
		var got struct{ Dir, Sum, GoModSum, Error string }
		if err = cmp.Or(json.Unmarshal([]byte(out), &got), err); err != nil {
			return problem.New(problem.Pos{}, "cannot download Wireloom %s, the version of this tool", lib.version).
				With(cmp.Or(got.Error, err.Error()), "pass -replace CHECKOUT to use a clone")
		}
		source = got.Dir
		sums = fmt.Sprintf("%[1]s %[2]s %[3]s\n%[1]s %[2]s/go.mod %[4]s\n", libraryModule, lib.version, got.Sum, got.GoModSum)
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
	ours.AddNewRequire(libraryModule, cmp.Or(lib.version, "v0.0.0"), false)
	for _, r := range theirs.Require {
		ours.AddNewRequire(r.Mod.Path, r.Mod.Version, true)
	}
	ours.SetRequireSeparateIndirect(ours.Require)
	err = errors.Join(err, ours.AddTool(libraryModule+"/cmd/wireloom"))
	if lib.checkout != "" {
		err = errors.Join(err, ours.AddReplace(libraryModule, "", lib.checkout, ""))
	}
	ours.Cleanup()
	return errors.Join(err,
		os.WriteFile(filepath.Join(dir, "go.mod"), modfile.Format(ours.Syntax), 0o666),
		os.WriteFile(filepath.Join(dir, "go.sum"), append([]byte(sums), theirSums...), 0o666))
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
