package resolver

import (
	"net/http"
	"reflect"
	"sync"

	"github.com/wireloom/wireloom/internal/request"
)

// isPlain reports whether a is a shared controller's method of the form (w, r).
func (a *Action) isPlain() bool {
	takes := func(arg Argument, t reflect.Type) bool {
		return arg.Type == t && !arg.Optional && arg.Resolvers[0] == "request"
	}
	returnsNothing := a.Result == nil && !a.signature.ReturnsError
	fixedReceiver := a.Controller.Shared && a.Controller.Type.Kind() != reflect.Interface
	return returnsNothing && fixedReceiver && len(a.Arguments) == 2 &&
		takes(a.Arguments[0], reflect.TypeFor[http.ResponseWriter]()) && takes(a.Arguments[1], reflect.TypeFor[*http.Request]())
}

// plainHandler returns a way to call a plain method without the steps, which
// have nothing to do for it. For any other action, and for one that has a
// typed call, it returns nil.
func (a *Action) plainHandler() func(http.ResponseWriter, *http.Request) (served bool) {
	if !a.isPlain() || a.res.config.OnAction != nil || a.signature.Typed != nil {
		return nil
	}
	method, ok := a.Controller.Type.MethodByName(a.Method)
	if !ok {
		return nil
	}
	fn := method.Func
	controller := sync.OnceValue(func() reflect.Value {
		if service, err := a.Controller.Get(nil); err == nil {
			return reflect.ValueOf(service)
		}
		return reflect.Value{} // the long way reports it
	})
	return func(w http.ResponseWriter, r *http.Request) (served bool) {
		receiver := controller()
		if !receiver.IsValid() {
			return false
		}
		out := a.writer(w)
		defer request.RemoveUploads(r, r.MultipartForm)
		defer func() {
			if v := recover(); v != nil {
				a.res.Error(out, r, recovered(v))
			}
		}()
		// A value of the interface's own type spares Call a check of the method set.
		out.self, served = out, true
		fn.Call([]reflect.Value{receiver, reflect.ValueOf(&out.self).Elem(), reflect.ValueOf(r)})
		return served
	}
}
