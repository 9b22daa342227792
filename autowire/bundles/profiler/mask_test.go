package profiler_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/resolver"
)

func TestWhichNamesAreSecret(t *testing.T) {
	app := blog(t, "[profiler]\nrequests = 1\nsecret_names = ['date_of_birth']")
	for secret, names := range map[bool]string{
		true: "password PASSWORD2 user[password] newPassword pwd access_token refreshToken client-secret Cookie Authorization " +
			"api_key APIKey apikey key X-Amz-Signature sessionId _csrf userPIN OTPCode jwt dateOfBirth",
		false: "author passenger keyword monkey shipping page q signal inside",
	} {
		for name := range strings.FieldsSeq(names) {
			app.Get("/posts/1?" + url.QueryEscape(name) + "=q7!")
			if shown := strings.Contains(source(t, app), "q7!"); shown == secret {
				t.Errorf("%s: shown is %v", name, shown)
			}
		}
	}
}

type accountSecret string

type resetPasswordInput struct {
	Email   string                    `json:"email"`
	New     string                    `json:"password"`
	Repeat  resolver.Optional[string] `json:"password_again"`
	Nick    resolver.Optional[string] `json:"nick"`
	Who     string                    `header:"Authorization"`
	Visitor string                    `cookie:"v"`
	Answer  accountSecret             `json:"answer"`
	Extra   map[string]any            `json:"extra"`
	Devices []struct {
		Name  string `json:"name"`
		Token string `json:"token"`
	} `json:"devices"`
	Credentials *struct {
		User string `json:"user"`
		Code string `json:"code"`
	} `json:"login"`
}

func TestSecretsInAnInputAreMaskedEverywhere(t *testing.T) {
	app := action(t, "/reset", "in", func(in resetPasswordInput) error {
		return fmt.Errorf("cannot use %q, %s, %s, %s or %s", in.New, in.Who[7:], in.Credentials.Code, in.Answer, in.Devices[0].Token)
	})
	r := httptest.NewRequest(http.MethodPost, "/reset", strings.NewReader(`{
		"email": "a@example.com", "password": "hush\"1", "password_again": "hush2", "answer": "hush3",
		"extra": {"colour": "red", "deep": [{"apiKey": "hush4"}]}, "devices": [{"name": "phone", "token": "hush5"}],
		"login": {"user": "hush6", "code": "hush7"}}`))
	r.Header = http.Header{"Content-Type": {"application/json"}, "Authorization": {"Bearer hush8"}, "Cookie": {"v=hush9"}}
	app.Do(r).Expect(http.StatusInternalServerError)

	wantNone(t, source(t, app), "hush")
	wantAll(t, section(t, app, "requests"), "in.Email a@example.com", "in.New ***", "in.Nick absent", "in.Extra[colour] red",
		"in.Extra[deep][0][apiKey] ***", "in.Devices[0].Name phone", "in.Credentials ***", `cannot use "***", ***, ***, *** or ***`)
}

func TestASecretInThePath(t *testing.T) {
	app := action(t, "/reset/{token}", "", func(string) {})
	app.Get("/reset/hush1").Expect(http.StatusNoContent)
	app.Get("/reset/hush%2F2").Expect(http.StatusNoContent)
	app.Get("/reset/q7!").Expect(http.StatusNoContent)
	app.Get("/reset/hush3/").Expect(http.StatusMovedPermanently)
	app.Get("/reset//hush4").Expect(http.StatusMovedPermanently)
	app.Send(http.MethodDelete, "/reset/hush5", nil).Expect(http.StatusMethodNotAllowed)
	app.Send(http.MethodOptions, "/reset/hush6", nil).Expect(http.StatusNoContent)
	wantNone(t, source(t, app), "hush", "q7!")
	wantAll(t, section(t, app, "requests"), "GET /reset/*** it", "token ***", "DELETE /reset/***")
}

