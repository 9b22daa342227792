package dev

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fsnotify/fsnotify"
)

// A burst of saves is over after quiet, and is waited for no longer than patience.
const quiet, patience = 30 * time.Millisecond, time.Second

// watcher takes an event only as a reason to look: what has changed is the
// difference between two scans. So renames, new folders and lost events need no
// rules of their own.
type watcher struct {
	notify  *fsnotify.Watcher
	events  chan struct{}
	project atomic.Pointer[project]
	files   snapshot

	marks   string   // the folder of catchUp's files
	pending sync.Map // from the name of each of those to a chan struct{}
}

// snapshot holds the files that matter, by absolute name.
type snapshot map[string]file

// newWatcher writes into the folder marks. It calls alert before it passes an event on.
func newWatcher(marks string, alert func()) (*watcher, error) {
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, fmt.Errorf("cannot watch files: %w", err)
	}
	if err := errors.Join(os.Mkdir(marks, 0o700), notify.Add(marks)); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot watch files: %w", err), notify.Close())
	}
	w := &watcher{notify: notify, events: make(chan struct{}, 1), marks: marks}
	go w.forward(alert)
	return w, nil
}

func (w *watcher) close() { _ = w.notify.Close() }

func (w *watcher) forward(alert func()) {
	for {
		select {
		case event, open := <-w.notify.Events:
			if !open {
				return
			}
			if seen, ok := w.pending.LoadAndDelete(event.Name); ok {
				close(seen.(chan struct{}))
			}
			if filepath.Dir(event.Name) == w.marks || !w.matters(event) {
				continue
			}
		case _, open := <-w.notify.Errors: // events may be lost
			if !open {
				return
			}
		}
		alert()
		select {
		case w.events <- struct{}{}:
		default:
		}
	}
}

// catchUp returns once alert has been called for each save so far, so that a
// request cannot overtake one. It makes a file, whose event comes after theirs.
func (w *watcher) catchUp() {
	mark, seen := filepath.Join(w.marks, rand.Text()), make(chan struct{})
	w.pending.Store(mark, seen)
	defer w.pending.Delete(mark)
	if os.WriteFile(mark, nil, 0o600) != nil {
		return
	}
	defer os.Remove(mark)
	select {
	case <-seen:
	case <-time.After(patience):
	}
}

func (w *watcher) matters(event fsnotify.Event) bool {
	p := w.project.Load()
	if p.need(event.Name) != 0 {
		return true
	}
	if !p.enters(event.Name) {
		return false
	}
	// The files of a folder that is moved away have no events of their own.
	info, err := os.Lstat(event.Name)
	return event.Has(fsnotify.Rename) || err == nil && info.IsDir()
}

// stirred reports whether there has been an event, and if so lets its burst end.
func (w *watcher) stirred() bool {
	select {
	case <-w.events:
		w.settle()
		return true
	default:
		return false
	}
}

func (w *watcher) settle() {
	for limit := time.After(patience); ; {
		select {
		case <-w.events:
		case <-time.After(quiet):
			return
		case <-limit:
			return
		}
	}
}

// scan replaces the snapshot. Its error is about the first folder that cannot be watched.
func (w *watcher) scan(p project) (err error) {
	w.project.Store(&p)
	for _, dir := range w.notify.WatchList() {
		if _, err := os.Stat(dir); err != nil {
			_ = w.notify.Remove(dir) // a moved folder would go on under its old name
		}
	}
	files, seen := snapshot{}, map[string]bool{}
	for queue := p.folders(); len(queue) > 0; queue = queue[1:] {
		dir := queue[0]
		if seen[dir] {
			continue
		}
		seen[dir] = true
		// Watching before reading leaves no gap for a new file.
		if refusal := w.notify.Add(dir); err == nil && refusal != nil && !errors.Is(refusal, fs.ErrNotExist) && !errors.Is(refusal, fs.ErrPermission) {
			err = fmt.Errorf("cannot watch %s: %w", dir, refusal)
		}
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			name := filepath.Join(dir, entry.Name())
			switch {
			case entry.IsDir() && p.enters(name):
				queue = append(queue, name)
			case p.need(name) != 0:
				if f, ok := readFile(name, w.files[name]); ok {
					files[name] = f
				}
			}
		}
	}
	w.files = files
	return err
}
