package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"syscall"

	"github.com/wireloom/wireloom/cmd/wireloom/internal/dev"
	"github.com/wireloom/wireloom/internal/problem"
)

const devUsage = `Usage: wireloom dev [-addr HOST:PORT]

Generates, builds and serves the application in this folder with APP_ENV=dev,
and again whenever a file is saved. Open pages reload by themselves.

  -addr HOST:PORT  where to listen (default 127.0.0.1:8080)
`

func runDev(args []string, _ io.Reader, stdout, stderr io.Writer) int {
	addr, err := parseDev(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(stdout, devUsage)
		return 0
	}
	if err != nil {
		fmt.Fprintf(stderr, "wireloom dev: %v\n\n%s", err, devUsage)
		return 2
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends it at once
	if err := serveDev(ctx, addr, stdout, stderr); err != nil && ctx.Err() == nil {
		fmt.Fprintln(stderr, err)
		return 1
	}
	return 0
}

func parseDev(args []string) (addr string, err error) {
	flags := flag.NewFlagSet("wireloom dev", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&addr, "addr", "127.0.0.1:8080", "")
	if err := flags.Parse(args); err != nil {
		return "", err
	}
	if flags.NArg() > 0 {
		return "", fmt.Errorf("unexpected %q: it serves the folder that it is run in", flags.Arg(0))
	}
	if _, _, err := net.SplitHostPort(addr); err != nil {
		return "", fmt.Errorf("-addr %q must have the form HOST:PORT, as in 127.0.0.1:8080", addr)
	}
	return addr, nil
}

func serveDev(ctx context.Context, addr string, stdout, stderr io.Writer) error {
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return problem.New(problem.Pos{}, "%v", err).With("choose another address with -addr")
	}
	return dev.Run(ctx, dev.Config{Dir: dir, Listener: listener, Stdout: stdout, Stderr: stderr})
}
