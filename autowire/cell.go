package autowire

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/wireloom/wireloom/internal/problem"
)

// A cell holds an instance that is built once. A failure is kept as well: a
// constructor is never run a second time.
type cell struct {
	builder atomic.Uint64 // the goroutine that has claimed the cell
	done    atomic.Bool
	awaited atomic.Bool
	wake    chan struct{} // guarded by core.mu

	value reflect.Value
	boxed any
	err   error
}

// anonymous stands for a goroutine whose constructors cannot call back.
const anonymous = math.MaxUint64

// once builds n into the cell, or waits for whoever is doing so.
func (c *core) once(into *cell, n *node, by caller, given []reflect.Value) (reflect.Value, error) {
	builder := by.goroutine
	if builder == 0 {
		builder = anonymous
	}
	if into.builder.CompareAndSwap(0, builder) {
		defer c.publish(into)
		into.err = errExited
		if into.value, into.err = c.construct(&frame{caller: by, core: c, node: n, cell: into, given: given}); into.err == nil {
			into.boxed = into.value.Interface()
		}
	} else if !into.done.Load() {
		if err := c.await(into, n, by); err != nil {
			return reflect.Value{}, err
		}
	}
	return into.value, into.err
}

var errExited = errors.New("a constructor ended its goroutine without returning")

func (c *core) publish(built *cell) {
	built.done.Store(true)
	if built.awaited.Load() {
		c.mu.Lock()
		defer c.mu.Unlock()
		close(built.wake)
	}
}

// patience is how long a goroutine waits for a constructor that may be waiting for it.
const patience = time.Second

// await waits for a cell, unless that would never end.
func (c *core) await(pending *cell, n *node, by caller) error {
	// A constructor may have started this goroutine and be waiting for it,
	// which nothing shows. That is only possible within a lazy cycle.
	var sponsor uint64
	if by.holder != nil && reachedFrom(n)[by.holder] {
		if sponsor = parentGoroutineID(); by.holderCell != nil && !by.holderCell.done.Load() {
			sponsor = by.holderCell.builder.Load()
		}
	}
	c.mu.Lock()
	if pending.wake == nil {
		pending.wake = make(chan struct{})
		pending.awaited.Store(true)
	}
	blockers := c.blockersOf(pending)
	if slices.Contains(blockers, by.goroutine) {
		c.mu.Unlock()
		return lazyCycle(n, by)
	}
	if by.goroutine != 0 {
		c.waiting[by.goroutine] = pending
	}
	c.mu.Unlock()
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.waiting, by.goroutine)
	}()

	var timeout <-chan time.Time
	if slices.Contains(blockers, sponsor) {
		timeout = time.After(patience)
	}
	if pending.done.Load() {
		return nil
	}
	select {
	case <-pending.wake:
		return nil
	case <-timeout:
		return lazyCycle(n, by)
	}
}

// blockersOf returns the goroutine that builds a cell, the one that it waits
// for in turn, and so on.
func (c *core) blockersOf(pending *cell) []uint64 {
	var goroutines []uint64
	for pending != nil && !pending.done.Load() {
		builder := pending.builder.Load()
		goroutines, pending = append(goroutines, builder), c.waiting[builder]
	}
	return goroutines
}

func lazyCycle(n *node, by caller) error {
	p := problem.New(n.def.pos(), "dependency cycle: %s is needed while %s is still building it", n.def.name(), n.def.label)
	if by.holder != nil {
		p.With("through a lazy dependency of " + by.holder.def.label + " (" + by.holder.def.pos().String() + ")")
	}
	return p.With("use the lazy dependency after the constructors have returned, in a method or in OnStart")
}

// building names a transient service that a goroutine is in the middle of.
type building struct {
	node      *node
	goroutine uint64
}

// onceAtATime builds a transient service, unless that is what led here.
func (c *core) onceAtATime(n *node, by caller) (reflect.Value, error) {
	key := building{n, by.goroutine}
	if _, nested := c.transients.LoadOrStore(key, true); nested {
		return reflect.Value{}, lazyCycle(n, by)
	}
	defer c.transients.Delete(key)
	return c.construct(&frame{caller: by, core: c, node: n})
}

// goroutineID tells a constructor that calls back into the container from
// another goroutine that only has to wait. A lazy function takes no context
// that could say so, which leaves the header of a stack trace.
func goroutineID() uint64 {
	var trace [32]byte
	return numberAfter(trace[:runtime.Stack(trace[:], false)], "goroutine ")
}

// parentGoroutineID returns the goroutine that started this one, or 0.
func parentGoroutineID() uint64 {
	trace := make([]byte, 64<<10)
	return numberAfter(trace[:runtime.Stack(trace, false)], " in goroutine ")
}

func numberAfter(trace []byte, marker string) uint64 {
	_, rest, _ := bytes.Cut(trace, []byte(marker))
	digits := len(rest) - len(bytes.TrimLeft(rest, "0123456789"))
	id, _ := strconv.ParseUint(string(rest[:digits]), 10, 64)
	return id
}