func TestSecretsInsideText(t *testing.T) {
	var text string
	app := action(t, "/", "", func() error { return errors.New(text) })
	for given, want := range map[string]string{
		"GET /next?a=1&token=hush&b=2":            "GET /next?a=1&token=***&b=2",
		"next=/login?token=hush":                  "next=/login?token=***",
		"dial postgres://app:hush@db/shop":        "dial postgres://app:***@db/shop",
		`bad body {"password": "hush \" hush"} !`: `bad body {"password": ***} !`,
		`quoted "{\"secret\":\"hush hush\"}"`:     `quoted "{\"secret\":***}"`,
		"{User:reader Password:hush Age:3}":       "{User:reader Password:*** Age:3}",
		"invalid token: expired at session.go:12": "invalid token: expired at session.go:12",
	} {
		text = given
		app.Get("/")
		wantAll(t, section(t, app, "requests"), "Error "+want)
	}
	wantNone(t, source(t, app), "hush")
}

func TestSecretsOfTheConfiguration(t *testing.T) {
	t.Setenv("PROFILER_TEST_HOOK", "hush-from-the-environment")
	const routes = "[hook]\npath = '/hook/%hook%/{word}'\ncontroller = 'act'"
	const services = `[parameters]
		hook = '%env(PROFILER_TEST_HOOK)%'
		smtp_password = 'hush1'`
	type mailer struct{}
	app := boot(t, routes, services,
		autowire.Value(func(word string) error { return errors.New("refused " + word) }, autowire.Name("act")),
		autowire.Service(func(string, string, int) *mailer { return nil }, autowire.Arg("0", "%smtp_password%"), autowire.Arg("1", "hush2"),
			autowire.Arg("2", 2525), autowire.Tag("mailer", map[string]string{"token": "hush3"})))
	// The second one lies across the place where long values are cut.
	app.Get("/hook/hush-from-the-environment/hush-from-the-environment?q=" + strings.Repeat("x", 290) + "hush-from-the-environment")

	wantNone(t, source(t, app), "hush")
	wantAll(t, section(t, app, "requests"), "/hook/***/***", "refused ***")
	wantAll(t, section(t, app, "services"), "2525", "mailer token=***")
}

func TestOneMaskDoesNotSpoilAnother(t *testing.T) {
	t.Setenv("PROFILER_TEST_DB", "password")
	type database struct{}
	app := action(t, "/", "", func(r *http.Request, _ *database) error {
		return errors.New("with password=hush1 and " + r.FormValue("token"))
	}, autowire.Service(func(string) *database { return &database{} }, autowire.Arg("0", "%env(PROFILER_TEST_DB)%")))
	app.Get("/?token=hush2-password-hush3").Expect(http.StatusInternalServerError)
	wantNone(t, source(t, app), "hush")
	wantAll(t, section(t, app, "requests"), "with ***=*** and ***")
}

type (
	visitor struct {
		Name    string
		Store   *Store
		Since   time.Time
		Idle    time.Duration
		Address netip.Addr
		Photo   []byte
		Mood    mood
		Login   login
		Friend  *visitor
		Done    chan bool
		private string
	}
	mood  int
	login struct{ password string }
	// visitors resolves a *visitor.
	visitors struct{ store *Store }
)

func (mood) String() string                  { panic("no words") }
func (l login) MarshalText() ([]byte, error) { return []byte(l.password), nil }

func (visitors) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[*visitor]() }

func (r visitors) Resolve(*http.Request, resolver.Argument) (any, error) {
	v := &visitor{
		Name: "Reader", Store: r.store, Since: time.Date(2001, 2, 3, 4, 5, 6, 0, time.UTC), Idle: time.Minute,
		Address: netip.IPv6Loopback(), Photo: []byte("hush1"), Login: login{"hush2"}, private: "hush3",
	}
	v.Friend = v
	return v, nil
}

func TestValuesOfAnyShape(t *testing.T) {
	app := action(t, "/", "v", func(v *visitor) { v.Name = "changed" },
		autowire.Provide(NewStore, func(s *Store) visitors { return visitors{s} }))
	app.Get("/").Expect(http.StatusNoContent)
	got := section(t, app, "requests")
	wantAll(t, got, "v.Name Reader", "v.Store profiler_test.Store", "v.Since 2001-02-03T04:05:06Z", "v.Idle 1m0s", "v.Address ::1",
		"v.Photo 5 bytes", "no words", "v.Friend.Name Reader", "v.Login profiler_test.login")
	wantNone(t, got, "hush", "every row", "changed")
}
