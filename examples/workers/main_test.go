package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/examples/workers/internal/billingpb"
)

const noReports = "REPORT_SCHEDULE=0 0 0 30 2 *" // 30 February

func TestLint(t *testing.T) {
	for _, environment := range []string{"dev", "test", "prod"} {
		var out strings.Builder
		if kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, application(), autowire.Environment(environment)) != 0 {
			t.Errorf("in %s:\n%s", environment, &out)
		}
	}
}

func TestGRPCFinishesACallAfterSIGTERM(t *testing.T) {
	db := newDatabase(t)
	p := db.start("work rpc.Server")
	client := p.client()
	if _, err := client.Charge(t.Context(), &billingpb.ChargeRequest{}); status.Code(err) != codes.InvalidArgument {
		t.Errorf("got %v for an empty charge, want InvalidArgument", err)
	}

	unlock := db.lock("river_job")
	var answer *billingpb.ChargeResponse
	answered := make(chan error, 1)
	go func() {
		var err error
		answer, err = client.Charge(t.Context(), &billingpb.ChargeRequest{Customer: "ada", Cents: 250})
		answered <- err
	}()
	db.awaitBlocked(1)
	p.terminate()
	unlock()
	must(t, <-answered)
	p.expectExit(0)
	db.expectCount(1, "river_job WHERE id = $1 AND args->>'customer' = 'ada' AND state = 'available'", answer.GetJobId())
}

func TestTwoSchedulesMakeOneReport(t *testing.T) {
	db := newDatabase(t)
	db.exec("INSERT INTO charges VALUES ('ada', 250), ('bob', 50)")
	a, b := db.start("work"), db.start("work")
	var shared []record
	await(t, "both schedules to fire at the same three times", func() bool {
		inB := b.records("report due")
		shared = slices.DeleteFunc(a.records("report due"), func(r record) bool { return !slices.Contains(inB, r) })
		return len(shared) >= 3
	})
	for _, r := range shared {
		await(t, "the report", func() bool { return db.count("reports WHERE due = $1 AND cents = 300", r.Due) > 0 })
		db.expectCount(1, "river_job WHERE args->>'due' = $1", r.Due)
	}
}

func TestEveryJobIsCompletedWhenOneOfTwoProcessesStops(t *testing.T) {
	const (
		jobs        = 200
		concurrency = 10
		takenBy     = "river_job WHERE state = $1 AND attempted_by = ARRAY[$2]"
	)
	db := newDatabase(t)
	stopped, survivor := db.start("work", noReports), db.start("work", noReports)
	stoppedID, survivorID := stopped.awaitRecord("River client started").ClientID, survivor.awaitRecord("River client started").ClientID

	// The lock keeps both processes in the middle of their first jobs until the signal has arrived.
	unlock := db.lock("charges")
	client := stopped.client()
	for i := range jobs {
		_, err := client.Charge(t.Context(), &billingpb.ChargeRequest{Customer: fmt.Sprint("customer ", i), Cents: 100})
		must(t, err)
	}
	db.awaitBlocked(2 * concurrency)
	stopped.terminate()
	db.expectCount(concurrency, takenBy, "running", stoppedID)
	db.expectCount(concurrency, takenBy, "running", survivorID)
	unlock()
	stopped.expectExit(0)

	await(t, "every job", func() bool { return db.count("river_job WHERE state <> 'completed'") == 0 })
	survivor.terminate()
	survivor.expectExit(0)
	db.expectCount(concurrency, takenBy, "completed", stoppedID)
	db.expectCount(jobs-concurrency, takenBy, "completed", survivorID)
	db.expectCount(jobs, "charges")
	db.expectCount(jobs, "(SELECT DISTINCT customer FROM charges) AS customers")
}

func TestAFailedJobLeavesNothingBehind(t *testing.T) {
	db := newDatabase(t)
	// The first attempt writes its charge, and then cannot be completed.
	db.exec("ALTER TABLE river_job ADD CHECK (state <> 'completed' OR attempt > 1)")
	p := db.start("work", noReports)
	_, err := p.client().Charge(t.Context(), &billingpb.ChargeRequest{Customer: "ada", Cents: 250})
	must(t, err)
	await(t, "the retry", func() bool { return db.count("river_job WHERE state = 'completed' AND attempt = 2") == 1 })
	db.expectCount(1, "charges")
	p.terminate()
	p.expectExit(0) // the pool would not close with a transaction open
}

func TestAFailedWorkerEndsTheProcess(t *testing.T) {
	db := newDatabase(t)
	p := db.start("work", "GRPC_ADDR="+db.start("work rpc.Server").addr())
	p.expectExit(1)
	if out := p.output(); !strings.Contains(out, "worker rpc.Server:Run: listen tcp") {
		t.Error("the error does not name the worker and its cause")
	}
}
