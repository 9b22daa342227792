package build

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

	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/problem"
)

// A cell holds an instance that is built once. A failure is kept as well: a
// constructor is never run a second time.
type cell struct {
	claimant atomic.Uint64 // the goroutine that has claimed the cell
	done     atomic.Bool
	awaited  atomic.Bool
	wake     chan struct{} // guarded by builder.mu

	value reflect.Value
	boxed any
	err   error
}

// cellOf returns the cell of a singleton. The table grows with the plan.
func (b *builder) cellOf(n *plan.Node) *cell {
	if cells := *b.cells.Load(); n.Index < len(cells) {
		return cells[n.Index]
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	cells := *b.cells.Load()
	for range n.Index + 1 - len(cells) {
		cells = append(cells, new(cell))
	}
	b.cells.Store(&cells)
	return cells[n.Index]
}

// anonymous stands for a goroutine whose constructors cannot call back.
const anonymous = math.MaxUint64

// once builds n into the cell, or waits for whoever is doing so.
func (b *builder) once(into *cell, n *plan.Node, by caller, given []reflect.Value) (reflect.Value, error) {
	claimant := by.goroutine
	if claimant == 0 {
		claimant = anonymous
	}
	if into.claimant.CompareAndSwap(0, claimant) {
		defer b.publish(into)
		into.err = errExited
		into.value, into.err = b.construct(&frame{caller: by, builder: b, node: n, cell: into, given: given})
		if into.err == nil {
			into.boxed = into.value.Interface()
		}
	} else if !into.done.Load() {
		if err := b.await(into, n, by); err != nil {
			return reflect.Value{}, err
		}
	}
	return into.value, into.err
}

var errExited = errors.New("a constructor ended its goroutine without returning")

func (b *builder) publish(built *cell) {
	built.done.Store(true)
	if built.awaited.Load() {
		b.mu.Lock()
		defer b.mu.Unlock()
		close(built.wake)
	}
}

// patience is how long a goroutine waits for a constructor that may be waiting for it.
const patience = time.Second

// await waits for a cell, unless that would never end.
func (b *builder) await(pending *cell, n *plan.Node, by caller) error {
	// A constructor may have started this goroutine and be waiting for it,
	// which nothing shows. That is only possible within a lazy cycle.
	var parent uint64
	if by.holder != nil && plan.ReachedFrom(n)[by.holder] {
		parent = parentGoroutineID()
		if by.holderCell != nil && !by.holderCell.done.Load() {
			parent = by.holderCell.claimant.Load()
		}
	}
	b.mu.Lock()
	if pending.wake == nil {
		pending.wake = make(chan struct{})
		pending.awaited.Store(true)
	}
	blockers := b.blockersOf(pending)
	if slices.Contains(blockers, by.goroutine) {
		b.mu.Unlock()
		return lazyCycle(n, by)
	}
	if by.goroutine != 0 {
		b.waiting[by.goroutine] = pending
	}
	b.mu.Unlock()
	defer func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		delete(b.waiting, by.goroutine)
	}()

	var timeout <-chan time.Time
	if slices.Contains(blockers, parent) {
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
func (b *builder) blockersOf(pending *cell) []uint64 {
	var goroutines []uint64
	for pending != nil && !pending.done.Load() {
		claimant := pending.claimant.Load()
		goroutines, pending = append(goroutines, claimant), b.waiting[claimant]
	}
	return goroutines
}

func lazyCycle(n *plan.Node, by caller) error {
	p := problem.New(n.Def.Pos(), "dependency cycle: %s is needed while %s is still building it", n.Def.Name(), n.Def.Label)
	if by.holder != nil {
		p.With("through a lazy dependency of " + by.holder.Def.Label + " (" + by.holder.Def.Pos().String() + ")")
	}
	return p.With("use the lazy dependency after the constructors have returned, in a method or in OnStart")
}

// building names a transient service that a goroutine is in the middle of.
type building struct {
	node      *plan.Node
	goroutine uint64
}

// onceAtATime builds a transient service, unless that is what led here.
func (b *builder) onceAtATime(n *plan.Node, by caller) (reflect.Value, error) {
	key := building{n, by.goroutine}
	if _, nested := b.transients.LoadOrStore(key, true); nested {
		return reflect.Value{}, lazyCycle(n, by)
	}
	defer b.transients.Delete(key)
	return b.construct(&frame{caller: by, builder: b, node: n})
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
