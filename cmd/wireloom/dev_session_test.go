//go:build unix

package main_test

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// devSession is a running `wireloom dev`, and the module that it serves.
type devSession struct {
	userModule
	t       testing.TB
	cmd     *exec.Cmd
	base    string
	records string // a folder, with what it prints in "log" and its go commands in "calls"
}

func newScaffold(t testing.TB) userModule {
	t.Helper()
	m := emptyFolder(t)
	m.mustNew(t, ".", "shop")
	m.dir = m.path("shop")
	return m
}

func startDev(t testing.TB, m userModule, dir string, env ...string) *devSession {
	t.Helper()
	s := &devSession{userModule: m, t: t, records: t.TempDir(), cmd: exec.Command(m.tool, "dev", "-addr", "127.0.0.1:0")}
	realGo, err := exec.LookPath("go")
	must(t, err)
	must(t, os.WriteFile(s.record("go"), []byte("#!/bin/sh\necho $1 >>'"+s.record("calls")+"'\nexec '"+realGo+"' \"$@\"\n"), 0o777))
	must(t, os.Mkdir(s.record("tmp"), 0o777))
	log, err := os.Create(s.record("log"))
	must(t, err)
	defer log.Close()
	s.cmd.Dir, s.cmd.Stdout, s.cmd.Stderr = m.path(dir), log, log
	s.cmd.Env = append(append(s.cmd.Environ(), "GOPROXY=off", "GOWORK=", "GOFLAGS=", "APP_ENV=prod", "TMPDIR="+s.record("tmp"),
		"PATH="+s.records+string(os.PathListSeparator)+os.Getenv("PATH")), env...)
	must(t, s.cmd.Start())
	t.Cleanup(func() {
		_, _ = s.cmd.Process.Signal(syscall.SIGTERM), s.cmd.Wait() // the test may have ended it
		if t.Failed() {
			t.Logf("wireloom dev said:\n%s", s.log())
		}
	})
	s.eventually("it says where it serves", func() bool {
		s.base = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(s.log())
		return s.base != ""
	})
	return s
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (s *devSession) record(name string) string { return filepath.Join(s.records, name) }

func (s *devSession) log() string { return textOf(s.t, s.record("log")) }

// goCalls returns the go commands since it was last asked.
func (s *devSession) goCalls() string {
	calls := textOf(s.t, s.record("calls"))
	must(s.t, os.Truncate(s.record("calls"), 0))
	return strings.Join(strings.Fields(calls), " ")
}

func (s *devSession) eventually(what string, holds func() bool) {
	s.t.Helper()
	for limit := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(limit) {
			s.t.Fatalf("it never came about that %s", what)
		}
	}
}

// get returns the status and the body. No request may be refused or cut off.
func (s *devSession) get(path string) string {
	s.t.Helper()
	response, err := (&http.Client{Timeout: 5 * time.Minute}).Get(s.base + path)
	must(s.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(s.t, err)
	return response.Status[:3] + " " + string(body)
}

// expect asks once, as no request may overtake a save.
func (s *devSession) expect(path, want string) string {
	s.t.Helper()
	got := s.get(path)
	if !regexp.MustCompile("(?s)" + want).MatchString(got) {
		s.t.Fatalf("%s: got %s\nwant %s", path, got, want)
	}
	return got
}

// expectAfter also wants these go commands to have led to the answer, and no others.
func (s *devSession) expectAfter(calls, path, want string) {
	s.t.Helper()
	s.expect(path, want)
	if got := s.goCalls(); got != calls {
		s.t.Errorf("%s, %s: the go commands were %q, want %q", path, want, got, calls)
	}
}

// save writes by renaming, as many editors do.
func (s *devSession) save(name, text string) {
	s.t.Helper()
	s.write(s.t, name+".tmp", text)
	must(s.t, os.Rename(s.path(name+".tmp"), s.path(name)))
}

func (s *devSession) edit(name, from, to string) {
	s.t.Helper()
	text := textOf(s.t, s.path(name))
	if !strings.Contains(text, from) {
		s.t.Fatalf("%s does not hold %q", name, from)
	}
	s.save(name, strings.Replace(text, from, to, 1))
}

func (s *devSession) addRoute(name, path, controller string) {
	s.t.Helper()
	s.save("config/routes.toml", textOf(s.t, s.path("config/routes.toml"))+"\n["+name+"]\npath = '"+path+"'\ncontroller = '"+controller+"'\n")
}
