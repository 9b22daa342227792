package telemetry_test

import (
	"os"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

// TestMain keeps the tests from any collector but their own: no OTLP exporter
// can be built until startCollector has named a real protocol.
func TestMain(m *testing.M) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "OTEL_") {
			os.Unsetenv(name)
		}
	}
	os.Setenv("OTEL_EXPORTER_OTLP_PROTOCOL", "no-collector")
	goleak.VerifyTestMain(m)
}
