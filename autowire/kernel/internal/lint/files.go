package lint

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
	"github.com/wireloom/wireloom/internal/wiring"
)

// configFiles is what the application's files say for any environment. The
// loaders read only what counts in this one.
type configFiles struct {
	environments map[string]problem.Pos // of the when@ tables
	nested       []problem.Pos          // when@ tables inside others
	mentioned    []string               // the parameters that values refer to
	texts        []string               // every string, any of which may be an id
	unread       []string               // the files that nothing imports
}

var reference = regexp.MustCompile(`%([\w./-]+)%|%env\(default:([^:]+):`)

func readConfigFiles(configs []wiring.Config) configFiles {
	files := configFiles{environments: map[string]problem.Pos{}}
	seen := map[string]bool{}
	for _, c := range configs {
		r := configReader{&files, tomlfile.NewSource(c.Files), seen}
		r.read(cmp.Or(c.Path, "services.toml"))
		if c.Path == "" {
			r.read(RoutesFile)
		}
	}
	for _, c := range configs {
		if c.Path == "" {
			configReader{&files, tomlfile.NewSource(c.Files), seen}.listUnread()
		}
	}
	return files
}

type configReader struct {
	*configFiles
	source tomlfile.Source
	seen   map[string]bool
}

// read passes over what cannot be read: that is for the loaders to report.
func (r configReader) read(file string) {
	if r.seen[r.source.Name(file)] {
		return
	}
	r.seen[r.source.Name(file)] = true
	if root, err := r.source.Read(file); err == nil {
		r.walk(file, "", root, 0)
	}
}

func (r configReader) walk(file, key string, n *tomlfile.Node, depth int) {
	if name, ok := strings.CutPrefix(key, "when@"); ok && depth == 1 {
		r.environments[name] = cmp.Or(r.environments[name], n.Pos)
	} else if ok && depth == 2 {
		r.nested = append(r.nested, n.Pos)
	}
	text, _ := n.Value.(string)
	if text != "" {
		r.texts = append(r.texts, text)
	}
	for _, found := range reference.FindAllStringSubmatch(text, -1) {
		r.mentioned = append(r.mentioned, found[1]+found[2])
	}
	if key == "imports" || key == "resource" {
		imported, _ := r.source.Glob(file, reference.ReplaceAllString(text, "*"))
		for _, next := range imported {
			r.read(next)
		}
	}
	for _, item := range n.Items {
		r.walk(file, key, item, depth)
	}
	for _, key := range n.Keys {
		r.walk(file, key, n.Fields[key], depth+1)
	}
}

// meantForUs matches the names that Symfony and we give to configuration.
var meantForUs = regexp.MustCompile(`(?i)^((services?|routes?|routing|parameters)([._-][^/]*)?|(services|routes|packages)/.*)\.(toml|ya?ml)$`)

func (r configReader) listUnread() {
	for _, pattern := range [...]string{"*", "services/**", "routes/**", "packages/**"} {
		names, _ := r.source.Glob(RoutesFile, pattern)
		for _, name := range names {
			if meantForUs.MatchString(name) && !r.seen[r.source.Name(name)] {
				r.unread = append(r.unread, r.source.Name(name))
			}
		}
	}
}

// unreadFiles reports the files that look like ours, and that no import takes.
func unreadFiles(a *Application) problem.List {
	var warnings problem.List
	for _, file := range a.files.unread {
		warnings.Add(problem.Pos{File: file}, "this file is not read in any environment").About(file).
			With(`only services.toml and routes.toml are: import it there, with imports = ["..."] or resource = "..."`,
				`for one environment, do so under ["when@ENVIRONMENT"]`)
	}
	return warnings
}

// unknownEnvironments reports a name that is nearly that of a usual environment,
// or of this one. Any other may well be an environment of the application's own.
func unknownEnvironments(a *Application) problem.List {
	current, usual := a.Plan.Env.Name, []string{"dev", "test", "prod"}
	short := map[string]string{"development": "dev", "testing": "test", "production": "prod"}
	var warnings problem.List
	if near := nearEnvironment(current, usual); near != "" {
		warnings.Add(problem.Pos{}, "the environment is %q, which is neither dev, test nor prod", current).With(near).About(current)
	}
	for name, pos := range a.files.environments {
		hint := nearEnvironment(name, append(usual, current))
		switch {
		case short[current] == name:
			hint = "APP_ENV is " + strconv.Quote(current) + ": use one of the two names"
		case short[name] == current, short[name] != "" && name != "production" && name != current:
			hint = "did you mean " + strconv.Quote(short[name]) + "?" // a deployment may well be called production
		}
		if hint != "" {
			warnings.Add(pos, "this is only for an environment called %q", name).With(hint).About(name)
		}
	}
	for _, pos := range a.files.nested {
		warnings.Add(pos, "a when@ table counts only at the top of a file").With(`write ["when@ENVIRONMENT".table]`).About(pos.File)
	}
	if name, file := a.Plan.Env.IgnoredName(); name != "" {
		warnings.Add(problem.Pos{File: file}, "APP_ENV=%s has no effect here, so the environment is %s", name, current).About(".env").
			With("set it for the process: the environment decides whether .env is read")
	}
	return warnings
}

// nearEnvironment offers the known name that name is a slip for. dev2 is none.
func nearEnvironment(name string, known []string) string {
	if slices.Contains(known, name) || slices.Contains(known, strings.TrimRight(name, "0123456789")) {
		return ""
	}
	return problem.DidYouMean(name, known)
}
