// Package dev is `wireloom dev`. A folder with a program and a listener come in;
// each request is answered by the program as it was last saved, or with the
// reason why that does not run.
//
// Read dev.go first. The watcher (watch.go) tells which files differ, change.go
// turns that into steps (steps.go), and the proxy (proxy.go) keeps requests at
// the gate (gate.go) until the steps are done.
package dev

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// Config says what to serve, and where.
type Config struct {
	Dir      string // the absolute folder of the main package
	Listener net.Listener
	// Both get the application's output, from several goroutines.
	Stdout, Stderr io.Writer
}

// loop is the state of one run. It belongs to one goroutine.
type loop struct {
	Config
	temporary string // holds the program
	tool      goTool
	project   project
	watcher   *watcher
	gate      *gate

	todo     steps
	deferred steps // what a refresh calls for, which can wait for the next build
	named    namedMethods
	failed   bool
	warned   bool         // that a folder cannot be watched
	app      *application // nil unless it serves
	stopping sync.WaitGroup
}

// errSuperseded ends a step whose input has changed under it.
var errSuperseded = errors.New("the files have changed again")

// Run serves until ctx ends, and closes the listener. It fails only if there is
// nothing to serve: a mistake in the application is shown, and waits for a save.
func Run(ctx context.Context, config Config) (err error) {
	defer config.Listener.Close()
	l := &loop{Config: config, gate: newGate(), todo: list | generate | build | start}
	if l.temporary, err = os.MkdirTemp("", "wireloom-dev-"); err != nil {
		return err
	}
	defer os.RemoveAll(l.temporary)
	if l.project, err = findProject(l.Dir); err != nil {
		return err
	}
	if l.tool, err = newGoTool(ctx, l.Dir, l.temporary); err != nil {
		return err
	}
	if l.watcher, err = newWatcher(filepath.Join(l.temporary, "marks"), l.gate.shut); err != nil {
		return err
	}
	defer l.watcher.close()
	l.scan(0)

	server := &http.Server{Handler: newProxy(l.gate, l.watcher.catchUp), ReadHeaderTimeout: time.Minute}
	go server.Serve(l.Listener) //nolint:errcheck // it ends with Close
	defer server.Close()
	l.say("serving %s; Ctrl-C stops", address(l.Listener))
	for ctx.Err() == nil {
		l.update(ctx)
		l.awaitChange(ctx)
	}
	l.retire()
	l.stopping.Wait()
	return nil
}

// update takes the steps that are due, and lets the requests in to the outcome.
func (l *loop) update(ctx context.Context) {
	began, taken := time.Now(), steps(0)
	l.failed = false
	for l.todo != 0 {
		if l.todo != reload {
			l.retire()
		}
		step := l.todo.first()
		l.todo &^= step
		if step == generate && len(l.generatingFiles()) == 0 {
			continue
		}
		err := l.take(ctx, step)
		if ctx.Err() != nil {
			return
		}
		changed := (step&(list|generate) != 0 || l.watcher.stirred()) && l.scan(step)
		if err == nil {
			taken |= step
			continue
		}
		l.todo |= step
		if !changed && !errors.Is(err, errSuperseded) {
			l.fail(err)
			return
		}
	}
	l.say("%s in %.2fs", taken, time.Since(began).Seconds())
	l.gate.open(l.app, nil)
}

// awaitChange returns, with the gate shut, when there are steps to take.
func (l *loop) awaitChange(ctx context.Context) {
	var idle <-chan time.Time
	if l.app != nil && l.named.changed(l.watcher.files) {
		idle = time.After(time.Second)
	}
	for {
		var ended <-chan struct{}
		if l.app != nil {
			ended = l.app.done
		}
		select {
		case <-ctx.Done():
			return
		case <-ended:
			l.fail(l.app.failure("The application has stopped", lastWords(l.app.output.String())))
			l.retire()
			l.todo |= start
			idle = nil
		case <-idle:
			l.refresh(ctx)
			l.gate.shut()
			l.watcher.stirred()
			if l.scan(refresh) {
				return
			}
			l.gate.reopen()
		case <-l.watcher.events:
			l.gate.shut()
			l.watcher.settle()
			if l.scan(0) {
				return
			}
			l.gate.reopen()
		}
	}
}

// retire begins to stop the application, which a build need not wait for.
func (l *loop) retire() {
	if l.app != nil {
		l.stopping.Go(l.app.stop)
		l.app = nil
	}
}

func (l *loop) fail(err error) {
	f, ok := errors.AsType[*failure](err)
	if !ok {
		f = &failure{Title: "The application cannot be run", Output: err.Error()}
	}
	if !f.printed {
		fmt.Fprintln(l.Stderr, f.Output)
	}
	l.say("%s. Save a file to try again.", f.Title)
	l.failed = true
	l.gate.open(nil, f)
}

func (l *loop) say(format string, args ...any) {
	fmt.Fprintf(l.Stderr, "wireloom dev: "+format+"\n", args...)
}
