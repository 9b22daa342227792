package telemetry

import (
	"os"
	"strings"
)

// A signal is a kind of telemetry. Its variables are read from the process, as
// the SDK reads them: through %env()%, words like "otlp" would become secrets.
type signal string

const (
	traces  signal = "traces"
	metrics signal = "metrics"
)

// exporter returns the name of the variable that chooses the signal's exporter.
func (s signal) exporter() string { return "OTEL_" + strings.ToUpper(string(s)) + "_EXPORTER" }

// otlp returns the name of the variable that decides a setting such as
// "ENDPOINT": the signal's own if that is set, or else the common one.
func (s signal) otlp(setting string) string {
	if own := "OTEL_EXPORTER_OTLP_" + strings.ToUpper(string(s)) + "_" + setting; os.Getenv(own) != "" {
		return own
	}
	return "OTEL_EXPORTER_OTLP_" + setting
}

// isExported reports whether anything asks for the signal to be sent. The
// standard's default, a collector on localhost, fills the log where there is none.
func (s signal) isExported() bool {
	if exporter := os.Getenv(s.exporter()); exporter != "" {
		return exporter != "none"
	}
	return os.Getenv(s.otlp("ENDPOINT")) != ""
}

func disabled() bool { return strings.EqualFold(os.Getenv("OTEL_SDK_DISABLED"), "true") }
