package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

	"github.com/wireloom/wireloom/internal/problem"
)

const libraryModule = "github.com/wireloom/wireloom"

// library is the Wireloom that a new module depends on: a version, which may be
// that of a fork, or a checkout.
type library struct {
	version  string // or a branch or a commit
	fork     string // the module path that the go command finds its repository by
	checkout string // absolute
}

func (l library) String() string {
	if l.fork != "" {
		return "from " + l.fork + "@" + l.version
	}
	return cmp.Or(l.version, "from "+l.checkout)
}

const cloneCommand = "git clone https://" + libraryModule

func findLibrary(replace string) (library, error) {
	if replace != "" {
		lib, err := libraryAt(replace)
		if err != nil {
			return lib, problem.New(problem.Pos{}, "-replace %s: %v", replace, err).With(
				"pass the folder that `"+cloneCommand+"` makes,",
				"or a repository and a tag, branch or commit, as in git.example.com/team/wireloom.git@main")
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
			return library{version: m.Replace.Version, fork: m.Replace.Path}, nil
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
		With("pass -replace CHECKOUT, where CHECKOUT is the folder that `" + cloneCommand + "` makes")
}

// libraryAt takes a folder, or else MODULE@VERSION.
func libraryAt(source string) (library, error) {
	if _, err := os.Stat(source); err == nil || modfile.IsDirectoryPath(source) || !strings.ContainsAny(source, "@:") {
		return checkoutAt(source)
	}
	fork, version, _ := strings.Cut(source, "@")
	if module.CheckPath(fork) != nil || version == "" {
		return library{}, errors.New("it is neither a folder nor HOST/PATH@VERSION, without a scheme or a user")
	}
	if fork == libraryModule {
		fork = ""
	}
	return library{version: version, fork: fork}, nil
}

func checkoutAt(dir string) (library, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return library{}, err
	}
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return library{}, errors.New("there is no such folder")
	}
	return library{checkout: dir}, checkHoldsLibrary(dir)
}

func checkHoldsLibrary(dir string) error {
	data, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err != nil {
		return fmt.Errorf("cannot read its go.mod: %w", errors.Unwrap(err))
	}
	if found := modfile.ModulePath(data); found != libraryModule {
		return fmt.Errorf("it holds the module %q, not %s", found, libraryModule)
	}
	return nil
}

// downloaded is what `go mod download` says of a module.
type downloaded struct{ Path, Version, Dir, Sum, GoModSum, Error string }

func (l library) download(ctx context.Context, dir string, env []string) (got downloaded, err error) {
	source := cmp.Or(l.fork, libraryModule)
	out, err := runGo(ctx, dir, env, "mod", "download", "-json", source+"@"+l.version)
	if err = cmp.Or(json.Unmarshal([]byte(out), &got), err); err != nil {
		failure := problem.New(problem.Pos{}, "cannot download Wireloom %s", l).With(cmp.Or(got.Error, err.Error()))
		if private, _ := runGo(ctx, dir, env, "env", "GOPRIVATE"); !module.MatchPrefixPatterns(private, source) {
			failure.With("if the repository is private, run `go env -w " + problem.ShellWord("GOPRIVATE="+strings.TrimPrefix(private+","+source, ",")) + "`")
		}
		return got, failure.With("or pass -replace CHECKOUT to use a clone")
	}
	if err := checkHoldsLibrary(got.Dir); err != nil {
		return got, fmt.Errorf("%s@%s: %w", source, l.version, err)
	}
	return got, nil
}

// pathFrom returns how the go.mod in dir names the checkout, if there is one.
// An absolute path would hold on one machine only.
func (l library) pathFrom(dir string) (string, error) {
	if l.checkout == "" {
		return "", nil
	}
	// The go command joins the path to the folder as the shell spells it. Where a
	// link gives the folder two spellings, a path that serves for both is better.
	rel, err := filepath.Rel(resolved(dir), resolved(l.checkout))
	if spelt, spellingErr := filepath.Rel(dir, l.checkout); spellingErr == nil {
		leadsThere := func(from, rel string) bool { return resolved(filepath.Join(from, rel)) == resolved(l.checkout) }
		if err != nil || leadsThere(resolved(dir), spelt) || !leadsThere(dir, rel) {
			rel, err = spelt, nil
		}
	}
	if err != nil {
		return "", problem.New(problem.Pos{}, "no relative path leads from %s to the checkout %s", dir, l.checkout).
			With("keep both on one drive, or pass -replace HOST/PATH@VERSION")
	}
	return filepath.ToSlash(rel), nil
}

// resolved follows the links in as much of a path as exists.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil || path == filepath.Dir(path) {
		return cmp.Or(target, path)
	}
	return filepath.Join(resolved(filepath.Dir(path)), filepath.Base(path))
}
