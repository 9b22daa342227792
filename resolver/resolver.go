// Package resolver turns "service:method" into an [http.Handler]: it supplies
// the method's arguments from the request and writes its result.
//
//	func (c *Posts) Show(ctx context.Context, id int) (*Post, error)
//
//	res := resolver.New(resolver.Config{Services: resolver.Instances(map[string]any{"posts": posts})})
//	show, err := res.Action(resolver.Route{Controller: "posts:Show", Placeholders: []string{"id"}})
//	if err != nil {
//		log.Fatal(err)
//	}
//	http.Handle("GET /posts/{id}", show)
//
// A signature is analysed once, by [Resolver.Action], which reports every
// argument that nothing can supply.
package resolver

// The stages in internal, first to last, are protocol, nullable, signature,
// attribute, input, output and devpage. Here, start with action.go for the boot,
// and with call.go for a request.

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wireloom/wireloom/resolver/internal/output"
)

// Config is what a [Resolver] works with. Every field may be left out.
type Config struct {
	// Services holds the controllers, and the services that actions take.
	Services Services
	// ValueResolvers supply arguments of the application's own types.
	ValueResolvers []Registration
	// ErrorRenderer writes every error response, in place of [Problem.ServeHTTP].
	ErrorRenderer ErrorRenderer
	// Validator checks validate tags. Without one, such a tag is a boot error.
	Validator Validator
	// JSONEncoder writes results in place of encoding/json.
	JSONEncoder interface {
		Marshal(value any) ([]byte, error)
	}
	// URLs serves [RedirectToRoute]. If it has the method Link, as the router's
	// generator does, that is called in place of Path.
	URLs interface {
		Path(name string, values map[string]any) (string, error)
	}
	// Logger records server errors and panics. The default is [slog.Default].
	Logger *slog.Logger
	// Debug shows server errors to the client, with their causes, the stack, the
	// source around the failure and the action's arguments.
	Debug bool
	// Mask hides secrets in the log, and in what Debug shows.
	Mask func(string) string
	// BodyLimit is the most bytes that an input struct reads: 1 MiB by default.
	BodyLimit int64
	// UploadLimit takes its place for a multipart form whose struct has a file
	// field: 32 MiB by default.
	UploadLimit int64
	// OnAction runs before each action, with a value for each of its
	// [Action.Arguments]. An error takes the place of the call.
	OnAction func(r *http.Request, action *Action, arguments []any) error
	// OnError runs before each error is rendered, and returns the error to
	// render; nil keeps err. If that error is an [http.Handler] too, it
	// answers in place of the renderer.
	OnError func(r *http.Request, err error) error
}

// Validator checks the validate tags of input structs.
type Validator interface {
	// Check reports, at boot, the tags in a struct type, or in the types that
	// it holds, that Validate would not understand or not reach.
	Check(t reflect.Type) error
	// Validate is given a pointer to a struct. Its body fields are to be named
	// by their bodyTag, "json" or "form".
	Validate(ctx context.Context, input any, bodyTag string) FieldErrors
}

// Resolver makes actions and renders errors. It is safe for concurrent use.
type Resolver struct {
	config         Config
	valueResolvers []valueResolver // by priority
	started        time.Time       // for the error page, which tells of source that is newer

	mu      sync.Mutex
	actions []*Action // of routes, for forwards to go by

	forwards     sync.Map // forwardKey to *Action
	forwardCount atomic.Int64

	files output.Files
}

// New returns a resolver. It calls nothing in config.
func New(config Config) *Resolver {
	if config.Services == nil {
		config.Services = Instances(nil)
	}
	if config.Mask == nil {
		config.Mask = func(text string) string { return text }
	}
	config.BodyLimit = cmp.Or(config.BodyLimit, 1<<20)
	config.UploadLimit = cmp.Or(config.UploadLimit, 32<<20)
	return &Resolver{config: config, valueResolvers: byPriority(config.ValueResolvers), started: time.Now()}
}

// Route is what an action needs to know of the route that leads to it.
type Route struct {
	Name string
	// Controller is "service:Method" or "service::Method", or the id of a
	// service that is an [http.Handler] or a function.
	Controller string
	// File and Line place the route in messages.
	File string
	Line int
	// Methods are in upper case. None stands for all.
	Methods      []string
	Placeholders []string
	Defaults     map[string]any
	// Arguments names the method's parameters, in place of the catalog: all of
	// them, or just its scalars and its variadic parameter.
	Arguments []string
	// Resolvers pins arguments, by name, to the id of a value resolver.
	Resolvers map[string]string
}
