package build

import (
	"bytes"
	"errors"
	"fmt"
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
		into.value, into.err = b.construct(&frame{caller: by, builder: b, node: n, given: given})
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

// patience is how long a wait inside a lazy cycle lasts. The constructor that is
// awaited may have started the waiting goroutine, and be waiting for it in
// turn, which nothing shows.
const patience = 30 * time.Second

// await waits for a cell, unless that would never end.
func (b *builder) await(pending *cell, n *plan.Node, by caller) error {
	b.mu.Lock()
	if pending.wake == nil {
		pending.wake = make(chan struct{})
		pending.awaited.Store(true)
	}
	if slices.Contains(b.blockersOf(pending), by.goroutine) {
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
	if by.holder != nil && b.mayUse(n, by.holder.node) {
		timeout = time.After(patience)
	}
	if pending.done.Load() {
		return nil
	}
	select {
	case <-pending.wake:
		return nil
	case <-timeout:
		return lazyCycle(n, by).With(fmt.Sprintf("(a wait inside a lazy cycle ends after %s, also if a constructor is only slow)", patience))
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

func lazyCycle(n *plan.Node, by caller) *problem.Problem {
	p := problem.New(n.Def.Pos(), "dependency cycle: %s is needed while %s is still building it", n.Def.Name(), n.Def.Label)
	if by.holder != nil {
		p.With("through a lazy dependency of " + by.holder.node.Def.Label + " (" + by.holder.node.Def.Pos().String() + ")")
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
	for asker := &by; asker != nil && asker.holder != nil; {
		held := asker.holder
		asker = held.building.Load()
		if held.node == n && asker != nil { // whichever goroutine it has passed the work to
			return reflect.Value{}, lazyCycle(n, by)
		}
	}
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
	digits, _, _ := bytes.Cut(bytes.TrimPrefix(trace[:runtime.Stack(trace[:], false)], []byte("goroutine ")), []byte(" "))
	id, _ := strconv.ParseUint(string(digits), 10, 64)
	return id
}
