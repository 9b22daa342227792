// Package health reports whether an application and what it depends on work.
//
// Any service with this method is a check, and imports nothing to be one:
//
//	func (s *Store) CheckHealth(ctx context.Context) (details string, err error) {
//		return "", s.db.PingContext(ctx)
//	}
//
// Load the bundle with autowire.Use(health.Bundle()), and import its route:
//
//	[health]
//	resource = "@health/routes.toml"
//
// GET /health then answers with a [Report], and the command health:send-info
// hands one to each [Sender] that the section [health] names.
package health

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/resolver"
)

//go:embed routes.toml
var files embed.FS

// Bundle returns the bundle "health", for [autowire.Use].
func Bundle() autowire.Bundle {
	return autowire.Bundle{Name: "health", Files: files, Options: []autowire.Option{
		autowire.Section("health", settings{Timeout: 5 * time.Second, SendTimeout: 30 * time.Second}, wire),
		autowire.Provide(newEndpoint, newSendInfo),
		autowire.Pass(-1000, findNearChecks),
	}}
}

// settings is the section [health]. Whatever takes it as a service builds the
// senders, so only the command does.
type settings struct {
	Timeout     time.Duration
	Senders     []Sender
	SendTimeout time.Duration
}

func (s settings) Validate() error {
	if s.Timeout <= 0 || s.SendTimeout <= 0 {
		return errors.New("timeout and send_timeout must be above zero")
	}
	return nil
}

func wire(s settings) autowire.Option {
	return autowire.Service(newMonitor, autowire.Arg("1", s.Timeout))
}

// findNearChecks reports the services that were meant as checks and would be
// passed over, leaving the report green.
func findNearChecks(definitions *autowire.Definitions) error {
	const method = "CheckHealth"
	var problems []error
	for _, d := range definitions.All() {
		t := d.Type()
		if t.Implements(reflect.TypeFor[Check]()) {
			continue
		}
		if _, ok := t.MethodByName(method); ok {
			problems = append(problems, fmt.Errorf("%s: %s has a method %s, but is no health check\n"+
				"a check has the form %[3]s(ctx context.Context) (details string, err error)", d.Source(), d.ID(), method))
		} else if _, ok := reflect.PointerTo(t).MethodByName(method); ok {
			problems = append(problems, fmt.Errorf("%s: %s is no health check, since only *%s has the method %s\n"+
				"return a pointer from its constructor", d.Source(), d.ID(), t, method))
		}
	}
	return errors.Join(problems...)
}

// endpoint is the controller of /health.
type endpoint struct{ monitor *Monitor }

func newEndpoint(monitor *Monitor) *endpoint { return &endpoint{monitor} }

// Show answers with the report, which no cache may keep.
func (e *endpoint) Show(ctx context.Context) resolver.Response[Report] {
	report, status := e.monitor.Report(ctx), http.StatusOK
	if report.Status == Critical {
		status = http.StatusServiceUnavailable
	}
	return resolver.Response[Report]{Status: status, Header: http.Header{"Cache-Control": {"no-store"}}, Body: report}
}
