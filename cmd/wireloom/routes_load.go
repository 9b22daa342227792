package main

import (
	"cmp"
	"errors"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/routeloader"
)

// errNeedsApplication marks what is no fault of the file, but cannot be known
// from the file.
var errNeedsApplication = errors.New("only the application knows")

// routeFile is what could be learnt from a route file alone.
type routeFile struct {
	router                   *routeloader.Router
	problems, leftOut, notes problem.List
}

// load reads the file with its folder as the root, as an application does. If
// imports climb out of that, it takes the nearest folder that holds them all.
func (c *routesCommand) load() routeFile {
	dir, name := filepath.Dir(c.file), filepath.Base(c.file)
	first := c.loadFrom(dir, name)
	for f := first; errors.Is(f.problems, tomlfile.ErrOutside); {
		abs, err := filepath.Abs(dir)
		if err != nil || filepath.Dir(abs) == abs {
			break
		}
		dir, name = filepath.Join(dir, ".."), path.Join(filepath.Base(abs), name)
		if f = c.loadFrom(dir, name); !errors.Is(f.problems, tomlfile.ErrOutside) {
			f.notes.Add(problem.Pos{File: c.file}, "its imports leave its folder, so the application must be given the files of %s", dir)
			return f
		}
	}
	return first
}

func (c *routesCommand) loadFrom(dir, name string) (f routeFile) {
	routes, loadErr := routeloader.Load(os.DirFS(dir), name, routeloader.LoadOptions{
		Environment: cmp.Or(c.environment, os.Getenv("APP_ENV")),
		Expand:      c.expand,
		Allow:       allowFilesOnly,
	})
	router, err := routeloader.New(routes, routeloader.Config{})
	var all problem.List
	all.Merge(loadErr)
	all.Merge(err)
	// An alias of a route that was left out is not known to be wrong.
	partial := errors.Is(all, errNeedsApplication)
	for _, p := range all {
		if errors.Is(p, errNeedsApplication) || partial && errors.Is(p, routeloader.ErrNoRoute) {
			f.leftOut = append(f.leftOut, p)
		} else {
			f.problems = append(f.problems, p)
		}
	}
	if len(routes)+len(all) == 0 {
		f.notes.Add(problem.Pos{File: c.file}, "it declares no routes")
	}
	f.router = router
	return f
}

func allowFilesOnly(resource, loaderType string) error {
	what := "the routes of the loader " + loaderType
	switch isFile := loaderType == "" || loaderType == "toml"; {
	case isFile && !strings.HasPrefix(resource, "@"):
		return nil
	case isFile:
		what = "the files of " + resource
	case loaderType == "directives":
		what = "the directives in " + resource
	}
	return problem.New(problem.Pos{}, "left out: only the application knows %s", what).Because(errNeedsApplication)
}

var routeParameter = regexp.MustCompile(`%[^%\s]*%`)

func (c *routesCommand) expand(text string) (string, error) {
	var unknown problem.List
	expanded := routeParameter.ReplaceAllStringFunc(text, func(reference string) string {
		name := strings.Trim(reference, "%")
		if name == "" {
			return "%"
		}
		value, ok := c.params[name]
		if !ok {
			unknown.Add(problem.Pos{}, "left out: only the application knows %s", reference).
				With("give its value with -param " + name + "=VALUE").Because(errNeedsApplication)
		}
		return value
	})
	return expanded, unknown.Err()
}
