package browser_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chromedp/chromedp"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/profiler"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/testkit"
)

type (
	Accounts struct{}
	Database struct{}
	signUp   struct {
		Email    string   `json:"email"`
		Password string   `json:"password"`
		Topics   []string `json:"topics"`
	}
)

func (*Accounts) Search(_ context.Context, term string) []string { return []string{term} }

func (*Accounts) Create(_ context.Context, in signUp, _ *Database) error {
	return errors.New("inserting " + in.Email + " with " + in.Password + ": the database is locked")
}

const profiledRoutes = `
[bundles]
resource = "@*/routes.toml"

[account_search]
path = "/accounts/{term}"
methods = ["GET"]
controller = "account.Controller:Search"
arguments = ["ctx", "term"]

[account_create]
path = "/accounts"
methods = ["POST"]
controller = "account.Controller:Create"
arguments = ["ctx", "in", "db"]
`

// profiled boots an application whose services are given as "id need need...",
// where a need that ends in ? is lazy.
func profiled(t *testing.T, services []string) (*testkit.Client, string) {
	types := map[string]reflect.Type{"account.Controller": reflect.TypeFor[*Accounts](), "sql.DB": reflect.TypeFor[*Database]()}
	typeOf := func(id string) reflect.Type {
		if types[id] == nil {
			types[id] = reflect.PointerTo(reflect.ArrayOf(len(types), reflect.TypeFor[bool]()))
		}
		return types[id]
	}
	opts := []autowire.Option{
		autowire.Environment("dev"), autowire.Use(profiler.Bundle()),
		kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(profiledRoutes)}}),
	}
	for _, line := range services {
		ids := strings.Fields(line)
		var in []reflect.Type
		for _, need := range ids[1:] {
			id, lazy := strings.CutSuffix(need, "?")
			if in = append(in, typeOf(id)); lazy {
				in[len(in)-1] = reflect.FuncOf(nil, []reflect.Type{typeOf(id), reflect.TypeFor[error]()}, false)
			}
		}
		out := typeOf(ids[0])
		constructor := reflect.MakeFunc(reflect.FuncOf(in, []reflect.Type{out}, false), func([]reflect.Value) []reflect.Value {
			return []reflect.Value{reflect.New(out.Elem())}
		})
		opts = append(opts, autowire.Service(constructor.Interface(), autowire.Name(ids[0])))
	}
	app := testkit.App(t, opts...)
	server := httptest.NewServer(app)
	t.Cleanup(server.Close)
	return app, server.URL + "/_profiler"
}

func fiveServices() []string {
	return []string{
		"account.Controller account.Store mail.Sender", "account.Store sql.DB", "mail.Sender mail.Queue?", "mail.Queue sql.DB mail.Sender", "sql.DB",
	}
}

func eightyServices() []string {
	services := []string{
		"sql.DB log.Logger", "log.Logger", "clock.Clock", "cache.Redis log.Logger", "mail.Sender mail.Transport mail.Templates",
		"mail.Transport log.Logger", "mail.Templates", "event.Bus log.Logger", "stripe.Client http.Client", "http.Client",
		"search.Index http.Client", "cron.Scheduler clock.Clock invoice.Service report.Service", "metrics.Registry", "feature.Flags",
	}
	areas := strings.Fields("account address article basket catalog comment coupon customer delivery inventory invoice media " +
		"newsletter order payment price refund report review subscription tax wishlist")
	extras := []string{"mail.Sender", "event.Bus", "", "cache.Redis", "clock.Clock", "", "stripe.Client", "search.Index"}
	for i, area := range areas {
		other := ""
		if i%3 == 0 {
			other = areas[(i*5+7)%len(areas)] + ".Store"
		}
		services = append(services,
			fmt.Sprintf("%[1]s.Controller %[1]s.Service log.Logger", area),
			fmt.Sprintf("%[1]s.Service %[1]s.Store %s %s", area, other, extras[i%len(extras)]),
			area+".Store sql.DB")
	}
	return services
}

