package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	_ "go.uber.org/fx" // the generated applications use this module's requirements
)

// command runs a program in a folder and returns its output.
func command(dir, program string, args ...string) ([]byte, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "APP_ENV=prod", "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", cmd, err, out)
	}
	return out, nil
}

// boot measures generated applications. Each boot is the first of a new
// process, so that nothing gains from reflect's caches.
func boot(r *report, s scale) error {
	dir, err := os.MkdirTemp("", "wireloom-benchmarks")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	tool := filepath.Join(dir, "wireloom")
	if _, err := command(".", "go", "build", "-o", tool, "github.com/wireloom/wireloom/cmd/wireloom"); err != nil {
		return err
	}
	plain := application{filepath.Join(dir, "plain"), s.packages, 10, false}
	abstract := application{filepath.Join(dir, "abstract"), s.packages, 10, true}
	large := application{filepath.Join(dir, "large"), s.packages, 100, false}
	for _, a := range []application{plain, abstract, large} {
		if err := a.build(tool); err != nil {
			return err
		}
	}

	for _, work := range []struct {
		title  string
		app    application
		root   string
		target float64
	}{
		{"all reachable", plain, "all", 1.1}, {"a third behind interfaces", abstract, "all", 1.1}, {"a tenth reachable", plain, "tenth", 0.3},
	} {
		title := fmt.Sprintf("boot of %d services, %s", plain.size(), work.title)
		m, err := r.race("The "+title, s, work.app.booting("Wireloom", work.root), work.app.booting("fx", work.root), work.app.booting("dig", work.root))
		if err != nil {
			return err
		}
		r.atMost(title+": time against fx", slower(m[0], m[1]), work.target)
	}

	// The two applications differ, and so do their answers.
	sized := func(a application) contender {
		return contender{fmt.Sprint(a.size(), " services"), func() (sample, error) {
			result, err := a.booting("Wireloom", "all").turn()
			result.Answer = ""
			return result, err
		}}
	}
	m, err := r.race("The boot of ten times the services", s, sized(plain), sized(large))
	if err != nil {
		return err
	}
	r.atMost("ten times the services: boot time", slower(m[1], m[0]), 15)
	r.atMost("ten times the services: boot memory", m[1].Bytes/m[0].Bytes, 15)

	timed := func(name, program string, args ...string) contender {
		return contender{name, func() (sample, error) {
			began := time.Now()
			_, err := command(plain.dir, program, args...)
			return sample{Nanoseconds: float64(time.Since(began))}, err
		}}
	}
	m, err = r.race(fmt.Sprintf("The catalog of %d packages, with a warm cache", s.packages), s,
		timed("wireloom generate", tool, "generate", "./internal/..."), timed("go list -export", "go", "list", "-export", "./internal/..."))
	if err == nil {
		r.atMost("generate: time against go list -export", slower(m[0], m[1]), 3)
	}
	return err
}

func (a application) booting(library, root string) contender {
	return contender{library, func() (result sample, err error) {
		out, err := command(a.dir, filepath.Join(a.dir, "app"), library, root)
		if err == nil {
			err = json.Unmarshal(out, &result)
		}
		return result, err
	}}
}
