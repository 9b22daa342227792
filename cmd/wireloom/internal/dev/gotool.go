package dev

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// buildTag lets an application leave out its go:embed lines and read those files
// from disk, so that editing one needs no build.
const buildTag = "wireloom_dev"

// generateLine finds Wireloom's among the go:generate lines, however it runs the tool.
const generateLine = `^//go:generate\s.*\bwireloom(@\S+|\.exe)?"?\s+generate\b`

// goTool runs the go command in the application's folder.
type goTool struct {
	dir, temporary string
	flags          []string // of list and build
}

func newGoTool(ctx context.Context, dir, temporary string) (goTool, error) {
	g := goTool{dir: dir, temporary: temporary}
	// Outside the module, a mistake in go.mod does not fail it.
	out, err := goTool{dir: temporary, temporary: temporary}.output(ctx, "env", "GOFLAGS")
	g.flags = buildFlags(string(out))
	return g, err
}

// buildFlags keeps what GOFLAGS says, which a flag of the same name would replace.
// Like `go run`, it saves the time that symbols and the revision take.
func buildFlags(goflags string) []string {
	given := map[string]string{}
	for flag := range strings.FieldsSeq(goflags) {
		name, value, _ := strings.Cut(strings.TrimLeft(strings.Trim(flag, `"'`), "-"), "=")
		given[name] = value
	}
	flags := []string{"-tags=" + strings.TrimPrefix(given["tags"]+","+buildTag, ",")}
	if _, ok := given["ldflags"]; !ok {
		flags = append(flags, "-ldflags=-s -w")
	}
	if _, ok := given["buildvcs"]; !ok {
		flags = append(flags, "-buildvcs=false")
	}
	return flags
}

func (g goTool) command(args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Dir = g.dir
	cmd.Env = append(cmd.Environ(), "GOTMPDIR="+g.temporary) // a build that is killed leaves its files
	return cmd
}

func (g goTool) output(ctx context.Context, args ...string) ([]byte, error) {
	var out bytes.Buffer
	cmd := g.command(args...)
	cmd.Stdout = &out
	_, err := runProcess(ctx, cmd, "`go "+args[0]+"` failed")
	return out.Bytes(), err
}

// listedPackage is what `go list` says of a package.
type listedPackage struct {
	Dir           string
	EmbedPatterns []string
	Module        *listedModule
}

type listedModule struct {
	Main           bool
	Version, GoMod string
	Replace        *listedModule
}

// editable tells a module of the user's from one in the module cache.
func (m *listedModule) editable() bool {
	return m != nil && (m.Main || m.Replace != nil && m.Replace.Version == "")
}

// list returns the program's packages, and leaves their mistakes to the build.
func (g goTool) list(ctx context.Context) (packages []listedPackage, err error) {
	out, err := g.output(ctx, append([]string{"list", "-e", "-deps", "-json=Dir,EmbedPatterns,Module"}, g.flags...)...)
	for decoder := json.NewDecoder(bytes.NewReader(out)); err == nil && decoder.More(); {
		var p listedPackage
		err = decoder.Decode(&p)
		packages = append(packages, p)
	}
	return packages, err
}

// generate runs Wireloom's line in a file, and returns what that says.
func (g goTool) generate(ctx context.Context, file string) (string, error) {
	g.dir = filepath.Dir(file)
	output, err := runProcess(ctx, g.command("generate", "-run", generateLine, "./"+filepath.Base(file)), "The catalog cannot be generated")
	if f, ok := errors.AsType[*failure](err); ok { // its last line would blame the go:generate line
		f.Output = regexp.MustCompile(`\n.*: running ".*": exit status 1$`).ReplaceAllString(f.Output, "")
	}
	return output, err
}

func (g goTool) startBuild(program string) (*process, error) {
	return startProcess(g.command(append([]string{"build", "-o", program}, g.flags...)...))
}
