package kernel_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

type WithReceipts = func(context.Context, func(context.Context, *JobReceipts) error) error

// Consumer is a worker.
type Consumer struct {
	withReceipts WithReceipts
	jobs         chan string
}

func NewConsumer(withReceipts WithReceipts, jobs chan string) *Consumer {
	return &Consumer{withReceipts, jobs}
}

func (c *Consumer) Run(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case job, more := <-c.jobs:
			if !more {
				return nil
			}
			err := c.withReceipts(ctx, func(ctx context.Context, receipts *JobReceipts) error {
				return receipts.Send(ctx, job)
			})
			if err != nil {
				return err
			}
		}
	}
}

// JobReceipts is for one job.
type JobReceipts struct{}

func (*JobReceipts) Send(_ context.Context, order string) error {
	fmt.Println("a receipt for", order)
	return nil
}

func (*JobReceipts) Close() error {
	fmt.Println("closed")
	return nil
}

func ExampleApp_Work() {
	jobs := make(chan string, 2)
	jobs <- "tea"
	jobs <- "cake"
	close(jobs)
	app, err := kernel.New(
		autowire.Value(jobs),
		autowire.Service(NewConsumer, autowire.Tag("kernel.worker", nil)),
		autowire.Service(func() *JobReceipts { return &JobReceipts{} }, autowire.PerRequest()),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())
	fmt.Println(app.Work(context.Background()))
	// Output:
	// a receipt for tea
	// closed
	// a receipt for cake
	// closed
	// <nil>
}

func ExampleDraining() {
	news := make(chan string)
	stream := func(w http.ResponseWriter, r *http.Request) {
		for {
			select {
			case <-kernel.Draining(r.Context()):
				return // the client connects again, to another replica
			case <-r.Context().Done():
				return
			case line := <-news:
				fmt.Fprintf(w, "data: %s\n\n", line)
				_ = http.NewResponseController(w).Flush()
			}
		}
	}
	kernel.Main(kernel.Routes(routeloader.Route{Name: "news", Path: "/news", Handler: http.HandlerFunc(stream)}))
}

func ExampleRequestID() {
	show := func(w http.ResponseWriter, r *http.Request) { fmt.Println(kernel.RequestID(r.Context())) }
	app, err := kernel.New(
		kernel.Config(fstest.MapFS{"services.toml": {Data: []byte("kernel.request_id = true")}}),
		kernel.Routes(routeloader.Route{Name: "show", Path: "/", Handler: http.HandlerFunc(show)}),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())
	r := httptest.NewRequest("GET", "/", nil)
	r.Header.Set("X-Request-Id", "from-the-proxy")
	app.ServeHTTP(httptest.NewRecorder(), r)
	// Output: from-the-proxy
}
