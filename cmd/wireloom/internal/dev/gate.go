package dev

import (
	"context"
	"crypto/rand"
	"sync"
)

// An outcome is what a save has led to: an application or a failure.
type outcome struct {
	version string // tells a page that it is out of date
	app     *application
	failure *failure
}

// gate holds the latest outcome, and keeps requests waiting while the next is made.
type gate struct {
	mu      sync.Mutex
	latest  outcome
	isOpen  bool
	overdue bool          // there has been a save since the last scan began, so it stays shut
	opening chan struct{} // closed when the gate next opens
}

func newGate() *gate { return &gate{opening: make(chan struct{})} }

func (g *gate) shut() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.isOpen, g.overdue = false, true
}

func (g *gate) scanBegins() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.overdue = false
}

func (g *gate) open(app *application, f *failure) {
	g.mu.Lock()
	g.latest = outcome{rand.Text(), app, f}
	g.mu.Unlock()
	g.reopen()
}

// reopen opens the gate to the outcome that it had.
func (g *gate) reopen() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.isOpen = !g.overdue
	close(g.opening)
	g.opening = make(chan struct{})
}

// enter waits until the gate is open to an outcome of another version than stale,
// or ctx ends. The caller must leave the outcome.
func (g *gate) enter(ctx context.Context, stale string) (_ outcome, ok bool) {
	for {
		g.mu.Lock()
		o, opening := g.latest, g.opening
		ok = g.isOpen && o.version != stale
		if ok && o.app != nil {
			o.app.requests.Add(1)
		}
		g.mu.Unlock()
		if ok {
			return o, true
		}
		select {
		case <-opening:
		case <-ctx.Done():
			return outcome{}, false
		}
	}
}

func (o outcome) leave() {
	if o.app != nil {
		o.app.requests.Add(-1)
	}
}
