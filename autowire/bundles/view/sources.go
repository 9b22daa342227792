package view

import (
	"errors"
	"io/fs"
	"maps"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire"
)

// The folders that the application and each bundle may have.
const (
	templatesDir    = "templates"
	translationsDir = "translations"
	publicDir       = "public"
	// bundlesDir, within the application's folders, overrides the bundles' files.
	bundlesDir = "bundles"
)

// Files gives the view the application's folders templates, translations and
// public, each optional, at the root of files. In dev, changes to an os.DirFS
// show on the next request.
func Files(files fs.FS) autowire.Option {
	_, file, line, _ := runtime.Caller(1)
	return autowire.Options(
		autowire.Value(applicationFiles{files}, autowire.Name("view.files")),
		autowire.Pass(0, func(ds *autowire.Definitions) error {
			if _, err := ds.Find(templatesID); err != nil {
				return problem{file, line, "view.Files needs the view bundle\nadd autowire.Use(view.Bundle())"}
			}
			if !hasFolders(files) {
				return problem{file, line, "view.Files was given none of the folders templates, translations and public\n" +
					"pass the folder that holds them; a relative os.DirFS starts at the working directory"}
			}
			return nil
		}),
	)
}

type applicationFiles struct{ files fs.FS }

func hasFolders(files fs.FS) bool {
	return files != nil && (hasFolder(files, templatesDir) || hasFolder(files, translationsDir) || hasFolder(files, publicDir))
}

func hasFolder(files fs.FS, dir string) bool {
	info, err := fs.Stat(files, dir)
	return err == nil && info.IsDir()
}

// A source is the files of a bundle, or of the application if bundle is empty.
type source struct {
	bundle string
	files  fs.FS // may be nil
}

// sources has the application last.
type sources []source

func newSources(c *autowire.Container, application autowire.Optional[applicationFiles]) sources {
	var all sources
	for _, b := range c.Bundles() {
		all = append(all, source{b.Name, b.Files})
	}
	return append(all, source{files: application.Value.files})
}

// place names a file in messages: "templates/a.html" or "@blog/templates/a.html".
type place struct{ bundle, dir, name string }

func (p place) String() string {
	if p.bundle == "" {
		return path.Join(p.dir, p.name)
	}
	return path.Join("@"+p.bundle, p.dir, p.name)
}

// texts holds the contents of files.
type texts map[place]string

func (t texts) places() []place {
	return slices.SortedFunc(maps.Keys(t), func(a, b place) int { return strings.Compare(a.String(), b.String()) })
}

// read returns the wanted files under dir in every source.
func (all sources) read(dir string, wanted func(name string) bool, found *problems) texts {
	files := texts{}
	for _, s := range all {
		err := s.walk(dir, func(name string, _ fs.DirEntry) {
			if !wanted(name) {
				return
			}
			at := place{s.bundle, dir, name}
			if data, err := fs.ReadFile(s.files, path.Join(dir, name)); err != nil {
				found.add(at.String(), 0, "cannot read the file: %v", err)
			} else {
				files[at] = decode(data, at, found)
			}
		})
		if err != nil {
			found.add(place{s.bundle, dir, ""}.String(), 0, "cannot read the folder: %v", err)
		}
	}
	return files
}

// walk visits the files under dir that are not hidden, by their names within it.
func (s source) walk(dir string, visit func(name string, entry fs.DirEntry)) error {
	if s.files == nil {
		return nil
	}
	return fs.WalkDir(s.files, dir, func(file string, entry fs.DirEntry, err error) error {
		name := strings.TrimPrefix(file, dir+"/")
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return err
		case file == dir:
		case isHidden(name) && entry.IsDir():
			return fs.SkipDir
		case !isHidden(name) && !entry.IsDir():
			visit(name, entry)
		}
		return nil
	})
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.Contains(name, "/.") }

// bundled splits "bundles/NAME/FILE".
func bundled(name string) (bundle, file string, ok bool) {
	if rest, inside := strings.CutPrefix(name, bundlesDir+"/"); inside {
		return strings.Cut(rest, "/")
	}
	return "", "", false
}
