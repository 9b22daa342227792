package main

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"log"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/wireloom/wireloom/examples/workers/internal/billingpb"
)

var (
	postgresURL = os.Getenv("TEST_POSTGRES_URL")
	binary      string
)

func TestMain(m *testing.M) {
	if postgresURL != "" {
		dir, err := os.MkdirTemp("", "workers")
		if err != nil {
			log.Fatal(err)
		}
		defer os.RemoveAll(dir)
		binary = filepath.Join(dir, "workers")
		if out, err := exec.Command("go", "build", "-o", binary).CombinedOutput(); err != nil {
			log.Panicf("%v\n%s", err, out)
		}
	}
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A database is migrated, and belongs to one test.
type database struct {
	t    *testing.T
	url  string
	pool *pgxpool.Pool
}

func newDatabase(t *testing.T) database {
	if postgresURL == "" {
		t.Skip("needs PostgreSQL: set TEST_POSTGRES_URL to a postgres:// URL whose user may create databases")
	}
	name := "workers_" + strings.ToLower(rand.Text())
	server, err := pgx.Connect(t.Context(), postgresURL)
	must(t, err)
	_, err = server.Exec(t.Context(), "CREATE DATABASE "+name)
	must(t, err)
	t.Cleanup(func() {
		_, err := server.Exec(context.Background(), "DROP DATABASE "+name+" WITH (FORCE)")
		must(t, errors.Join(err, server.Close(context.Background())))
	})
	address, err := url.Parse(postgresURL)
	must(t, err)
	address.Path = name
	pool, err := pgxpool.New(t.Context(), address.String())
	must(t, err)
	t.Cleanup(pool.Close)
	db := database{t, address.String(), pool}
	db.start("migrate").expectExit(0)
	return db
}

func (db database) exec(sql string) {
	db.t.Helper()
	_, err := db.pool.Exec(db.t.Context(), sql)
	must(db.t, err)
}

func (db database) count(from string, args ...any) (n int) {
	db.t.Helper()
	must(db.t, db.pool.QueryRow(db.t.Context(), "SELECT count(*) FROM "+from, args...).Scan(&n))
	return n
}

func (db database) expectCount(want int, from string, args ...any) {
	db.t.Helper()
	if got := db.count(from, args...); got != want {
		db.t.Errorf("got %d rows, want %d, in %s %v", got, want, from, args)
	}
}

// lock holds up all writes to a table.
func (db database) lock(table string) (unlock func()) {
	tx, err := db.pool.Begin(db.t.Context())
	must(db.t, err)
	unlock = func() { _ = tx.Rollback(context.Background()) }
	db.t.Cleanup(unlock)
	_, err = tx.Exec(db.t.Context(), "LOCK "+table+" IN EXCLUSIVE MODE")
	must(db.t, err)
	return unlock
}

func (db database) awaitBlocked(writes int) {
	db.t.Helper()
	await(db.t, "writes to meet the lock", func() bool {
		return db.count("pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'") == writes
	})
}

// A process is the real binary.
type process struct {
	t   *testing.T
	cmd *exec.Cmd
	log string // a file's name
}

// start gives it a free port, and a report each second. The settings override those.
func (db database) start(commandLine string, settings ...string) process {
	out, err := os.Create(filepath.Join(db.t.TempDir(), "log"))
	must(db.t, err)
	defer out.Close()
	p := process{db.t, exec.CommandContext(db.t.Context(), binary, strings.Fields(commandLine)...), out.Name()}
	p.cmd.Env = append([]string{"DATABASE_URL=" + db.url, "GRPC_ADDR=127.0.0.1:0", "REPORT_SCHEDULE=* * * * * *"}, settings...)
	p.cmd.Stdout, p.cmd.Stderr = out, out
	must(db.t, p.cmd.Start())
	db.t.Cleanup(func() {
		_ = p.cmd.Wait() // the test's context has killed it
		if db.t.Failed() {
			db.t.Logf("%s:\n%s", commandLine, p.output())
		}
	})
	return p
}

func (p process) output() string {
	out, err := os.ReadFile(p.log)
	must(p.t, err)
	return string(out)
}

type record struct {
	Msg, Addr, Due string
	ClientID       string `json:"client_id"`
}

func (p process) records(msg string) (found []record) {
	for line := range strings.Lines(p.output()) {
		var r record
		if json.Unmarshal([]byte(line), &r) == nil && r.Msg == msg {
			found = append(found, r)
		}
	}
	return found
}

func (p process) awaitRecord(msg string) record {
	p.t.Helper()
	await(p.t, "the log to say "+msg, func() bool { return len(p.records(msg)) > 0 })
	return p.records(msg)[0]
}

func (p process) addr() string { return p.awaitRecord("serving gRPC").Addr }

func (p process) client() billingpb.BillingClient {
	conn, err := grpc.NewClient(p.addr(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	must(p.t, err)
	p.t.Cleanup(func() { _ = conn.Close() })
	return billingpb.NewBillingClient(conn)
}

// terminate sends SIGTERM, and waits until the closing of the gRPC port shows that it has arrived.
func (p process) terminate() {
	p.t.Helper()
	addr := p.addr()
	must(p.t, p.cmd.Process.Signal(syscall.SIGTERM))
	await(p.t, "the port to close", func() bool {
		conn, err := net.Dial("tcp", addr)
		if err == nil {
			_ = conn.Close()
		}
		return err != nil
	})
}

func (p process) expectExit(code int) {
	p.t.Helper()
	defer time.AfterFunc(time.Minute, func() { _ = p.cmd.Process.Kill() }).Stop()
	if err := p.cmd.Wait(); p.cmd.ProcessState.ExitCode() != code {
		p.t.Fatalf("got %v, want the exit code %d", err, code)
	}
}