func TestProfilerShowsRequestsAsText(t *testing.T) {
	b := newTab(t)
	app, page := profiled(t, fiveServices())
	const markup = `<img src=x onerror="document.title='run'">`
	app.Get("/accounts/reader?page=2&access_token=hush-one").Expect(http.StatusOK)
	app.Get("/favicon.ico").Expect(http.StatusNotFound)
	app.Get("/accounts/reader/").Expect(http.StatusMovedPermanently)
	app.Get("/accounts/" + url.PathEscape(markup)).Expect(http.StatusOK)
	app.Send(http.MethodPost, "/accounts", signUp{"reader@example.com", "hush-two", []string{"go", "toml"}}).Expect(http.StatusInternalServerError)
	if status := b.load(chromedp.Navigate(page)); status != http.StatusOK {
		t.Fatalf("status %d", status)
	}
	b.do(chromedp.Click(".request summary"))
	b.screenshot("profiler")

	shown := eval[string](b, `document.getElementById("requests").innerText`)
	for _, want := range []string{markup, "in.Email\nreader@example.com", "in.Password\n***", "db\nsql.DB", "with ***: the database is locked", "access_token=***"} {
		if !strings.Contains(shown, want) {
			t.Errorf("%q is missing from:\n%s", want, shown)
		}
	}
	for _, never := range []string{
		`document.documentElement.outerHTML.includes("hush")`, `document.images.length > 0`,
		`performance.getEntriesByType("resource").length > 0`, `getComputedStyle(document.querySelector("header")).position !== "sticky"`,
	} {
		if eval[bool](b, never) {
			t.Errorf("%s is true", never)
		}
	}

	b.do(chromedp.SendKeys("#filter", "LOCKED"))
	if n := eval[int](b, `[...document.querySelectorAll(".row")].filter(row => row.checkVisibility()).length`); n != 1 {
		t.Errorf("the filter leaves %d rows, want the failed request alone", n)
	}

	b.do(chromedp.EmulateViewport(390, 800))
	b.load(chromedp.Navigate(page))
	b.screenshot("profiler-narrow")
	if eval[bool](b, `document.documentElement.scrollWidth > document.documentElement.clientWidth`) {
		t.Error("on a narrow screen the whole page scrolls sideways")
	}
}

func TestProfilerGraphIsReadable(t *testing.T) {
	b := newTab(t)
	for _, services := range [][]string{fiveServices(), eightyServices()} {
		_, page := profiled(t, services)
		b.load(chromedp.Navigate(page))
		b.screenshot(fmt.Sprint("profiler-", len(services)))
		if n := eval[int](b, `document.querySelectorAll(".box").length`); n != len(services) {
			t.Errorf("%d boxes for %d services", n, len(services))
		}
		unreadable := eval[[]string](b, `[...document.querySelectorAll(".box text")].filter(label => {
			const text = label.getBoundingClientRect(), box = label.parentNode.querySelector("rect").getBoundingClientRect();
			return text.left < box.left || text.right > box.right || text.top < box.top || text.bottom > box.bottom || text.height < 9;
		}).map(label => label.textContent)`)
		if len(unreadable) > 0 {
			t.Errorf("of %d services, these labels are tiny or leave their boxes: %q", len(services), unreadable)
		}
	}

	number := eval[string](b, `[...document.querySelectorAll(".box")].find(box => box.querySelector("title").textContent === "mail.Transport").dataset.number`)
	box := chromedp.Click(chromedp.CSS(`.box[data-number="` + number + `"] rect`))
	b.do(box)
	b.screenshot("profiler-chosen")
	const lit = `[...document.querySelectorAll(".box.near title")].map(title => title.textContent)`
	want := []string{
		"account.Controller", "account.Service", "delivery.Controller", "delivery.Service", "log.Logger",
		"mail.Sender", "mail.Transport", "refund.Controller", "refund.Service",
	}
	if got := eval[[]string](b, lit); !slices.Equal(got, want) {
		t.Errorf("choosing mail.Transport lights up %q, want %q", got, want)
	}
	if got := eval[string](b, `document.getElementById("chosen").innerText`); !strings.Contains(got, "Needed by\nmail.Sender") {
		t.Errorf("the panel says %q", got)
	}
	b.do(chromedp.Click("#graph svg .chosen rect"))
	if got := eval[[]string](b, lit); len(got) > 0 {
		t.Errorf("a second click leaves %q lit", got)
	}
}
