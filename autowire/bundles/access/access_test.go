package access_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"html/template"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/access"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/testkit"
)

type voterFunc func(ctx context.Context, attribute string, subject any) (bool, error)

func (f voterFunc) VoteOnAccess(ctx context.Context, attribute string, subject any) (bool, error) {
	return f(ctx, attribute, subject)
}

func voting(granted bool, err error) voterFunc {
	return func(context.Context, string, any) (bool, error) { return granted, err }
}

// voters registers voters that are asked in the order given.
func voters(all ...voterFunc) autowire.Option {
	var opts []autowire.Option
	for i, voter := range all {
		opts = append(opts, autowire.Value(voter, autowire.Name(fmt.Sprint("voter", i)), autowire.Priority(-i)))
	}
	return autowire.Options(opts...)
}

func site(services, routes string, opts ...autowire.Option) autowire.Option {
	return autowire.Options(autowire.Use(access.Bundle()), autowire.Provide(NewDashboard), config(services, routes), autowire.Options(opts...))
}

// TestEveryVote tries every sequence of up to three votes.
func TestEveryVote(t *testing.T) {
	failure := errors.New("the directory is down")
	votes := map[rune]voterFunc{
		'y': voting(true, nil), 'n': voting(false, nil), 'v': voting(false, access.ErrDenied),
		'l': voting(false, access.Unauthenticated("Basic")), 'f': voting(true, failure),
	}
	sequences := []string{""}
	for i := 0; len(sequences[i]) < 3; i++ {
		for _, vote := range "ynvlf" {
			sequences = append(sequences, sequences[i]+string(vote))
		}
	}
	for _, sequence := range sequences {
		want := 403
		if i := strings.IndexAny(sequence, "vlf"); i >= 0 {
			want = map[byte]int{'v': 403, 'l': 401, 'f': 500}[sequence[i]]
		} else if strings.Contains(sequence, "y") {
			want = 200
		}
		var all []voterFunc
		for _, vote := range sequence {
			all = append(all, votes[vote])
		}
		app := testkit.App(t, site(services, routes, voters(all...), autowire.Value(slog.New(slog.DiscardHandler))))
		response := app.Get("/admin")
		if response.Status != want || strings.Contains(response.Body, "the dashboard") != (want == 200) || strings.Contains(response.Body, "directory") {
			t.Errorf("votes %q: %d %s, want %d", sequence, response.Status, response.Body, want)
		}
		granted, err := testkit.Get[*access.Checker](t, app.Container()).IsGranted(t.Context(), "admin", nil)
		if granted != (want == 200) || (err != nil) != (want == 500) || err != nil && !errors.Is(err, failure) {
			t.Errorf("votes %q: IsGranted = %t, %v", sequence, granted, err)
		}
	}
}

func TestPanickingVoterDenies(t *testing.T) {
	panics := func(context.Context, string, any) (bool, error) { panic("boom") }
	testkit.App(t, site(services, routes, voters(voting(true, nil), panics))).Get("/admin").Expect(500)
}

func TestVoterChoosesItsStatus(t *testing.T) {
	testkit.App(t, site(services, routes, voters(voting(false, resolver.Errorf(404, "no such page"))))).Get("/admin").Expect(404)
	header := testkit.App(t, site(services, routes, voters(voting(false, access.Unauthenticated(""))))).Get("/admin").Expect(401).Header
	if challenge, sent := header["Www-Authenticate"]; sent {
		t.Errorf("an empty challenge was sent as %q", challenge)
	}
}

func login(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), userKey{}, r.FormValue("user"))))
	})
}

func TestGuardsSeeTheRequestAndAllMustGrant(t *testing.T) {
	app := testkit.App(t, site("[access]\nguards = [\"ROLE_USER\", \"profile.edit\"]", `
[profile]
path = "/users/{name}"
controller = "Dashboard:Show"
middleware = ["login", "access.ROLE_USER", "access.profile.edit"]

[open]
path = "/open"
controller = "Dashboard:Show"
`, autowire.Value(login, autowire.Name("login")), voters(func(ctx context.Context, attribute string, subject any) (bool, error) {
		if attribute == "ROLE_USER" {
			return userOf(ctx) != "banned", nil
		}
		return attribute == "profile.edit" && subject.(*http.Request).PathValue("name") == userOf(ctx), nil
	})))
	app.Get("/users/a?user=a").Expect(200)
	app.Get("/users/a?user=b").Expect(403)
	app.Get("/users/banned?user=banned").Expect(403)
	for _, method := range []string{"HEAD", "POST", "OPTIONS"} {
		app.Send(method, "/users/a", nil).Expect(403)
	}
	app.Get("/open").Expect(200)
}

