package resolver

import (
	"mime/multipart"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/resolver/internal/protocol"

	"github.com/wireloom/wireloom/internal/request"
)

// call is the state of one request. An action keeps its calls in a pool, with
// a slot for each argument, so that binding allocates nothing.
type call struct {
	w      http.ResponseWriter
	r      *http.Request
	values []string // of the placeholders
	in     []reflect.Value

	hasController bool // a shared one stays in its slot

	faults    FieldErrors
	malformed bool            // some fault is a value that could not be read
	inherited *multipart.Form // parsed before the call, and not its to remove

	json  *jsonWriter
	query []pair
	texts []string // the values of one field
}

// ServeHTTP calls the action, with placeholders from [http.Request.PathValue].
func (a *Action) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if a.plain != nil && a.plain(w, r) {
		return
	}
	c := a.newCall(w, r)
	for i, name := range a.Route.Placeholders {
		c.values[i] = r.PathValue(name)
	}
	a.serve(c, nil)
}

// Direct returns a way for a router to call the action without putting anything
// into the request. values are those of [Route.Placeholders], in order, with ""
// for an absent one; the slice is not kept.
//
// It returns nil if the action, its result, a value resolver, a per-request
// service, a hook or the application's renderer could see the request, and so
// miss what a router puts there. An error that is an [http.Handler] shows only
// when it is returned: it is served the request that routed makes of r, or, if
// routed is nil, r with the values.
func (a *Action) Direct(routed func(r *http.Request) *http.Request) func(w http.ResponseWriter, r *http.Request, values []string) {
	if config := &a.res.config; a.seesRequest || config.OnAction != nil || config.OnError != nil || config.ErrorRenderer != nil {
		return nil
	}
	return func(w http.ResponseWriter, r *http.Request, values []string) {
		c := a.newCall(w, r)
		copy(c.values, values)
		a.serve(c, routed)
	}
}

func (a *Action) newCall(w http.ResponseWriter, r *http.Request) *call {
	c, ok := a.calls.Get().(*call)
	if !ok {
		c = &call{values: make([]string, len(a.Route.Placeholders)), in: make([]reflect.Value, len(a.slots)), json: newJSONWriter()}
		for i, t := range a.slots {
			c.in[i] = reflect.New(t).Elem()
		}
	}
	c.w, c.r, c.inherited = w, r, r.MultipartForm
	if a.takesWriter {
		c.w = a.writer(w)
	}
	return c
}

func (a *Action) writer(w http.ResponseWriter) *writer {
	out := wrap(w)
	out.action = a
	return out
}

func (a *Action) release(c *call) {
	request.RemoveUploads(c.r, c.inherited)
	for _, slot := range c.in[1:] {
		slot.SetZero()
	}
	if !c.hasController {
		c.in[0].SetZero()
	}
	// Texts may stay: they are parts of a request's header, and the pool is short-lived.
	const worthKeeping = 64
	if cap(c.query) > worthKeeping || cap(c.texts) > worthKeeping {
		return
	}
	c.w, c.r, c.faults, c.malformed, c.inherited, c.query = nil, nil, nil, false, nil, c.query[:0]
	a.calls.Put(c)
}

func (a *Action) serve(c *call, routed func(*http.Request) *http.Request) {
	defer a.release(c)
	if err := a.run(c); err != nil {
		a.answer(c, err, routed)
	}
}

func (a *Action) answer(c *call, err error, routed func(*http.Request) *http.Request) {
	r := c.r
	if _, answers := err.(http.Handler); answers {
		if routed != nil {
			r = routed(r)
		}
		for i, name := range a.Route.Placeholders {
			if r.PathValue(name) != c.values[i] {
				r.SetPathValue(name, c.values[i])
			}
		}
	}
	a.res.Error(c.w, r, err)
}

func (a *Action) run(c *call) (err error) {
	defer func() {
		if v := recover(); v != nil {
			err = recovered(v)
		}
	}()
	if err := a.bind(c); err != nil {
		return err
	}
	out := a.invoke(c)
	if a.returnsError {
		if last := out[len(out)-1]; !last.IsNil() && (last.Kind() != reflect.Slice || last.Len() > 0) {
			return last.Interface().(error)
		}
	}
	switch {
	case a.takesWriter && (c.w.(*writer).started() || len(out) == 0):
		return nil // the action has answered, or is a plain handler
	case a.Result == nil:
		c.w.WriteHeader(http.StatusNoContent)
		return nil
	case a.plainJSON && (out[0].Kind() != reflect.Pointer || !out[0].IsNil()):
		return c.json.send(c.w, out[0].Interface(), 0)
	case a.seesRequest: // the result may be a handler, which may fail half-way
		c.w = a.writer(c.w)
	}
	return a.res.write(c.w, c.r, out[0].Interface(), 0)
}

func (a *Action) bind(c *call) error {
	for _, s := range a.steps {
		if s.slot == 0 && c.hasController {
			continue
		}
		if err := s.bind(c, c.in[s.slot]); err != nil {
			return err
		}
	}
	c.hasController = a.Controller.Shared
	if len(c.faults) > 0 && !a.takesErrors {
		if c.malformed {
			return protocol.WithStatus(http.StatusBadRequest, c.faults)
		}
		return c.faults
	}
	if a.res.config.OnAction == nil {
		return nil
	}
	arguments := make([]any, len(a.Arguments))
	for i := range arguments {
		arguments[i] = c.in[i+1].Interface()
	}
	return a.res.config.OnAction(c.r, a, arguments)
}
