//go:build unix

package dev

import (
	"os/exec"
	"sync"
	"syscall"
)

// A group is a command with all that it starts. Its first member is a shell that
// reads a pipe from this process, and kills the group when the pipe closes. So
// nothing is left even if this process is killed.
type group struct {
	mu     sync.Mutex
	keeper *exec.Cmd // nil once the group's id may be another's
}

func startGroup(cmd *exec.Cmd) (*group, error) {
	keeper := exec.Command("/bin/sh", "-c", "trap '' TERM HUP; read line; kill -s KILL 0")
	keeper.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if _, err := keeper.StdinPipe(); err != nil { // open until Wait
		return nil, err
	}
	if err := keeper.Start(); err != nil {
		return nil, err
	}
	g := &group{keeper: keeper}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: keeper.Process.Pid}
	if err := cmd.Start(); err != nil {
		g.close()
		return nil, err
	}
	return g, nil
}

func (g *group) terminate() { g.signal(syscall.SIGTERM) }

func (g *group) kill() { g.signal(syscall.SIGKILL) }

func (g *group) signal(signal syscall.Signal) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.keeper != nil {
		_ = syscall.Kill(-g.keeper.Process.Pid, signal) // all may have ended
	}
}

// close ends what the command has left behind.
func (g *group) close() {
	g.kill()
	g.mu.Lock()
	defer g.mu.Unlock()
	_ = g.keeper.Wait() // it was killed
	g.keeper = nil
}
