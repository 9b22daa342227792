package view

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

// unreadFiles reports the files that are plainly templates or translations, but
// lack the extension. One beside a file with the right name may be its source.
func (w warner) unreadFiles() {
	for _, kind := range []struct {
		dir, right string
		isRead     func(string) bool
		read       texts
		wrong      []string // in lower case, the longest first
	}{
		{templatesDir, ".html", isTemplate, w.files.contents, []string{".html.twig", ".html.txt", ".gohtml", ".html", ".tmpl", ".twig", ".htm"}},
		{translationsDir, ".toml", isTranslation, w.catalog.contents, []string{".properties", ".toml.txt", ".xliff", ".toml", ".tml", ".xlf", ".ini", ".po"}},
	} {
		for _, s := range w.sources {
			_ = s.walk(kind.dir, func(name string, _ fs.DirEntry) { // a failure has been a problem
				i := slices.IndexFunc(kind.wrong, func(ext string) bool { return strings.HasSuffix(strings.ToLower(name), ext) })
				if i < 0 || kind.isRead(name) {
					return
				}
				right := place{s.bundle, kind.dir, name[:len(name)-len(kind.wrong[i])] + kind.right}
				if _, taken := kind.read[right]; !taken {
					w.warn("unread-file", place{s.bundle, kind.dir, name}.String(), 0,
						"the view does not read this file\nname it %s, and write it in the syntax of such a file", right)
				}
			})
		}
	}
}

// unreadFolders reports a folder such as template or Public, where the one that
// the view reads is missing.
func (w warner) unreadFolders() {
	for _, s := range w.sources {
		if s.files == nil {
			continue
		}
		entries, _ := fs.ReadDir(s.files, ".")
		for _, entry := range entries {
			for _, dir := range []string{templatesDir, translationsDir, publicDir} {
				if entry.IsDir() && isSlip(entry.Name(), dir) && !hasFolder(s.files, dir) {
					w.unreadFolder(s, entry.Name(), dir)
				}
			}
		}
	}
}

func (w warner) unreadFolder(s source, wrong, right string) {
	var names []string
	_ = s.walk(wrong, func(name string, _ fs.DirEntry) { names = append(names, name) })
	isPackage := slices.ContainsFunc(names, func(name string) bool { return path.Ext(name) == ".go" })
	if len(names) > 0 && !isPackage {
		w.in.Warn("unread-folder", place{s.bundle, wrong, ""}.String(),
			problem{place{s.bundle, wrong, names[0]}.String(), 0, "the view does not read the folder " + wrong + "\nname it " + right})
	}
}

// misnamedOverrides reports the application's files that are a slip away from
// overriding a bundle's. Any other under bundles/ may be for another environment.
func (w warner) misnamedOverrides() {
	named := map[string]bool{} // the assets that templates name
	for _, f := range w.files.library {
		for _, v := range f.invocations() {
			if target := v.target(); target != nil && v.function.Ident == "asset" {
				named[path.Join(publicDir, treeName(target.Text))] = true
			}
		}
	}
	application := w.sources[len(w.sources)-1]
	for _, dir := range []string{templatesDir, publicDir} {
		var overrides, own []string // the names that would override, and the application's
		for _, s := range w.sources[:len(w.sources)-1] {
			_ = s.walk(dir, func(name string, _ fs.DirEntry) {
				overrides = append(overrides, path.Join(dir, bundlesDir, s.bundle, name))
			})
		}
		for _, folder := range []string{path.Join(dir, bundlesDir), path.Join(dir, "bundle")} {
			_ = application.walk(folder, func(name string, _ fs.DirEntry) { own = append(own, path.Join(folder, name)) })
		}
		for _, file := range own {
			if named[file] || slices.Contains(overrides, file) {
				continue
			}
			for _, right := range overrides {
				if isSlip(file, right) && !slices.Contains(own, right) {
					w.warn("unused-override", file, 0, "this file overrides nothing\nname it %s", right)
				}
			}
		}
	}
}

// warnOfNoFiles reports, where the bundle is loaded, that it has nothing to work on.
func warnOfNoFiles(in *kernel.Inspection, file string, line int) error {
	all, err := autowire.Get[sources](in.Container)
	if err == nil && !slices.ContainsFunc(all, func(s source) bool { return hasFolders(s.files) }) {
		in.Warn("no-view-files", bundleName, problem{file, line, "the view has no templates, translations or assets\n" +
			"add the option view.Files(files), with the folder that holds templates/"})
	}
	return err
}
