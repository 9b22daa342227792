package dev

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"
)

// steps is a set of what may have to be done after a save.
type steps uint8

// The steps, in the order in which they are taken.
const (
	list     steps = 1 << iota // ask the go command what the program is made of
	generate                   // write the catalogs
	build
	start
	reload  // of the open pages, which follows any other step too
	refresh // generate when idle, for a change that the application runs without
)

func (s steps) first() steps { return s & -s }

func (s steps) String() string {
	var words []string
	for i, word := range []string{"generated", "built", "started"} {
		if s&(generate<<i) != 0 {
			words = append(words, word)
		}
	}
	if len(words) == 0 {
		return "reloaded"
	}
	return strings.Join(words, ", ")
}

func (l *loop) take(ctx context.Context, step steps) error {
	switch step {
	case list:
		return l.list(ctx)
	case generate:
		return l.generate(ctx)
	case build:
		return l.build(ctx)
	case start:
		return l.start(ctx)
	}
	return nil
}

func (l *loop) list(ctx context.Context) error {
	packages, err := l.tool.list(ctx)
	if err == nil {
		l.project = l.project.with(packages)
	}
	return err
}

// generate leaves the application's own line to the go command. So its arguments
// count, and the catalog comes from the Wireloom that has to read it.
func (l *loop) generate(ctx context.Context) error {
	for _, file := range l.generatingFiles() {
		output, err := l.tool.generate(ctx, file)
		if err != nil {
			return err
		}
		fmt.Fprint(l.Stderr, output) // its warnings
	}
	l.named.generated(l.watcher.files)
	return nil
}

// refresh keeps the catalog on disk as `go generate` would write it. If that
// fails, the next build tries again and says why.
func (l *loop) refresh(ctx context.Context) {
	if l.generate(ctx) == nil {
		l.named.booted(l.watcher.files)
	}
}

// program ends in .exe for Windows, and no other system minds.
func (l *loop) program() string { return filepath.Join(l.temporary, filepath.Base(l.Dir)+".exe") }

func (l *loop) build(ctx context.Context) error {
	l.todo |= start
	p, err := l.tool.startBuild(l.program())
	if err != nil {
		return err
	}
	defer p.kill()
	if err := l.await(ctx, build, p.done); err != nil {
		return err
	}
	return p.outcome("The build failed")
}

func (l *loop) start(ctx context.Context) error {
	l.stopping.Wait() // two at once would fight over locks, queues and ports
	app, err := startApplication(l.program(), l.Config)
	if err != nil {
		return err
	}
	defer time.AfterFunc(10*time.Second, func() {
		l.say("still waiting for the program to listen. It was run with `%s`, which kernel.Main understands", strings.Join(app.cmd.Args[1:], " "))
	}).Stop()
	if err := l.await(ctx, start, app.booted); err != nil {
		l.stopping.Go(app.stop)
		return err
	}
	if app.ended() {
		return app.failure("The application did not start", app.output.String())
	}
	l.app = app
	l.named.booted(l.watcher.files)
	return nil
}

// await waits for a step to be done, unless a save makes it worthless first.
func (l *loop) await(ctx context.Context, step steps, done <-chan struct{}) error {
	for {
		select {
		case <-done:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		case <-l.watcher.events:
			l.watcher.settle()
			if l.scan(step) && l.todo&(step|(step-1)) != 0 {
				return errSuperseded
			}
		}
	}
}
