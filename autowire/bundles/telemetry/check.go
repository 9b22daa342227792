package telemetry

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.opentelemetry.io/contrib/propagators/autoprop"
	"go.opentelemetry.io/otel/propagation"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"

	"github.com/wireloom/wireloom/autowire/kernel"
)

// checkVariables reports the values that the SDK would refuse only once it is
// built, or replace with a default. It passes over the variables of a service
// that the application has overridden.
func checkVariables(in *kernel.Inspection) error {
	if disabled() {
		return nil
	}
	checks := map[string]func() error{
		reflect.TypeFor[*sdktrace.TracerProvider]().String():      checkTraces,
		reflect.TypeFor[*sdkmetric.MeterProvider]().String():      checkMetrics,
		reflect.TypeFor[*resource.Resource]().String():            checkResource,
		reflect.TypeFor[propagation.TextMapPropagator]().String(): checkPropagators,
	}
	problems := []error{oneOfAnyCase("OTEL_SDK_DISABLED", "true", "false")}
	for _, service := range in.Container.Services() {
		if check := checks[service.Type]; check != nil && service.Bundle == bundleName && len(service.NeededBy) > 0 {
			problems = append(problems, check())
		}
	}
	return errors.Join(problems...)
}

func checkTraces() error {
	return errors.Join(oneOf(traces.exporter(), "otlp", "console", "none"), checkOTLP(traces), checkSampler())
}

func checkMetrics() error {
	return errors.Join(oneOf(metrics.exporter(), "otlp", "console", "prometheus", "none"), checkOTLP(metrics))
}

func checkOTLP(s signal) error {
	if !s.isExported() || cmp.Or(os.Getenv(s.exporter()), "otlp") != "otlp" {
		return nil
	}
	protocol := s.otlp("PROTOCOL")
	return errors.Join(oneOf(protocol, "http/protobuf", "grpc"), checkEndpoint(s.otlp("ENDPOINT"), os.Getenv(protocol) == "grpc"))
}

// checkEndpoint does not repeat the value, which may hold a password. For gRPC
// any scheme may do, as in unix:///run/collector.
func checkEndpoint(name string, anyScheme bool) error {
	value := strings.TrimSpace(os.Getenv(name))
	u, err := url.Parse(value)
	if value == "" || err == nil && (anyScheme || u.Host != "" && (u.Scheme == "http" || u.Scheme == "https")) {
		return nil
	}
	return fmt.Errorf("%s is not a collector's URL\nwrite it as http://HOST:PORT or https://HOST:PORT", name)
}

func checkSampler() error {
	const sampler, argument = "OTEL_TRACES_SAMPLER", "OTEL_TRACES_SAMPLER_ARG"
	if text := strings.TrimSpace(os.Getenv(argument)); text != "" && strings.Contains(strings.ToLower(os.Getenv(sampler)), "ratio") {
		if ratio, err := strconv.ParseFloat(text, 64); err != nil || ratio < 0 || ratio > 1 {
			return fmt.Errorf("%s is %q\nset it to a number from 0 to 1", argument, text)
		}
	}
	return oneOfAnyCase(sampler, "always_on", "always_off", "traceidratio", "parentbased_always_on", "parentbased_always_off", "parentbased_traceidratio")
}

func checkResource() error {
	if _, err := resource.New(context.Background(), resource.WithFromEnv()); err != nil {
		return fmt.Errorf("OTEL_RESOURCE_ATTRIBUTES: %w\nwrite it as KEY=VALUE,KEY=VALUE", err)
	}
	return nil
}

func checkPropagators() error {
	if names := os.Getenv("OTEL_PROPAGATORS"); names != "" {
		if _, err := autoprop.TextMapPropagator(strings.Split(names, ",")...); err != nil {
			return fmt.Errorf("OTEL_PROPAGATORS: %w\nlist some of these, without spaces: tracecontext,baggage,b3,b3multi,jaeger,xray,ottrace,none", err)
		}
	}
	return nil
}

// oneOf reports a variable that is set to none of the choices.
func oneOf(name string, choices ...string) error {
	if value := os.Getenv(name); value != "" && !slices.Contains(choices, value) {
		return fmt.Errorf("%s is %q\nset it to one of: %s", name, value, strings.Join(choices, ", "))
	}
	return nil
}

func oneOfAnyCase(name string, choices ...string) error {
	if slices.Contains(choices, strings.ToLower(os.Getenv(name))) {
		return nil
	}
	return oneOf(name, choices...)
}
