package kernel_test

import (
	"net"
	"strings"
	"testing"
)

const closing = "stop within 30s, close"

func TestASignalEndsAConstructorThatWaits(t *testing.T) {
	t.Parallel()
	for _, line := range []string{serveLine, "work"} {
		p := launch(t, "services.Dialing.start = 'always'\nkernel.workers = ['Jobs:Once']", line)
		p.await("said: dialing")
		if line == serveLine {
			p.await(`a constructor is slow constructor=app\.NewDialing source=\S*program_test.go:\d+`)
		}
		p.terminate().ends(0, "dialing, close")
		mentions(t, p.output, "stopping while a constructor runs", "app.NewDialing")
	}
}

func TestAServiceThatClosesTheContainerEndsTheServer(t *testing.T) {
	t.Parallel()
	p := launch(t, "", serveLine)
	equal(t, fetch(t, p.url()+"/quit"), "bye")
	p.ends(0, "start, "+closing)
}

func TestARequestThatEndsJustInTimeIsNotCutOff(t *testing.T) {
	t.Parallel()
	p := launch(t, "kernel.shutdown_timeout = '2s'", serveLine)
	body := p.request("/sleep/1.75s", "sleeping")
	p.terminate().ends(0, "start, sleeping, stop within 2s, close")
	equal(t, <-body, "awake")
}

func TestASilentConnectionDoesNotHoldUpTheShutdown(t *testing.T) {
	t.Parallel()
	p := launch(t, "kernel.shutdown_timeout = '2s'", serveLine)
	conn, err := net.Dial("tcp", strings.TrimPrefix(p.url(), "http://"))
	equal(t, err, nil)
	defer conn.Close()
	p.terminate().ends(0, "start, stop within 2s, close")
}

func TestAHijackedConnectionIsWaitedFor(t *testing.T) {
	t.Parallel()
	p := launch(t, "", serveLine)
	body := p.request("/hijack", "hijacked")
	p.terminate().ends(0, "start, hijacked, hanging up, "+closing)
	<-body
}

func TestAStreamEndsOnDraining(t *testing.T) {
	t.Parallel()
	p := launch(t, "", serveLine)
	body := p.request("/stream", "streaming")
	p.terminate().ends(0, "start, streaming, "+closing)
	equal(t, <-body, "goodbye")
}

func TestATakenPortFailsBeforeTheHooks(t *testing.T) {
	t.Parallel()
	first := launch(t, "", serveLine)
	second := launch(t, "", "serve --addr "+strings.TrimPrefix(first.url(), "http://"))
	second.ends(1, "")
	mentions(t, second.output, "address already in use", "--addr")
}

func TestACommandHasAScopeAndStopsCleanly(t *testing.T) {
	t.Parallel()
	launch(t, "", "user:create ann secret").ends(0, "start, creating ann secret, commit, "+closing)
	p := launch(t, "kernel.shutdown_timeout = '90s'", "user:create slowly secret")
	p.await("said: creating")
	p.terminate().ends(0, "start, creating slowly secret, commit, stop within 1m30s, close")
}

func TestACommandsArgumentsAreCounted(t *testing.T) {
	t.Parallel()
	for line, words := range map[string]string{"user:create": "NAME PASSWORD is missing", "user:create a b c d": "at most 3 arguments"} {
		p := launch(t, "kernel.count_arguments = true", line)
		p.ends(2, "")
		mentions(t, p.output, words, "usage: user:create NAME PASSWORD [ROLE]")
	}
	launch(t, "kernel.count_arguments = true", "user:create a b c").ends(0, "start, creating a b, commit, "+closing)

	// Without the setting the command runs, and its panic is explained.
	p := launch(t, "", "user:create ann")
	p.ends(2, "start, commit, "+closing)
	mentions(t, p.output, "PASSWORD is missing")
}
