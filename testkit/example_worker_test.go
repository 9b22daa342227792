package testkit_test

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/testkit"
)

// Outbox is a worker.
type Outbox struct{ sent chan string }

func (o *Outbox) Run(ctx context.Context) error {
	o.sent <- "Welcome"
	<-ctx.Done()
	return nil
}

func ExampleClient_StartWorkers() {
	outbox := &Outbox{sent: make(chan string, 1)}
	client := testkit.App(t, autowire.Value(outbox, autowire.Tag("kernel.worker", nil)))

	client.StartWorkers()
	if mail := <-outbox.sent; mail != "Welcome" {
		t.Errorf("got %q", mail)
	}
}

// In a bubble, a worker that never starts fails the test at once.
func TestStartWorkersExample(test *testing.T) {
	synctest.Test(test, func(test *testing.T) {
		t = test
		ExampleClient_StartWorkers()
	})
}
