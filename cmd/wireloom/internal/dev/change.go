package dev

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/wireloom/wireloom/internal/outline"
)

// scan adds the steps that the files now call for, and reports whether one was
// saved. after is the step that is running or has just ended, if any.
func (l *loop) scan(after steps) (saved bool) {
	l.gate.scanBegins()
	known, before := l.watcher.project.Load(), l.watcher.files
	if err := l.watcher.scan(l.project); err != nil && !l.warned {
		l.warned = true
		l.say("%v\n    changes there go unnoticed; on Linux, raise fs.inotify.max_user_watches", err)
	}
	now := l.watcher.files
	all := maps.Clone(now)
	maps.Copy(all, before)
	for name := range all {
		old, f := before[name], now[name]
		// A file that a listing has only now brought in, or left out, has not changed.
		if known == nil || known.need(name) == 0 || l.project.need(name) == 0 {
			continue
		}
		needed := l.project.needFor(name, old, f)
		if filepath.Base(name) == outline.CatalogFile {
			switch after {
			case generate:
				needed &^= generate
			case refresh:
				l.deferred, needed = l.deferred|needed&^generate, 0
			}
		}
		l.todo |= needed
		// After a failure, whose cause may lie elsewhere, any save tries again.
		saved = saved || needed != 0 || l.failed && !old.modified.Equal(f.modified)
	}
	if saved && (l.named.lacking(now) || l.todo&build != 0 && l.named.changed(now)) {
		l.todo |= generate
	}
	if l.todo&(generate|build) != 0 {
		l.todo, l.deferred = l.todo|l.deferred, 0
	}
	return saved
}

// needFor returns the steps that lead from one state of a file to another.
func (p project) needFor(name string, old, now file) steps {
	if old.content == now.content {
		return 0
	}
	needed := p.need(name)
	if old.imports != now.imports {
		needed |= list
	}
	if old.declarations != now.declarations {
		needed |= generate
	}
	return needed
}

// generatingFiles returns the program's files that have Wireloom's go:generate
// line. A library's catalog is its own affair.
func (l *loop) generatingFiles() (names []string) {
	for name, f := range l.watcher.files {
		if dir := filepath.Dir(name); f.generates && (dir == l.Dir || l.project.packages[dir] && l.project.owns(dir)) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
