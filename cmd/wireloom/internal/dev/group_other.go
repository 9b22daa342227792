//go:build !unix

package dev

import (
	"os"
	"os/exec"
	"strconv"
)

// A group is a command with all that it starts. It shares the console of this
// process, so Ctrl-C and closing the window reach it directly.
type group struct{ first *os.Process }

func startGroup(cmd *exec.Cmd) (*group, error) {
	err := cmd.Start()
	return &group{cmd.Process}, err
}

// terminate kills, as Windows has no signal for one process of a console.
func (g *group) terminate() { g.kill() }

func (g *group) kill() {
	if exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(g.first.Pid)).Run() != nil {
		_ = g.first.Kill() // it may have ended
	}
}

func (g *group) close() {}
