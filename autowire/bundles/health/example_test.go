package health_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/health"
	"github.com/wireloom/wireloom/autowire/kernel"
)

type Queue struct{ waiting int }

func NewQueue() *Queue { return &Queue{waiting: 3} }

func (q *Queue) CheckHealth(ctx context.Context) (details string, err error) {
	return fmt.Sprintf("%d jobs waiting", q.waiting), nil
}

type Disk struct{ usedPercent int }

func NewDisk() *Disk { return &Disk{usedPercent: 85} }

func (d *Disk) CheckHealth(ctx context.Context) (string, error) {
	if d.usedPercent >= 80 {
		return "", health.Errorf(health.Warning, "%d%% full", d.usedPercent)
	}
	return "", nil
}

type Pager struct{}

func NewPager() *Pager { return &Pager{} }

func (*Pager) SendHealth(ctx context.Context, report health.Report) error {
	if report.Status != health.OK {
		fmt.Println("paging:", report.Status)
	}
	return nil
}

const routes = `
[health]
resource = "@health/routes.toml"
`

func config(services string) autowire.Option {
	return kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(routes)}, "services.toml": {Data: []byte(services)}})
}

func ExampleBundle() {
	app, err := kernel.New(
		autowire.Use(health.Bundle()),
		autowire.Service(NewQueue, autowire.Name("queue")),
		config(""),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())

	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/health", nil))
	fmt.Println(w.Code, w.Body)
	// Output: 200 {"status":"ok","checks":[{"name":"queue","status":"ok","details":"3 jobs waiting"}]}
}

func ExampleMonitor_Report() {
	c, err := autowire.New(autowire.Use(health.Bundle()), autowire.Provide(NewQueue, NewDisk))
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	monitor, err := autowire.Get[*health.Monitor](c)
	if err != nil {
		log.Fatal(err)
	}
	for _, check := range monitor.Report(context.Background()).Checks {
		fmt.Println(check.Name, check.Status, check.Details)
	}
	// Output:
	// health_test.Disk warning 85% full
	// health_test.Queue ok 3 jobs waiting
}

func ExampleErrorf() {
	c, err := autowire.New(autowire.Use(health.Bundle()), autowire.Value(checkFunc(func(context.Context) (string, error) {
		return "", health.Errorf(health.Danger, "the certificate expires in %d days", 2)
	})))
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	monitor, err := autowire.Get[*health.Monitor](c)
	if err != nil {
		log.Fatal(err)
	}
	report := monitor.Report(context.Background())
	fmt.Println(report.Status, report.Checks[0].Details)
	// Output: danger the certificate expires in 2 days
}

type checkFunc func(context.Context) (string, error)

func (f checkFunc) CheckHealth(ctx context.Context) (string, error) { return f(ctx) }

func ExampleSender() {
	const services = `
[health]
senders = ["@Pager"]
`
	kernel.Run(context.Background(), []string{"health:send-info"}, os.Stdout, os.Stdout,
		autowire.Use(health.Bundle()), autowire.Provide(NewDisk, NewPager), config(services))
	// Output:
	// health_test.Disk  warning  85% full
	// status: warning
	// paging: warning
	// sent by *health_test.Pager
}
