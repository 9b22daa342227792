package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

// The test binary becomes this program when servicesVariable holds its services.toml.
const servicesVariable = "WL_PROGRAM_SERVICES"

func say(words ...any) { fmt.Println(append([]any{"said:"}, words...)...) }

type database struct{}

func NewDatabase() *database { return &database{} }

func (*database) OnStart(context.Context) error { say("start"); return nil }
func (*database) Close() error                  { say("close"); return nil }

func (*database) OnStop(ctx context.Context) error {
	deadline, _ := ctx.Deadline()
	say("stop within", time.Until(deadline).Round(time.Second))
	return nil
}

type dialing struct{}

func NewDialing(ctx context.Context, _ *database) (*dialing, error) {
	say("dialing")
	<-ctx.Done()
	return nil, fmt.Errorf("dial: %w", ctx.Err())
}

// transaction is for one job or command.
type transaction struct{ ctx context.Context }

func NewTransaction(ctx context.Context, _ *database) (*transaction, func()) {
	return &transaction{ctx}, func() { say("commit") }
}

type inTransaction = func(context.Context, func(context.Context, *transaction) error) error

type jobs struct {
	inScope   inTransaction
	container *autowire.Container
}

func NewJobs(inScope inTransaction, c *autowire.Container, _ *database) *jobs {
	return &jobs{inScope, c}
}

func (*jobs) Once(context.Context) error  { say("once"); return nil }
func (*jobs) Fail(context.Context) error  { time.Sleep(50 * time.Millisecond); return exit(7) }
func (*jobs) Panic(context.Context) error { panic("boom") }
func (*jobs) Deaf(context.Context) error  { say("deaf"); select {} }

func (*jobs) Loop(ctx context.Context) error {
	say("looping")
	<-ctx.Done()
	time.Sleep(50 * time.Millisecond)
	say("loop ended")
	return ctx.Err()
}

func (j *jobs) Scoped(ctx context.Context) error {
	for job := range 2 {
		err := j.inScope(context.WithValue(ctx, j, job), func(_ context.Context, tx *transaction) error {
			say("job", tx.ctx.Value(j))
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

type createUser struct{}

func NewCreateUser(*transaction) *createUser { return &createUser{} }

func (*createUser) Describe() (usage, summary string) { return "user:create NAME PASSWORD [ROLE]", "" }

func (*createUser) Run(ctx context.Context, args []string, _ io.Writer) error {
	say("creating", args[0], args[1])
	if args[0] == "slowly" {
		<-ctx.Done()
	}
	return ctx.Err()
}

func program(services string) {
	constructors := []discovery.Constructor{{Func: NewDatabase}, {Func: NewTransaction, Params: []string{"_", "_"}, Directives: []string{"lifetime request"}},
		{Func: NewDialing, Params: []string{"_", "_"}}, {Func: NewJobs, Params: []string{"_", "_", "_"}}, {Func: NewCreateUser, Params: []string{"_"}}}
	kernel.Main(config("", services),
		discovery.Register(discovery.Catalog{Format: 1, Packages: []discovery.Package{{Path: "example.com/app", Name: "app", Constructors: constructors}}}),
		at("/sleep/{duration}", func(duration time.Duration, _ *database) string {
			say("sleeping")
			time.Sleep(duration)
			return "awake"
		}),
		at("/quit", func(ctx context.Context, j *jobs) (string, error) { return "bye", j.container.Close(ctx) }),
		at("/stream", func(ctx context.Context, w http.ResponseWriter) {
			say("streaming")
			<-kernel.Draining(ctx)
			_, _ = io.WriteString(w, "goodbye")
		}),
		at("/hijack", func(w http.ResponseWriter) error {
			conn, _, err := http.NewResponseController(w).Hijack()
			go func() {
				say("hijacked")
				time.Sleep(500 * time.Millisecond)
				say("hanging up")
				_ = conn.Close()
			}()
			return err
		}),
		at("/log", func(ctx context.Context, logger *slog.Logger) string {
			logger.WithGroup("g").InfoContext(ctx, "injected", "a", 1)
			slog.InfoContext(ctx, "default")
			slog.DebugContext(ctx, "hidden")
			log.Print("old")
			return kernel.RequestID(ctx)
		}),
		at("/proto", func(r *http.Request) string { return r.Proto }),
	)
}

// A process is a run of program.
type process struct {
	*exec.Cmd
	t      *testing.T
	output *journal
	exited chan struct{}
}

func launch(t *testing.T, services, line string) *process {
	t.Helper()
	p := &process{exec.Command(os.Args[0], strings.Fields(line)...), t, new(journal), make(chan struct{})}
	p.Env = append(p.Environ(), servicesVariable+"="+services+"\n", "APP_ENV=prod", "GORACE=atexit_sleep_ms=0")
	p.Stdout, p.Stderr = p.output, p.output
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		_ = p.Process.Kill()
		<-p.exited
	})
	return p
}

const serveLine = "serve --addr 127.0.0.1:0"

// await returns the first match of pattern in the output.
func (p *process) await(pattern string) string {
	p.t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(2 * time.Millisecond) {
		if match := regexp.MustCompile(pattern).FindString(p.output.String()); match != "" {
			return match
		}
	}
	p.t.Fatalf("no %q in:\n%s", pattern, p.output)
	return ""
}

func (p *process) url() string { return p.await(`https?://127\.0\.0\.1:\d+`) }

// request returns once the program has said the word, with a way to get the body.
func (p *process) request(path, word string) <-chan string {
	body, url := make(chan string, 1), p.url()
	go func() { body <- fetch(p.t, url+path) }()
	p.await("said: " + word)
	return body
}

// ends wants an exit code, and all that the program has said.
func (p *process) ends(code int, said string) {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(time.Minute):
		p.t.Fatalf("it is still running:\n%s", p.output)
	}
	var lines []string
	for _, line := range regexp.MustCompile(`said: ([^\n,]*)`).FindAllStringSubmatch(p.output.String(), -1) {
		lines = append(lines, line[1])
	}
	if got := strings.Join(lines, ", "); p.ProcessState.ExitCode() != code || got != said {
		p.t.Errorf("exit code %d after %q, want %d after %q\n%s", p.ProcessState.ExitCode(), got, code, said, p.output)
	}
}

func (p *process) terminate() *process {
	if err := p.Process.Signal(syscall.SIGTERM); errors.Is(err, errors.ErrUnsupported) {
		p.t.Skip(err)
	}
	return p
}