type requestVoter struct{ user string }

func newRequestVoter(r *http.Request) *requestVoter { return &requestVoter{r.FormValue("user")} }

func (v *requestVoter) VoteOnAccess(context.Context, string, any) (bool, error) {
	return v.user == "root", nil
}

func (*Dashboard) Purge(ctx context.Context, checker *access.Checker) error {
	return checker.DenyUnlessGranted(ctx, "purge", nil)
}

func TestPerRequestVoter(t *testing.T) {
	app := testkit.App(t, site(services, routes+"[purge]\npath = \"/purge\"\ncontroller = \"Dashboard:Purge\"",
		autowire.Service(newRequestVoter, autowire.PerRequest())))
	for range 2 {
		app.Get("/admin?user=root").Expect(200)
		app.Get("/admin?user=guest").Expect(403)
		app.Get("/purge?user=root").Expect(204)
		app.Get("/purge?user=guest").Expect(403)
	}
}

type adminsMayEdit struct {
	checker func() (*access.Checker, error)
}

func (v *adminsMayEdit) VoteOnAccess(ctx context.Context, attribute string, _ any) (bool, error) {
	if attribute != "edit" {
		return attribute == "admin" && userOf(ctx) == "root", nil
	}
	checker, err := v.checker()
	if err != nil {
		return false, err
	}
	return checker.IsGranted(ctx, "admin", nil)
}

func TestVoterAsksTheChecker(t *testing.T) {
	c := testkit.Container(t, autowire.Use(access.Bundle()),
		autowire.Provide(func(checker func() (*access.Checker, error)) *adminsMayEdit { return &adminsMayEdit{checker} }))
	checker := testkit.Get[*access.Checker](t, c)
	if err := checker.DenyUnlessGranted(as("root"), "edit", nil); err != nil {
		t.Errorf("root: %v", err)
	}
	if err := checker.DenyUnlessGranted(as("guest"), "edit", nil); !errors.Is(err, access.ErrDenied) {
		t.Errorf("guest: %v", err)
	}
}

func TestMockReplacesTheVoters(t *testing.T) {
	testkit.App(t, site(services, routes, voters(voting(false, access.ErrDenied)), testkit.Mock[access.Voter](voting(true, nil)))).Get("/admin").Expect(200)
}

type LoginRedirect struct{}

func (LoginRedirect) OnError(ctx context.Context, event *kernel.ErrorEvent) error {
	if errors.Is(event.Err, access.ErrDenied) && userOf(event.Request.Context()) == "" {
		event.Response = resolver.Redirect("/login")
	}
	return nil
}

func TestDenialReachesTheErrorListeners(t *testing.T) {
	response := testkit.App(t, site(services, routes, autowire.Value(LoginRedirect{}))).Get("/admin").Expect(302)
	if got := response.Header.Get("Location"); got != "/login" {
		t.Errorf("Location = %q", got)
	}
}

