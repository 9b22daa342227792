// Package profiler shows a running application on one page, /_profiler: its
// recent requests with their log lines and events, and its routes,
// services and bundles.
//
//	kernel.Main(autowire.Use(profiler.Bundle()), kernel.Config(config))
//
// with this in routes.toml:
//
//	[bundles]
//	resource = "@*/routes.toml"
//
// The bundle loads only in the environment dev, and the page answers only
// requests that come straight from the same machine.
package profiler

import (
	"embed"
	"errors"
	"fmt"
	"slices"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/internal/tracing"
)

const (
	bundleName = "profiler"
	pageID     = "profiler.page" // the controller in routes.toml
)

//go:embed routes.toml
var files embed.FS

// Bundle returns the profiler, for [autowire.Use].
func Bundle() autowire.Bundle {
	return autowire.Bundle{
		Name:         bundleName,
		Environments: []string{"dev"},
		Files:        files,
		Options: []autowire.Option{
			autowire.Section(bundleName, settings{Requests: 50}, nil),
			autowire.Service(newHistory, autowire.Priority(first)),
			autowire.Service(newTrace, autowire.PerRequest(), autowire.Priority(first), autowire.Tag("kernel.middleware", nil)),
			autowire.Service(newPage, autowire.Name(pageID)),
			autowire.Decorate(tracing.Logs),
		},
	}
}

// first is a priority above that of listeners that may end an event's dispatch.
const first = 1 << 20

// settings is the [profiler] section.
type settings struct {
	Requests    int
	SecretNames []string
}

const mostRequests = 1000

func (s settings) Validate() error {
	var errs []error
	if s.Requests < 1 || s.Requests > mostRequests {
		errs = append(errs, fmt.Errorf("requests is %d, but must be from 1 to %d", s.Requests, mostRequests))
	}
	if i := slices.IndexFunc(s.SecretNames, func(name string) bool { return len(redact.Words(name)) == 0 }); i >= 0 {
		errs = append(errs, fmt.Errorf("secret_names has %q, which holds no letter and would match every name", s.SecretNames[i]))
	}
	return errors.Join(errs...)
}
