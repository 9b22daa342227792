package telemetry_test

import (
	"net/http/httptest"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/telemetry"
	"github.com/wireloom/wireloom/autowire/kernel"
)

// BenchmarkRequest leaves out the exporters, which work beside the requests.
func BenchmarkRequest(b *testing.B) {
	for _, bench := range []struct {
		name, variables string
		bundles         []autowire.Bundle
	}{
		{"without", "", nil},
		{"disabled", "OTEL_SDK_DISABLED=true", []autowire.Bundle{telemetry.Bundle()}},
		{"sampled", "", []autowire.Bundle{telemetry.Bundle()}},
	} {
		b.Run(bench.name, func(b *testing.B) {
			setenv(b, bench.variables)
			app, err := kernel.New(autowire.Use(bench.bundles...), post(ok))
			if err != nil {
				b.Fatal(err)
			}
			defer app.Close(b.Context())
			r := httptest.NewRequest("GET", "/posts/7", nil)
			b.ReportAllocs()
			for b.Loop() {
				app.ServeHTTP(httptest.NewRecorder(), r)
			}
		})
	}
}
