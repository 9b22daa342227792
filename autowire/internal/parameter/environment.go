package parameter

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/wireloom/wireloom/internal/problem"
)

// Environment reads variables, and remembers their values so as to mask them.
type Environment struct {
	Name   string // such as "dev" or "prod"
	dotenv Dotenv

	mu      sync.Mutex
	secrets []string
	pattern *regexp.Regexp // of the secrets; nil until needed
}

// NewEnvironment reads the .env files, if the environment is dev or test.
func NewEnvironment(name string, problems *problem.List) *Environment {
	e := &Environment{Name: name, dotenv: Dotenv{}}
	if !e.IsDevelopment() {
		return e
	}
	files := []string{".env", ".env.local", ".env." + name, ".env." + name + ".local"}
	if name == "test" {
		files = slices.Delete(files, 1, 2) // tests should not depend on one developer's settings
	}
	dir := dotenvDir(files)
	for _, file := range files {
		path := filepath.Join(dir, file)
		if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
			continue
		}
		*problems = append(*problems, problem.Of(e.dotenv.read(path)).AsCauses()...)
	}
	return e
}

// IsDevelopment reports whether the environment is dev or test.
func (e *Environment) IsDevelopment() bool { return e.Name == "dev" || e.Name == "test" }

// IgnoredName returns an APP_ENV that .env sets in vain, and the file.
func (e *Environment) IgnoredName() (name, file string) {
	file, variables := filepath.Join(dotenvDir([]string{".env"}), ".env"), Dotenv{}
	_ = variables.read(file) // it need not be there, and is not ours to read in prod
	if _, set := os.LookupEnv("APP_ENV"); set || e.Name != "prod" || variables["APP_ENV"].Value == e.Name {
		return "", ""
	}
	return variables["APP_ENV"].Value, file
}

// variable is what stands in %env(...)%: [default:PARAMETER:][file:]NAME[:-TEXT].
type variable struct {
	name       string
	file       bool
	hasDefault bool
	parameter  string // the default, if it is a parameter
	text       string // the default otherwise
}

func parseVariable(spec string) (variable, error) {
	var v variable
	var rest string
	rest, v.text, v.hasDefault = strings.Cut(spec, ":-")
	if after, ok := strings.CutPrefix(rest, "default:"); ok && !v.hasDefault {
		v.parameter, rest, _ = strings.Cut(after, ":")
		v.hasDefault = true
	}
	v.name, v.file = strings.CutPrefix(rest, "file:")
	if !isVariableName(v.name) {
		return v, fmt.Errorf("cannot read %%env(%s)%%\n"+
			"the forms are env(NAME), env(NAME:-text), env(default:parameter:NAME) and env(file:NAME)\n"+
			"a cast such as int: is not needed, since the receiving type decides", spec)
	}
	return v, nil
}

// read returns a variable's value, or else its default text. As in the shell
// and in Symfony, a default also replaces an empty value.
func (e *Environment) read(v variable, pos problem.Pos) (value string, set bool, err error) {
	setting, set := e.dotenv.lookup(v.name)
	value = setting.Value
	if v.hasDefault && value == "" {
		return v.text, false, nil
	}
	if setting.Fault != nil {
		return "", true, new(*setting.Fault) // callers add to it
	}
	var p *problem.Problem
	if !set {
		p = problem.New(pos, "the environment variable %s is not set", v.name).
			With(fmt.Sprintf("set it (in dev and test, .env will do), or if it is no secret, give a default: %%env(%s:-text)%%", v.name))
	} else if v.file {
		data, err := os.ReadFile(value)
		if pathErr, ok := err.(*os.PathError); ok { //nolint:errorlint // ReadFile returns it unwrapped
			p = problem.New(pos, "the file that %s names cannot be read: %v", v.name, pathErr.Err)
		}
		value = strings.TrimSuffix(strings.TrimSuffix(string(data), "\n"), "\r")
	}
	if p != nil {
		p.Unset, p.Subject = true, v.name
		return "", true, p
	}
	e.Hide(value)
	return value, true, nil
}

func isVariableName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool { return !isWordRune(r) })
}

func isWordRune(r rune) bool {
	return r == '_' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}
