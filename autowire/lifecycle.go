package autowire

import (
	"context"
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/build"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// AdaptLifecycle lets every constructor take a T, which adapt makes of that
// service's own [Lifecycle]. It is for constructors that were written for
// another framework: a service of your own has the methods OnStart and OnStop.
func AdaptLifecycle[T any](adapt func(*Lifecycle) T) Option {
	adapter := wiring.Adapter{Type: reflect.TypeFor[T](), Pos: problem.Caller()}
	adapter.Adapt = func(life any) reflect.Value {
		return reflect.ValueOf(new(adapt((*Lifecycle)(life.(*build.Lifecycle))))).Elem()
	}
	return func(r *wiring.Registry) { r.Adapters = append(r.Adapters, adapter) }
}

// A Lifecycle adds hooks to one instance of a service; see [AdaptLifecycle]. It
// is safe for concurrent use.
type Lifecycle build.Lifecycle

// Append adds a hook, either half of which may be nil. Hooks start in the order
// of their calls, where the service's OnStart would, and stop in reverse. Those
// of a per-request service start once it is built, and stop with the request.
// If the constructor appends a start, the method OnStart is not called; if a
// stop, neither are OnStop and the Close of an io.Closer.
//
// A hook that is appended once the service has started starts at once. Append
// returns its failure, and so does [Container.Close].
func (l *Lifecycle) Append(start, stop func(context.Context) error) error {
	return (*build.Lifecycle)(l).Append(start, stop)
}

// Shutdown asks whoever runs the application to end it, and does not wait. The
// kernel's console does so as after a signal, once the boot is over, and exits
// with code. Only the first request counts.
func (l *Lifecycle) Shutdown(code int) { (*build.Lifecycle)(l).Shutdown(code) }

// ShutdownRequest returns a channel that gets the exit code once a service has
// called [Lifecycle.Shutdown], also if that was earlier. A program that does not
// run the kernel's console waits for it, and then closes the application. If
// nobody has asked, Close returns an error for a code other than 0.
func (c *Container) ShutdownRequest() <-chan int {
	code := make(chan int, 1)
	request := c.inner().ShutdownRequest()
	context.AfterFunc(request, func() { code <- build.ExitCode(request) })
	return code
}
