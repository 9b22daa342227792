package kernel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/lint"
	"github.com/wireloom/wireloom/internal/problem"
)

const workerReason = "worker "

// A worker is a method that runs beside the server.
type worker struct {
	name   string // "queue.Consumer:Run"
	node   *plan.Node
	method string
}

// findWorkers takes those that the bundles list, then the application's, and
// then the tagged ones.
func (k *kernel) findWorkers() {
	for _, file := range k.plan.BundleFiles {
		if section := file.Fields["kernel"]; section != nil && section.Fields["workers"] != nil {
			for _, item := range section.Fields["workers"].Items {
				k.addWorker(fmt.Sprint(item.Value), item.Pos)
			}
		}
	}
	for _, name := range k.settings.Workers {
		k.addWorker(name, k.settingPos("workers"))
	}
	for _, d := range k.plan.Definitions() {
		for _, tag := range d.Tags {
			if tag.Name == lint.WorkerTag {
				k.addWorker(k.plan.IDOf(d)+":"+cmp.Or(tag.Attributes["method"], "Run"), tag.Pos)
			}
		}
	}
}

func (k *kernel) addWorker(name string, pos problem.Pos) {
	w, err := k.requireWorker(name)
	if err != nil {
		k.parts.problems.MergeAt(pos, workerReason+strconv.Quote(name)+": ", err)
	} else if !slices.Contains(k.parts.workers, w) {
		k.parts.workers = append(k.parts.workers, w)
	}
}

func (k *kernel) requireWorker(name string) (worker, error) {
	n, method, signature, err := k.requireMethod(name, "Run", workerReason+strconv.Quote(name))
	switch {
	case err != nil:
		return worker{}, err
	case signature != reflect.TypeFor[func(context.Context) error]():
		return worker{}, fmt.Errorf("%s is a %s\ndeclare it as %[1]s(ctx context.Context) error (%[3]s)", method, signature, n.Service().MethodPos(method))
	case n.Scoped:
		return worker{}, fmt.Errorf("%s belongs to one request\nto give each job a T of its own, take a func(context.Context, func(context.Context, T) error) error", n.Title())
	}
	return worker{k.plan.IDOf(n.Service()) + ":" + method, n, method}, nil
}

// WorkerNames implements [console.Application].
func (k *kernel) WorkerNames() []string {
	var names []string
	for _, w := range k.parts.workers {
		names = append(names, w.name)
	}
	return names
}

func (k *kernel) workersIf(wanted bool) []worker {
	if !wanted {
		return nil
	}
	return k.parts.workers
}

// chooseWorkers returns all for no names. A name is a worker's, or its service's.
func (k *kernel) chooseWorkers(names []string) ([]worker, error) {
	if len(names) == 0 {
		return k.parts.workers, nil
	}
	var chosen []worker
	for _, name := range names {
		id, method, hasMethod := definition.SplitMethod(name)
		if !hasMethod {
			id = name
		}
		found := false
		for _, w := range k.parts.workers {
			if w.node.Service() == k.plan.LookUp(id) && (!hasMethod || strings.EqualFold(method, w.method)) {
				found = true
				chosen = append(slices.DeleteFunc(chosen, func(other worker) bool { return other == w }), w)
			}
		}
		if !found {
			written := name
			if !hasMethod {
				written += ":Run"
			}
			return nil, problem.New(problem.Pos{}, "there is no worker %q", name).With(problem.NearOrAll(written, k.WorkerNames(), "the workers"))
		}
	}
	return chosen, nil
}

func (k *kernel) buildWorkers(workers []worker) error {
	var problems problem.List
	for _, w := range workers {
		problems.Merge(k.container.Prepare(w.node))
	}
	if len(problems) > 0 {
		return problems.Err()
	}
	return k.events.prepareDispatched()
}

// runWorkers returns when all have ended, or ctx has and their time is up. The
// first failure calls stop, which must end ctx.
func (k *kernel) runWorkers(ctx context.Context, stop context.CancelFunc, workers []worker) error {
	type ending struct {
		worker
		err error
	}
	ended := make(chan ending, len(workers))
	for _, w := range workers {
		go func() {
			err := errors.New("it ended its goroutine without returning")
			defer func() { ended <- ending{w, err} }()
			err = k.runWorker(ctx, w)
		}()
	}
	var errs []error
	var overdue <-chan time.Time
	running, stopping := slices.Clone(workers), ctx.Done()
	for len(running) > 0 {
		select {
		case e := <-ended:
			running = slices.DeleteFunc(running, func(w worker) bool { return w == e.worker })
			if e.err != nil && !isStop(ctx, e.err) {
				errs = append(errs, problem.New(problem.Pos{}, "worker %s: %s", e.name, k.plan.Env.Mask(e.err.Error())).Because(e.err))
				k.logError(ctx, "the worker "+e.name+" failed", e.err)
				stop()
			}
		case <-stopping:
			stopping, overdue = nil, time.After(k.settings.ShutdownTimeout)
		case <-overdue:
			for _, w := range running {
				errs = append(errs, fmt.Errorf("worker %s was still running %s after its context ended", w.name, k.settings.ShutdownTimeout))
				k.logger.Error("worker overdue", "worker", w.name)
			}
			running = nil
		}
	}
	return errors.Join(errs...)
}

func (k *kernel) runWorker(ctx context.Context, w worker) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	service, err := k.container.Instance(context.Background(), w.node, nil)
	if err != nil {
		return err
	}
	k.logger.Info("worker started", "worker", w.name)
	err = reflect.ValueOf(service).MethodByName(w.method).Interface().(func(context.Context) error)(ctx)
	if err == nil || isStop(ctx, err) {
		k.logger.Info("worker ended", "worker", w.name)
	}
	return err
}
