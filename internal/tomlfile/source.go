package tomlfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// The limits of a configuration.
const (
	MaxSize        = 8 << 20 // bytes in a file
	MaxNesting     = 32      // tables and lists inside each other
	MaxImportDepth = 32      // files that import each other
	maxKey         = 1024    // bytes in the dotted name of a table or list
)

// ErrOutside is the cause when a name leads out of the source's file system.
var ErrOutside = errors.New("outside the configuration's folder")

// Source is a file system with the name that messages give it.
type Source struct {
	FS    fs.FS
	Label string // "config", "@health"
}

// NewSource labels fsys with its folder, if os.DirFS or fs.Sub made it.
func NewSource(fsys fs.FS) Source {
	return Source{FS: fsys, Label: folder(reflect.ValueOf(fsys))}
}

func folder(v reflect.Value) string {
	switch {
	case !v.IsValid():
		return ""
	case v.Type() == reflect.TypeOf(os.DirFS(".")) && v.Kind() == reflect.String:
		return filepath.ToSlash(v.String())
	case v.Kind() == reflect.Pointer && v.Elem().Kind() == reflect.Struct && v.Type().Elem().PkgPath() == "io/fs":
		parent, dir := v.Elem().FieldByName("fsys"), v.Elem().FieldByName("dir")
		if parent.Kind() == reflect.Interface && dir.Kind() == reflect.String {
			return path.Join(folder(parent.Elem()), dir.String())
		}
	}
	return ""
}

// Name returns what messages call the file: "config/routes.toml".
func (s Source) Name(file string) string { return path.Join(s.Label, file) }

// Read parses a file. The error is a problem.List, and is fs.ErrNotExist when
// the file is absent.
func (s Source) Read(file string) (*Node, error) {
	data, err := s.bytes(file)
	if err != nil {
		reason := err
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			reason = pathErr.Err
		}
		return nil, problem.List{problem.New(problem.Pos{File: s.Name(file)}, "cannot read the file: %v", reason).Because(err)}
	}
	return Parse(data, s.Name(file))
}

// bytes reads one byte more than a file may hold, so that Parse can refuse it.
func (s Source) bytes(file string) ([]byte, error) {
	if s.FS == nil {
		return nil, fs.ErrNotExist
	}
	f, err := s.FS.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, MaxSize+1))
}

// IsGlob reports whether pattern has a wildcard.
func IsGlob(pattern string) bool { return strings.ContainsAny(pattern, "*?[") }

// Glob returns the files that pattern names, relative to the file from, in
// sorted order. "**" stands for any number of folders, and wildcards pass over
// names that start with a dot. A glob may match nothing; a literal name must
// exist. The error has no position: the caller places it.
func (s Source) Glob(from, pattern string) ([]string, error) {
	var nowhere problem.Pos
	full := path.Join(path.Dir(from), pattern)
	switch {
	case pattern == "":
		return nil, problem.New(nowhere, "the file name is empty")
	case strings.Contains(pattern, `\`):
		return nil, problem.New(nowhere, "%s has a backslash", pattern).
			With(`separate folders with "/" on every system: "` + strings.ReplaceAll(pattern, `\`, "/") + `"`)
	case path.IsAbs(pattern) || !fs.ValidPath(full):
		return nil, problem.New(nowhere, "%q is %v", pattern, ErrOutside).Because(ErrOutside).
			With("move the file into " + s.Name(".") + "/ and name it relative to the file that imports it")
	case s.FS == nil:
		return nil, problem.New(nowhere, "there are no files to find %q in", pattern).Because(fs.ErrNotExist)
	case !IsGlob(pattern):
		if err := s.exists(full, pattern); err != nil {
			return nil, err
		}
		return []string{full}, nil
	}
	if _, err := path.Match(pattern, ""); err != nil {
		return nil, problem.New(nowhere, "%q is not a valid glob", pattern).With("a glob may hold *, **, ? and [a-z]")
	}
	var files []string
	err := s.walk(path.Dir(from), strings.Split(path.Clean(pattern), "/"), &files)
	slices.Sort(files)
	return slices.Compact(files), err
}

func (s Source) exists(file, written string) error {
	info, err := fs.Stat(s.FS, file)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		entries, _ := fs.ReadDir(s.FS, path.Dir(file)) // an absent folder has nothing to suggest
		var names []string
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		base := path.Base(file)
		hint := problem.DidYouMean(base, names)
		if stem := strings.TrimSuffix(base, path.Ext(base)); slices.Contains(names, stem+".toml") {
			hint = `did you mean "` + stem + `.toml"?`
		}
		return problem.New(problem.Pos{}, "there is no file %s", s.Name(file)).With(hint).Because(err)
	case err != nil:
		return err
	case info.IsDir():
		return problem.New(problem.Pos{}, "%s is a folder", s.Name(file)).
			With(`write "` + path.Join(written, "*.toml") + `" for its files`)
	}
	return nil
}

func (s Source) walk(at string, segments []string, files *[]string) error {
	if len(segments) > 0 && !IsGlob(segments[0]) {
		return s.walk(path.Join(at, segments[0]), segments[1:], files)
	}
	info, err := fs.Stat(s.FS, at)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return err
	case err != nil || info.IsDir() == (len(segments) == 0):
		return nil
	case len(segments) == 0:
		*files = append(*files, at)
		return nil
	}
	entries, err := fs.ReadDir(s.FS, at)
	if segments[0] == "**" && len(segments) > 1 {
		err = errors.Join(err, s.walk(at, segments[1:], files))
	}
	for _, entry := range entries {
		name, rest := entry.Name(), segments[1:]
		if ok, _ := path.Match(segments[0], name); !ok || name[0] == '.' && segments[0][0] != '.' {
			continue
		}
		if segments[0] == "**" && entry.IsDir() {
			rest = segments
		} else if segments[0] == "**" && len(rest) > 0 {
			continue
		}
		err = errors.Join(err, s.walk(path.Join(at, name), rest, files))
	}
	return err
}
