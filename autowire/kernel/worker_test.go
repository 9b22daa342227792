package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

func TestWorkersRunBetweenTheHooks(t *testing.T) {
	t.Parallel()
	for _, line := range []string{serveLine, "work", "work app.Jobs:Loop", "work Jobs"} {
		p := launch(t, "kernel.workers = ['app.Jobs:Loop']", line)
		p.await("said: looping")
		p.terminate().ends(0, "start, looping, loop ended, "+closing)
		equal(t, strings.Contains(p.output.String(), "listening"), line == serveLine)
	}
}

func TestAWorkerThatIsDoneEndsNothingElse(t *testing.T) {
	t.Parallel()
	const services = "kernel.workers = ['Jobs:Once', 'Jobs:Scoped']"
	p := launch(t, "kernel.workers = ['Jobs:Once']", serveLine)
	p.await("worker ended")
	equal(t, fetch(t, p.url()+"/proto"), "HTTP/1.1")
	p.terminate().ends(0, "start, once, "+closing)

	launch(t, services, "work Jobs:Scoped").ends(0, "start, job 0, commit, job 1, commit, "+closing)
	p = launch(t, services, serveLine+" --no-workers")
	p.url()
	p.terminate().ends(0, "start, "+closing)
	p = launch(t, services, "work app.Jobs:Onse")
	p.ends(1, "")
	mentions(t, p.output, `did you mean "app.Jobs:Once"?`)
}

func TestAWorkerThatFailsEndsTheApplication(t *testing.T) {
	t.Parallel()
	for _, line := range []string{serveLine, "work"} {
		p := launch(t, "kernel.workers = ['Jobs:Loop', 'Jobs:Fail']", line)
		p.ends(7, "start, looping, loop ended, "+closing)
		mentions(t, p.output, "worker app.Jobs:Fail: exit")
		p = launch(t, "kernel.workers = ['Jobs:Panic']", line)
		p.ends(1, "start, "+closing)
		mentions(t, p.output, "worker app.Jobs:Panic: panic: boom", "program_test.go")
	}
	p := launch(t, "kernel.workers = ['Jobs:Deaf']\nkernel.shutdown_timeout = '1s'", "work")
	p.await("said: deaf")
	p.terminate().ends(1, "start, deaf, stop within 1s, close")
	mentions(t, p.output, "app.Jobs:Deaf was still running 1s after")
}

type poller struct {
	log  *journal
	fail error
}

func (p *poller) Run(ctx context.Context) error {
	if p.fail == nil {
		<-ctx.Done()
	}
	p.log.add("ran")
	return p.fail
}

func (p *poller) Other(ctx context.Context) error { return p.Run(ctx) }
func (p *poller) Wrong()                          {}
func (p *poller) Close() error                    { p.log.add("close"); return nil }

func TestMistakesInWorkers(t *testing.T) {
	for workers, words := range map[string]string{
		"polle:Run":    `did you mean "poller"?`,
		"poller:Rum":   `did you mean "Run"?`,
		"poller.Run":   `did you mean "poller:Run"?`,
		"poller":       `write it as "poller:Run"`,
		"poller:Wrong": "declare it as Wrong(ctx context.Context) error (worker_test.go:",
		"scoped:Run":   "take a func(context.Context, func(context.Context, T) error) error",
	} {
		mentions(t, bootError(config("", "\nkernel.workers = ['"+workers+"']"), autowire.Value(&poller{}),
			autowire.Service(func(*http.Request) *poller { return nil }, autowire.Name("scoped"), autowire.PerRequest())),
			"1 problem", "config/services.toml:2: worker", words)
	}
	out, code := console(t, "work")
	mentions(t, out, "there are no workers")
	equal(t, code, 1)
}

func TestBundlesAddWorkers(t *testing.T) {
	log := new(journal)
	named := func(name string, opts ...autowire.ServiceOption) autowire.Option {
		return autowire.Value(&poller{log, io.EOF}, append(opts, autowire.Name(name))...)
	}
	out, _ := console(t, "work", config("", "kernel.workers = ['own:Run']"), named("own"), autowire.Use(autowire.Bundle{
		Name: "b", Files: folder("services.toml", "kernel.workers = ['listed:Run']"),
		Options: []autowire.Option{named("listed"), named("tagged", autowire.Tag("kernel.worker", map[string]string{"method": "Other"}))},
	}), new(journal).logger())
	mentions(t, out, "worker own:Run: EOF", "worker listed:Run: EOF", "worker tagged:Other: EOF")
}

func TestTheCallerOfNewRunsTheWorkers(t *testing.T) {
	log := new(journal)
	with := func(fail error) autowire.Option {
		log.lines = nil
		return autowire.Options(config("", "kernel.workers = ['poller:Run']"), new(journal).logger(), autowire.Provide(func() *poller { return &poller{log, fail} }))
	}
	app, err := kernel.New(with(io.EOF))
	equal(t, fmt.Sprint(err, log), "<nil> ")
	equal(t, errors.Is(app.Work(t.Context()), io.EOF), true)
	equal(t, app.Close(t.Context()), nil)

	t.Run("off in tests", func(t *testing.T) { testkit.App(t, with(nil)) })
	equal(t, log.String(), "")
	t.Run("unless asked for", func(t *testing.T) { testkit.App(t, with(nil)).StartWorkers() })
	equal(t, log.String(), "ran, close")
}

func TestOnlyAProcessThatRunsAWorkerNeedsItsVariables(t *testing.T) {
	opts := autowire.Options(config("", "kernel.workers = ['poller:Run']"),
		autowire.Service(func(string) *poller { return nil }, autowire.Arg("0", "%env(WL_UNSET)%")))
	boots(t, opts)
	for _, line := range []string{"work", serveLine} {
		out, code := console(t, line, opts)
		mentions(t, out, "WL_UNSET is not set")
		equal(t, code, 1)
	}
}

func TestWorkersGoOnDuringTheDrainDelay(t *testing.T) {
	t.Parallel()
	for _, line := range []string{serveLine, "work"} {
		p := launch(t, "kernel.workers = ['Jobs:Loop']\nkernel.drain_delay = '1h'", line)
		p.await("said: looping")
		p.terminate().await("shutting down")
		time.Sleep(200 * time.Millisecond) // Loop takes 50 ms to end
		p.terminate().ends(-1, "start, looping")
	}
}
