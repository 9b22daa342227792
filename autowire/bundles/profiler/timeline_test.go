package profiler_test

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

type (
	Placed struct {
		ID    int
		Token string
	}
	Ignored  struct{}
	Receipts struct{ log *slog.Logger }
)

func NewReceipts(log *slog.Logger) *Receipts { return &Receipts{log} }

func (*Receipts) OnPlaced(_ context.Context, e Placed) error {
	if e.ID == 0 {
		return errors.New("no such order")
	}
	return nil
}

func (r *Receipts) OnTerminate(ctx context.Context, _ *kernel.TerminateEvent) error {
	r.log.InfoContext(ctx, "afterwards")
	return nil
}

func TestLogLines(t *testing.T) {
	var out strings.Builder
	app := action(t, "/{pin}", "ctx log pin", func(ctx context.Context, log *slog.Logger, pin string) {
		log.With("shop", "north").WithGroup("order").DebugContext(ctx, "<b>looked up</b>", "id", 7, slog.Group("by", "name", "Ada"))
		log.WarnContext(ctx, "sent hush-one", "password", "hush-one", "error", errors.New("no route"), "order", Placed{8, "hush-two"}, "path", "/"+pin)
		log.Info("without the context")
	}, autowire.Value(slog.New(slog.NewTextHandler(&out, nil))))
	app.Get("/q7z").Expect(http.StatusNoContent)
	got := section(t, app, "requests")
	wantAll(t, got, "DEBUG <b>looked up</b> shop north order.id 7 order.by.name Ada", "WARN sent *** password *** error no route order.ID 8 order.Token ***")
	wantNone(t, got, "without the context", "hush", "q7z", "Events")
	wantNone(t, source(t, app), "<b>looked")
	wantAll(t, out.String(), "sent hush-one", "without the context")
	wantNone(t, out.String(), "looked up")
	wantAll(t, section(t, app, "graph"), "act")
	wantNone(t, section(t, app, "graph"), "tracing.Logs")
}

func TestEvents(t *testing.T) {
	app := action(t, "/", "", func(ctx context.Context, placed kernel.Dispatcher[Placed], ignored kernel.Dispatcher[Ignored]) error {
		return errors.Join(placed(ctx, Placed{7, "hush"}), ignored(ctx, Ignored{}), placed(ctx, Placed{}))
	}, autowire.Provide(NewReceipts))
	app.Get("/").Expect(http.StatusInternalServerError)
	got := section(t, app, "requests")
	want := `INFO afterwards Events .* sent profiler_test.Placed to profiler_test.Receipts:OnPlaced in .* ID 7 Token \*\*\* .*` +
		`sent profiler_test.Ignored no listener .* failed profiler_test.Placed .* error no such order ID 0 .*` +
		`sent kernel.TerminateEvent to profiler_test.Receipts:OnTerminate in [\d.]+ m?s$`
	if !regexp.MustCompile(want).MatchString(got) {
		t.Errorf("got %s", got)
	}
	wantNone(t, got, "hush", "ActionEvent")
}

func TestEachRequestHasItsOwnLines(t *testing.T) {
	app := action(t, "/{word}", "ctx log word", func(ctx context.Context, log *slog.Logger, word string) {
		var wg sync.WaitGroup
		for range 3 {
			wg.Go(func() { log.DebugContext(ctx, "line of "+word) })
		}
		wg.Wait()
	})
	var wg sync.WaitGroup
	for word := range strings.FieldsSeq("a b c d e f") {
		wg.Go(func() { serve(app, httptest.NewRequest(http.MethodGet, "/"+word, nil)) })
	}
	wg.Wait()
	rows := strings.Split(section(t, app, "requests"), "GET /")[1:]
	for _, row := range rows {
		if strings.Count(row, "line of "+row[:1]) != 3 || strings.Count(row, "line of") != 3 {
			t.Errorf("GET /%s", row)
		}
	}
	if len(rows) != 6 {
		t.Errorf("%d requests", len(rows))
	}
}

func TestTheLogIsBounded(t *testing.T) {
	app := action(t, "/", "", func(ctx context.Context, log *slog.Logger) {
		for i := range 1000 {
			log.DebugContext(ctx, "line", "n", i, "text", strings.Repeat("v", 1000))
		}
	})
	app.Get("/")
	got := section(t, app, "requests")
	wantAll(t, got, "n 0 ", "n 49 ", "n 950 ", "n 999 ", "900 more left out")
	wantNone(t, got, "n 50 ", strings.Repeat("v", 301))
}
