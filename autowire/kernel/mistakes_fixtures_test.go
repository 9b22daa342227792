package kernel_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"reflect"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
)

// Each of these types has one mistake in its methods.
type (
	startNoContext  struct{}
	startNoError    struct{}
	startMisspelt   struct{}
	startInjected   struct{}
	stopNoContext   struct{}
	stopAsShutdown  struct{}
	hookOnPointer   struct{}
	runNoOutput     struct{}
	runAlone        struct{}
	describeOneText struct{}
	flagsWrong      struct{ Import }
	renderByValue   struct{}
	renderAnError   struct{}
	supportsAlone   struct{}
	resolveTyped    struct{}
	earOnPointer    struct{}
	earReversed     struct{}
	earWithExtra    struct{}
	earMisnamed     struct{}
	earOfRequest    struct{}
	earOfNothing    struct{}
	earByValue      struct{}
	checkNoContext  struct{}
	checkOnPointer  struct{}
	validateBool    struct{}
	statusText      struct{}
	statusOnPointer struct{}
	serveOnPointer  struct{}
	validateSlip    struct {
		Q string `query:"q"`
	}
	closePlain     struct{}
	closeContext   struct{}
	shutdownOnly   struct{}
	closeOnPointer struct{}
	loudStore      struct{ Store }
)

func (startNoContext) OnStart() error                                                  { return nil }
func (startNoError) OnStart(context.Context)                                           {}
func (startMisspelt) OnStartup(context.Context) error                                  { return nil }
func (startInjected) OnStart(context.Context, *Memory) error                           { return nil }
func (stopNoContext) OnStop()                                                          {}
func (stopAsShutdown) OnShutdown(context.Context) error                                { return nil }
func (*hookOnPointer) OnStart(context.Context) error                                   { return nil }
func (runNoOutput) Describe() (usage, summary string)                                  { return "a", "b" }
func (runNoOutput) Run(context.Context, []string) error                                { return nil }
func (runAlone) Run(context.Context, []string, io.Writer) error                        { return nil }
func (describeOneText) Describe() string                                               { return "a" }
func (describeOneText) Run(context.Context, []string, io.Writer) error                 { return nil }
func (*flagsWrong) Flags() []string                                                    { return nil }
func (renderByValue) RenderError(http.ResponseWriter, *http.Request, resolver.Problem) {}
func (renderAnError) RenderError(http.ResponseWriter, *http.Request, error)            {}
func (supportsAlone) Supports(resolver.Argument) bool                                  { return false }
func (resolveTyped) Supports(resolver.Argument) bool                                   { return false }
func (resolveTyped) Resolve(*http.Request, resolver.Argument) (*User, error)           { return nil, nil }
func (*earOnPointer) OnResponse(context.Context, *kernel.ResponseEvent) error          { return nil }
func (earReversed) OnResponse(*kernel.ResponseEvent, context.Context) error            { return nil } //nolint:revive // the mistake
func (earWithExtra) OnResponse(context.Context, *kernel.ResponseEvent, int) error      { return nil }
func (earMisnamed) HandleResponse(context.Context, *kernel.ResponseEvent) error        { return nil }
func (earOfRequest) OnRequest(context.Context, *http.Request) error                    { return nil }
func (earOfNothing) OnSignedUp(context.Context, signedUp) error                        { return nil }
func (earByValue) OnResponse(context.Context, kernel.ResponseEvent) error              { return nil }
func (checkNoContext) Healthy() error                                                  { return nil }
func (*checkOnPointer) Healthy(context.Context) error                                  { return nil }
func (validateBool) Validate() bool                                                    { return true }
func (statusText) HTTPStatus() string                                                  { return "201" }
func (*statusOnPointer) HTTPStatus() int                                               { return 201 }
func (*serveOnPointer) ServeHTTP(http.ResponseWriter, *http.Request)                   {}
func (validateSlip) Valdiate() error                                                   { return nil }
func (*closePlain) Close()                                                             {}
func (*closeContext) Close(context.Context) error                                      { return nil }
func (*shutdownOnly) Shutdown(context.Context) error                                   { return nil }
func (*closeOnPointer) Close() error                                                   { return nil }
func (*loudStore) OnStart(context.Context) error                                       { return nil }

// These are sound.
type (
	signedUp   struct{}
	health     interface{ Healthy(context.Context) error }
	diskHealth struct{}
	monitor    struct{}
	sender     interface{ Send() }
	dryRun     struct{}
	live       struct{}
	option     func(*monitor)
	slug       string
	slugs      struct{}
	job        struct{}
	spanSink   struct{}
	poolUser   struct{ *closePlain }
	stoppable  struct{ closePlain }
	limits     struct{}
	finder     struct{}
	groupIn    struct {
		dig.In
		Checks []health `group:"checks"`
	}
	misspeltIn struct {
		dig.In
		Checks []health `gruop:"checks"`
	}
	optionalIn struct {
		dig.In
		Memory Memory `optional:"true"`
	}
)

func NewDiskHealth() *diskHealth                  { return &diskHealth{} }
func (*diskHealth) Healthy(context.Context) error { return nil }
func NewLive() sender                             { return live{} }
func (live) Send()                                {}
func (dryRun) Send()                              {}
func NewMonitor(...option) *monitor               { return &monitor{} }
func NewLimits(rateBurst int) *limits             { return &limits{} }
func NewClosePlain() *closePlain                  { return &closePlain{} }
func (slugs) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[slug]() }
func (job) Describe() string                      { return "a job" }
func (job) Run(context.Context) error             { return nil }
func (spanSink) OnStart(context.Context, *User)   {}
func (*stoppable) OnStop(context.Context) error   { return nil }
func NewFinder() *finder                          { return &finder{} }
func (*finder) Search(q string) string            { return q }
func (*finder) List(page *int) bool               { return page == nil }
func (*finder) Tags(tags ...string) int           { return len(tags) }
func (*finder) Show(postID int) int               { return postID }
func (*finder) Slug(slug slug) string             { return string(slug) }

func (slugs) Resolve(*http.Request, resolver.Argument) (any, error) {
	return nil, errors.New("no such slug")
}

type (
	wordy        interface{ CheckHealth(context.Context) error }
	swappedWords struct{}
	timer        struct{}
	// hiding is behind the interface sender.
	hiding struct{ log *journal }
)

func (swappedWords) HealthCheck(context.Context) error                 { return nil }
func (*timer) Start(context.Context) error                             { return nil }
func (*timer) Stop(context.Context) error                              { return nil }
func (hiding) Send()                                                   {}
func (h hiding) Close()                                                { h.log.add("closed") }
func (hiding) OnResponse(context.Context, *kernel.ResponseEvent) error { return nil }
