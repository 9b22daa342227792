package telemetry_test

import (
	"testing"

	"go.opentelemetry.io/otel/sdk/resource"

	"github.com/wireloom/wireloom/autowire"
)

func TestLintIsCleanAndBuildsNothing(t *testing.T) {
	unbuilt := autowire.Provide(func() *resource.Resource {
		t.Error("lint has built a provider")
		return resource.Empty()
	})
	for _, environment := range []string{"prod", "dev", "test"} {
		for _, services := range []string{"", "telemetry.globals = true"} {
			if code, out := run(t, "lint --strict", services, unbuilt, autowire.Environment(environment)); code != 0 {
				t.Errorf("%s, %q: exit %d\n%s", environment, services, code, out)
			}
		}
	}
}

func TestLintReportsWrongVariables(t *testing.T) {
	for variables, want := range map[string]string{
		"OTEL_TRACES_EXPORTER=jaeger":                                  `OTEL_TRACES_EXPORTER is "jaeger"`,
		"OTEL_METRICS_EXPORTER=otlp,console":                           "one of: otlp, console, prometheus, none",
		"OTEL_EXPORTER_OTLP_PROTOCOL=http/json":                        `OTEL_EXPORTER_OTLP_PROTOCOL is "http/json"`,
		"OTEL_EXPORTER_OTLP_METRICS_PROTOCOL=udp":                      `OTEL_EXPORTER_OTLP_METRICS_PROTOCOL is "udp"`,
		"OTEL_EXPORTER_OTLP_ENDPOINT=collector.invalid:1":              "OTEL_EXPORTER_OTLP_ENDPOINT is not a collector's URL",
		"OTEL_TRACES_SAMPLER=sometimes":                                `OTEL_TRACES_SAMPLER is "sometimes"`,
		"OTEL_TRACES_SAMPLER=traceidratio OTEL_TRACES_SAMPLER_ARG=10%": "a number from 0 to 1",
		"OTEL_PROPAGATORS=tracecontext,b4":                             "unknown propagator: b4",
		"OTEL_RESOURCE_ATTRIBUTES=team":                                "KEY=VALUE",
		"OTEL_SDK_DISABLED=1":                                          `OTEL_SDK_DISABLED is "1"`,
	} {
		t.Run(variables, func(t *testing.T) {
			startCollector(t)
			setenv(t, variables)
			code, out := run(t, "lint", "")
			if code != 1 {
				t.Errorf("exit %d", code)
			}
			wantText(t, out, "1 problem", want)
		})
	}
}

func TestLintReportsAWrongSection(t *testing.T) {
	_, out := run(t, "lint", `telemetry.flush_timeout = "0s"`)
	wantText(t, out, "services.toml:1", "flush_timeout must be above zero")
}

func TestACommandRefusesWrongVariablesToo(t *testing.T) {
	setenv(t, "OTEL_TRACES_SAMPLER=sometimes")
	code, out := run(t, "job", "", autowire.Provide(newJob))
	if code != 1 {
		t.Errorf("exit %d", code)
	}
	wantText(t, out, `OTEL_TRACES_SAMPLER is "sometimes"`)
}
