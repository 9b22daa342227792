package dev

import (
	"cmp"
	"context"
	"io"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// A process is a running command. Whatever it starts ends with it.
type process struct {
	cmd    *exec.Cmd
	group  *group
	output tail
	done   chan struct{}
}

// startProcess keeps the end of the standard error, besides writing it to cmd.Stderr.
func startProcess(cmd *exec.Cmd) (_ *process, err error) {
	p := &process{cmd: cmd, done: make(chan struct{})}
	cmd.Stderr = io.MultiWriter(&p.output, cmp.Or(cmd.Stderr, io.Discard))
	cmd.WaitDelay = time.Second // a child of its own may hold the output open
	if p.group, err = startGroup(cmd); err != nil {
		return nil, err
	}
	go func() {
		_ = cmd.Wait() // ProcessState tells
		p.group.close()
		close(p.done)
	}()
	return p, nil
}

// runProcess returns a command's standard error, or a failure with that title.
func runProcess(ctx context.Context, cmd *exec.Cmd, title string) (string, error) {
	p, err := startProcess(cmd)
	if err != nil {
		return "", err
	}
	defer context.AfterFunc(ctx, p.kill)()
	<-p.done
	return p.output.String(), p.outcome(title)
}

func (p *process) ended() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// kill returns when the process has ended.
func (p *process) kill() {
	if !p.ended() {
		p.group.kill()
	}
	<-p.done
}

// outcome is that of a process that has ended.
func (p *process) outcome(title string) error {
	if p.cmd.ProcessState.Success() {
		return nil
	}
	return &failure{Title: title, Output: cmp.Or(strings.TrimSpace(p.output.String()), p.cmd.ProcessState.String())}
}

// tail keeps the last of what is written to it.
type tail struct {
	mu   sync.Mutex
	data []byte
}

func (t *tail) Write(data []byte) (int, error) {
	const limit = 64 << 10
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, data...)
	t.data = t.data[max(len(t.data)-limit, 0):]
	return len(data), nil
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return string(t.data)
}
