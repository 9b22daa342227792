package main

import (
	"io"
	"strings"
	"testing"
)

// The times of so short a run mean nothing; a run fails if answers disagree.
func TestTheContendersAgree(t *testing.T) {
	var out strings.Builder
	if err := run(&out, "", scale{rounds: 1, packages: 2}); err != nil {
		t.Fatal(err)
	}
	if _, targets, _ := strings.Cut(out.String(), "\nTargets\n"); strings.Count(targets, "\n") != 21 {
		t.Errorf("want 21 targets:\n%s", &out)
	}
}

func TestADifferentAnswerIsAnError(t *testing.T) {
	s := scale{rounds: 1}
	answering := func(answer string) contender { return repeated(answer, s, func() {}, func() string { return answer }) }
	if _, err := (&report{out: io.Discard}).race("", s, answering("a"), answering("b")); err == nil {
		t.Error("no error")
	}
}
