package kernel

import (
	"context"
	"sync"
)

// tasks counts the work that goes on beside requests. Unlike with a WaitGroup,
// one may begin while the others are being waited for.
type tasks struct {
	mu      sync.Mutex
	running map[*context.CancelFunc]bool
	ending  bool
	none    chan struct{} // closed when the last one ends, once that is waited for
}

// add notes a task, which stop, unless it is nil, can end. Call done when it has ended.
func (t *tasks) add(stop context.CancelFunc) (done func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.running == nil {
		t.running = map[*context.CancelFunc]bool{}
	}
	t.running[&stop] = true
	if t.ending && stop != nil {
		stop()
	}
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.running, &stop)
		if len(t.running) == 0 && t.none != nil {
			close(t.none)
			t.none = nil
		}
	}
}

// end stops the tasks, and waits for them until ctx ends.
func (t *tasks) end(ctx context.Context) {
	t.mu.Lock()
	t.ending = true
	for stop := range t.running {
		if *stop != nil {
			(*stop)()
		}
	}
	if len(t.running) > 0 && t.none == nil {
		t.none = make(chan struct{})
	}
	none := t.none
	t.mu.Unlock()
	if none != nil {
		select {
		case <-none:
		case <-ctx.Done():
		}
	}
}
