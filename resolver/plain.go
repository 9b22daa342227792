package resolver

import (
	"net/http"
	"reflect"
	"sync"

	"github.com/wireloom/wireloom/internal/request"
)

// shortcut lets a shared controller's method of the form (w, r) skip the
// binding of arguments, which has nothing to do for it.
func (an *analysis) shortcut() {
	t, args := an.Controller.Type, an.Arguments
	takes := func(i int, t reflect.Type) bool {
		return args[i].Type == t && !args[i].Optional && args[i].Resolvers[0] == "request"
	}
	if an.Result != nil || an.returnsError || an.res.config.OnAction != nil || !an.Controller.Shared || t.Kind() == reflect.Interface ||
		len(args) != 2 || !takes(0, reflect.TypeFor[http.ResponseWriter]()) || !takes(1, reflect.TypeFor[*http.Request]()) {
		return
	}
	method, ok := t.MethodByName(an.Method)
	if !ok {
		return
	}
	a, fn := an.Action, method.Func
	controller := sync.OnceValue(func() reflect.Value {
		if service, err := a.Controller.Get(nil); err == nil {
			return reflect.ValueOf(service)
		}
		return reflect.Value{} // the long way reports it
	})
	a.plain = func(w http.ResponseWriter, r *http.Request) (served bool) {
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