func TestIsGrantedInTemplates(t *testing.T) {
	owner := func(_ context.Context, attribute string, subject any) (bool, error) {
		_, isRequest := subject.(*http.Request)
		if attribute == "broken" {
			return true, errors.New("the directory is down")
		}
		return attribute == "visit" && isRequest || attribute == "edit" && subject == "mine", nil
	}
	c := testkit.Container(t, autowire.Use(access.Bundle()), voters(owner), autowire.Service(newRequestVoter, autowire.PerRequest()))
	functions := testkit.Get[template.FuncMap](t, c)
	for _, c := range []struct{ user, call, want string }{
		{"root", `"admin"`, "true"}, {"guest", `"admin"`, "false"}, {"guest", `"visit"`, "true"},
		{"guest", `"edit" "mine"`, "true"}, {"guest", `"edit" "yours"`, "false"},
		{"root", `"edit" 1 2`, "at most one subject"}, {"root", `"broken"`, "the directory is down"},
	} {
		var out strings.Builder
		page := template.Must(template.New("").Funcs(functions).Parse("{{is_granted . " + c.call + "}}"))
		if err := page.Execute(&out, httptest.NewRequest(http.MethodGet, "/?user="+c.user, nil)); err != nil {
			out.WriteString(err.Error())
		}
		if !strings.Contains(out.String(), c.want) {
			t.Errorf("%s, is_granted %s: %s, want %s", c.user, c.call, &out, c.want)
		}
	}
}

type misshapen struct{}

func (misshapen) VoteOnAccess(context.Context, string, *Post) (bool, error) { return false, nil }

func TestSlipsStopBootAndLint(t *testing.T) {
	bare := func(services string) autowire.Option {
		return autowire.Options(autowire.Provide(NewDashboard), config(services, routes))
	}
	const unknown = `routes.toml:5: route "dashboard": middleware: there is no service "access.admin"`
	for name, c := range map[string]struct {
		app  autowire.Option
		want []string
	}{
		"typo in the route":   {site(services, strings.Replace(routes, "access.admin", "access.admn", 1)), []string{"routes.toml:5:", `did you mean "access.admin"`}},
		"typo in the key":     {site(services, strings.Replace(routes, "middleware", "midleware", 1)), []string{"routes.toml:5:", `"middleware"`}},
		"typo in the section": {site("[access]\nguards = [\"admn\"]", routes), []string{unknown}},
		"another environment": {site("[\"when@dev\".access]\nguards = [\"admin\"]", routes, autowire.Environment("prod")), []string{unknown}},
		"no section":          {site("", routes), []string{unknown}},
		"no bundle":           {bare(""), []string{unknown}},
		"a section only":      {bare(services), []string{unknown, `services.toml:2: unknown key "access"`}},
		"bad attributes": {
			site("[access]\nguards = [\"admin\", \"admin\", \"a b\", \"\"]", routes),
			[]string{"services.toml:1:", `"admin" is listed twice`, `"a b" cannot be`, `"" cannot be`},
		},
		"near misses": {
			site(services, routes, autowire.Value(misshapen{}), autowire.Value(PostVoter{})),
			[]string{"2 problems", "access_test.go:", "misshapen has a method VoteOnAccess, but is no voter", "only *access_test.PostVoter has"},
		},
		"a singleton that would keep one request's voter": {
			site(services, routes, autowire.Provide(NewEditor), autowire.Service(newRequestVoter, autowire.PerRequest())),
			[]string{"NewEditor is a singleton, but needs access.Checker"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			var lint bytes.Buffer
			code := kernel.Run(t.Context(), []string{"lint"}, &lint, &lint, c.app)
			_, err := kernel.New(c.app)
			for _, want := range c.want {
				if code != 1 || !strings.Contains(lint.String(), want) || !strings.Contains(fmt.Sprint(err), want) {
					t.Errorf("want %q\nboot: %v\nlint: exit %d: %s", want, err, code, &lint)
				}
			}
		})
	}
}

func TestVoterThatCannotBeBuiltOpensNothing(t *testing.T) {
	failure := errors.New("no directory")
	shared := autowire.Provide(func() (*PostVoter, error) { return nil, failure })
	if _, err := kernel.New(site(services, routes, voters(voting(true, nil)), shared)); !errors.Is(err, failure) {
		t.Errorf("the boot gave %v", err)
	}
	perRequest := autowire.Service(func() (*PostVoter, error) { return nil, failure }, autowire.PerRequest())
	testkit.App(t, site(services, routes, voters(voting(true, nil)), perRequest)).Get("/admin").Expect(http.StatusInternalServerError)
}

func TestASoundApplicationPassesStrictLint(t *testing.T) {
	var out bytes.Buffer
	if code := kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, site(services, routes, voters(voting(true, nil)))); code != 0 {
		t.Errorf("exit %d:\n%s", code, &out)
	}
}
