package session_test

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"testing"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

// lint wants an exit code, and returns the report.
func lint(t *testing.T, want int, app autowire.Option, flags ...string) string {
	t.Helper()
	var out bytes.Buffer
	if code := kernel.Run(t.Context(), append([]string{"lint"}, flags...), &out, &out, app); code != want {
		t.Errorf("lint exits with %d, want %d:\n%s", code, want, &out)
	}
	return out.String()
}

func inProd(settings string, opts ...autowire.Option) autowire.Option {
	return autowire.Options(autowire.Environment("prod"), site(settings, nil), autowire.Options(opts...))
}

func TestTheAdviceOnAMissingSecretLeadsToACleanLint(t *testing.T) {
	app := inProd(regexp.MustCompile(`secret = .*`).FindString(lint(t, 1, inProd(""))))
	wantText(t, lint(t, 0, app), "warning: services.toml:2: the environment variable SESSION_SECRET is not set")
	_, err := kernel.New(app)
	wantText(t, fmt.Sprint(err), "1 problem\n\nservices.toml:2: the environment variable SESSION_SECRET is not set")

	t.Setenv("SESSION_SECRET", firstSecret)
	lint(t, 0, app, "--strict")
	wantBody(t, testkit.App(t, app), "/count", "1")
}

func TestAnotherStoreNeedsNoSecret(t *testing.T) {
	lint(t, 0, inProd("", autowire.Provide(func() *sessions.FilesystemStore { panic("lint has built the store") })), "--strict")
	mocked := inProd("", testkit.Mock[sessions.Store](sessions.NewCookieStore([]byte(firstSecret))))
	wantBody(t, testkit.App(t, mocked), "/count", "1")
}

type vault struct{}

func (*vault) Parameter(context.Context, string) (string, error) { return "tiny-value", nil }

func TestASecretFromAServiceIsLeftToTheBoot(t *testing.T) {
	built := false
	app := inProd(`secret = "%vault(session)%"`, autowire.Service(func() *vault { built = true; return &vault{} }, autowire.Name("vault")))
	if lint(t, 0, app, "--strict"); built {
		t.Error("lint has built the source of the secret")
	}
	_, err := kernel.New(app)
	wantText(t, fmt.Sprint(err), "secret is too short")
}
