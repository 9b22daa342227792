// Benchmarks runs Wireloom beside other libraries on the same work, checks that
// their answers agree, and prints ratios. Run it in this folder, on a quiet
// machine:
//
//	go run .
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"
)

// scale is how much work a run does.
type scale struct {
	rounds   int           // turns that each contender gets; the median counts
	turn     time.Duration // the length of one
	packages int           // of ten services each, in the generated application
}

type suite struct {
	name string
	run  func(*report, scale) error
}

var suites = []suite{
	{"requests", requests}, {"loopback", loopback}, {"options", options}, {"actions", actions},
	{"routing", routing}, {"container", container}, {"boot", boot}, {"size", size},
}

//go:generate go tool wireloom generate -config config ./internal/...
func main() {
	only := flag.String("only", "", "run only the `SUITE`: requests, loopback, options, actions, routing, container, boot or size")
	rounds := flag.Int("rounds", 21, "turns for each contender")
	flag.Parse()
	if err := os.Setenv("APP_ENV", "prod"); err != nil {
		log.Fatal(err)
	}
	if err := run(os.Stdout, *only, scale{rounds: max(*rounds, 1), turn: 60 * time.Millisecond, packages: 100}); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer, only string, s scale) error {
	fmt.Fprintf(out, "%s %s/%s, %d cores, median of %d turns\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), s.rounds)
	if only != "" && !slices.ContainsFunc(suites, func(s suite) bool { return s.name == only }) {
		return fmt.Errorf("there is no suite %q", only)
	}
	r := &report{out: out}
	for _, next := range suites {
		if only == "" || only == next.name {
			if err := next.run(r, s); err != nil {
				return fmt.Errorf("%s: %w", next.name, err)
			}
		}
	}
	if len(r.targets) == 0 {
		return nil
	}
	_, err := fmt.Fprintf(out, "\nTargets\n%s\n", strings.Join(r.targets, "\n"))
	return err
}
