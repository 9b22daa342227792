package resolver

import (
	"mime/multipart"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/resolver/internal/input"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
	"github.com/wireloom/wireloom/resolver/internal/output"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// call is the state of one request. An action keeps its calls in a pool, with
// a slot for each argument, so that supplying them allocates nothing. A slot
// whose address the application has seen is replaced, and not used again.
type call struct {
	input.Request
	slots         []reflect.Value // the controller, then the arguments
	pointers      []any           // to the slots
	hasController bool            // a shared one stays in its slot
	supplied      bool            // every slot has its value, for the error page to show
	inheritedForm *multipart.Form // parsed before the call, and not its to remove
	watches       bool            // an argument may lead to a writer, and the response has yet to begin
	json          *output.JSONWriter
}

// ServeHTTP calls the action, with placeholders from [http.Request.PathValue].
func (a *Action) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if a.plain != nil {
		served := a.plain(w, r)
		if served {
			return
		}
	}
	c := a.newCall(w, r)
	for i, name := range a.Route.Placeholders {
		c.Placeholders[i] = r.PathValue(name)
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
		copy(c.Placeholders, values)
		a.serve(c, routed)
	}
}

func (a *Action) newCall(w http.ResponseWriter, r *http.Request) *call {
	c, ok := a.calls.Get().(*call)
	if !ok {
		c = &call{slots: make([]reflect.Value, 1+len(a.Arguments)), pointers: make([]any, 1+len(a.Arguments)), json: output.NewJSONWriter(a.res.config.JSONEncoder)}
		c.Request = input.Request{Placeholders: make([]string, len(a.Route.Placeholders)), ShowsForm: a.takesErrors, KeepsBody: a.seesRequest}
		c.newSlot(0, a.Controller.Type)
		for i := range a.Arguments {
			c.newSlot(i+1, a.signature.Type.In(i))
		}
	}
	c.W, c.R, c.inheritedForm = w, r, r.MultipartForm
	c.watches = a.mayHoldWriter && sentStatus(w) == 0
	if a.takesWriter {
		c.W = a.writer(w)
	}
	return c
}

func (c *call) newSlot(i int, t reflect.Type) {
	pointer := reflect.New(t)
	c.slots[i], c.pointers[i] = pointer.Elem(), pointer.Interface()
}

func (a *Action) serve(c *call, routed func(*http.Request) *http.Request) {
	defer a.release(c)
	if err := a.run(c); err != nil {
		a.answerError(c, err, routed)
	}
}

func (a *Action) run(c *call) (err error) {
	defer func() {
		if v := recover(); v != nil {
			err = recovered(v)
		}
	}()
	if err := a.supplyArguments(c); err != nil {
		return err
	}
	if err := a.callHook(c); err != nil {
		return err
	}
	var result any
	switch sig := a.signature; {
	case sig.Typed != nil:
		result, err = sig.Typed(c.pointers)
	case sig.IsHandler():
		c.slots[0].Interface().(http.Handler).ServeHTTP(c.W, c.slots[2].Interface().(*http.Request))
	default:
		result, err = sig.Call(c.slots)
	}
	if err != nil {
		return err
	}
	return a.writeResult(c, result)
}

func (a *Action) supplyArguments(c *call) error {
	for _, s := range a.steps {
		if s.slot == 0 && c.hasController {
			continue
		}
		if err := s.supply(c, c.slots[s.slot]); err != nil {
			return err
		}
	}
	c.hasController, c.supplied = a.Controller.Shared, true
	switch {
	case len(c.Faults) == 0 || a.takesErrors:
		return nil
	case c.Malformed:
		return protocol.WithStatus(http.StatusBadRequest, toFieldErrors(c.Faults))
	}
	return toFieldErrors(c.Faults)
}

func (a *Action) callHook(c *call) error {
	if a.res.config.OnAction == nil {
		return nil
	}
	arguments := make([]any, len(a.Arguments))
	for i := range arguments {
		arguments[i] = c.slots[i+1].Interface()
	}
	return a.res.config.OnAction(c.R, a, arguments)
}

// catchUp tells the call's writer of a response that has begun past it, through
// one that middleware or a value resolver gave the action.
func (a *Action) catchUp(c *call) (begun bool) {
	if !c.watches {
		return false
	}
	status := sentStatus(c.W)
	if status != 0 {
		out := a.writer(c.W)
		c.W, out.Status = out, status
	}
	return status != 0
}

func (a *Action) writeResult(c *call, result any) error {
	switch {
	case a.catchUp(c), a.takesWriter && (c.W.(*writer).started() || a.Result == nil && !a.signature.ReturnsError):
		return nil // the action has answered, or is a plain handler
	case a.Result == nil:
		c.W.WriteHeader(http.StatusNoContent)
		return nil
	case a.plainJSON && !nullable.IsNil(result):
		return c.json.Send(c.W, result, 0)
	case a.seesRequest: // the result may be a handler, which may fail half-way
		c.W = a.writer(c.W)
	}
	return a.res.write(c.W, c.R, result, 0)
}

func (a *Action) answerError(c *call, err error, routed func(*http.Request) *http.Request) {
	a.catchUp(c)
	r := c.R
	if _, answers := err.(http.Handler); answers {
		if a.mayHoldWriter { // a forward goes by the action
			c.W = a.writer(c.W)
		}
		if routed != nil {
			r = routed(r)
		}
		for i, name := range a.Route.Placeholders {
			if r.PathValue(name) != c.Placeholders[i] {
				r.SetPathValue(name, c.Placeholders[i])
			}
		}
	}
	a.res.fail(c.W, r, err, origin{action: a, call: c})
}

func (a *Action) release(c *call) {
	request.RemoveUploads(c.R, c.inheritedForm)
	for _, i := range a.exposed {
		c.newSlot(i, c.slots[i].Type())
	}
	for _, slot := range c.slots[1:] {
		slot.SetZero()
	}
	if !c.hasController {
		c.slots[0].SetZero()
	}
	if c.Oversized() {
		return
	}
	c.Reset()
	c.inheritedForm, c.supplied = nil, false
	a.calls.Put(c)
}
