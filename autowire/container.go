package autowire

import (
	"context"
	"net/http"

	"github.com/wireloom/wireloom/autowire/internal/build"
	"github.com/wireloom/wireloom/autowire/internal/load"
	"github.com/wireloom/wireloom/autowire/internal/plan"
)

// A Container builds services on first use and cleans them up on Close. It is
// safe for concurrent use. A constructor may ask for the *Container.
type Container build.Container

func (c *Container) inner() *build.Container { return (*build.Container)(c) }

// New registers the options, decides every binding of the explicitly
// registered services and checks it. It runs no constructor. The error lists
// every problem, each with its file, line and fix.
func New(opts ...Option) (*Container, error) {
	app := registered(opts)
	c := build.New(plan.New(load.Load(app)))
	for _, tell := range app.Created {
		tell(c)
	}
	if !app.Hosted {
		if err := c.Plan().Problems().Err(); err != nil {
			return nil, err
		}
	}
	return (*Container)(c), nil
}

// Get returns what a constructor's parameter of type T would receive: a
// service, a collection, a lazy function or an [Optional]. It builds what is
// needed for that. A constructor runs once: if it fails, every later Get that
// needs it returns the same error.
func Get[T any](c *Container) (T, error) { return build.Get[T](c.inner()) }

// GetByID returns the service with an id, or any unambiguous tail of it.
func GetByID[T any](c *Container, id string) (T, error) { return build.GetByID[T](c.inner(), id) }

// Start builds every service that has a method OnStart(context.Context) error
// or OnStop(context.Context) error, and calls OnStart, each service's after
// those of all that it may use. ctx bounds the start alone: work
// that goes on should take the context that constructors can ask for. A service
// with hooks that is built later is started then. The option [Start] changes which
// services are built.
//
// If a hook fails or outlasts ctx, Start stops what it has started, under a
// fresh deadline. The cleanups are left to [Container.Close].
func (c *Container) Start(ctx context.Context) error { return c.inner().Start(ctx) }

// Close cancels the container's context and then, for each service before all
// that it may use, calls OnStop if it was started, and its cleanup or else its
// Close method; see also the option [Close]. It does so after a failed build or
// start too, and joins the errors. Later calls do nothing.
//
// A step that outlasts ctx is given up, and each of the rest gets one second.
// If ctx has no deadline, or has ended already, Close allows 15 seconds.
//
// On a [Container.Scope], Close ends that request alone. Under the kernel's
// console, a service that calls Close stops the application as a signal does.
func (c *Container) Close(ctx context.Context) error { return c.inner().Close(ctx) }

// Scope returns the container as one request sees it: [Get] on the result also
// builds per-request services, once each, which may take r. Close it when the
// request ends. The kernel does all this for actions.
func (c *Container) Scope(r *http.Request) *Container { return (*Container)(c.inner().Scope(r)) }

// Environment returns the name of the environment, such as "dev" or "prod".
func (c *Container) Environment() string { return c.inner().Plan().Env.Name }

// Bundles returns the loaded bundles, each after those that it requires.
func (c *Container) Bundles() []Bundle { return publicBundles(c.inner().Plan().Bundles) }

// Mask hides in text the values that came from environment variables and
// parameter sources. The container's own errors are masked already.
func (c *Container) Mask(text string) string { return c.inner().Plan().Env.Mask(text) }
