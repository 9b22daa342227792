package openapi

import (
	"cmp"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/internal/directive"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
)

// result is what an action's signature tells of its answer.
type result struct {
	status int          // 0 if the action chooses it
	body   reflect.Type // nil for none
	opaque bool         // the action writes the body, of any type
}

func (e endpoint) result() result {
	switch {
	case e.action == nil || e.action.Result == nil && e.takes(reflect.TypeFor[http.ResponseWriter]()):
		return result{opaque: true}
	case e.action.Result == nil:
		return result{status: http.StatusNoContent}
	}
	r := result{status: http.StatusOK, body: e.action.Result}
	for gotype.IsOurs(r.body, "resolver", "Response") {
		body, _ := r.body.FieldByName("Body")
		r = result{body: body.Type}
	}
	switch t := r.body; {
	case t.Kind() == reflect.Interface, t.Kind() == reflect.Func, t.Implements(reflect.TypeFor[http.Handler]()):
		return result{opaque: true}
	case t == reflect.TypeFor[struct{}]() && r.status == 0:
		r.body = nil
	case t.Implements(reflect.TypeFor[interface{ HTTPStatus() int }]()):
		r.status = 0
	}
	return r
}

// Contradiction returns the status of an action that cannot have those of its
// directive, or 0.
func Contradiction(action *resolver.Action, method wiring.Method) int {
	e := endpoint{action: action}
	other := func(status int) bool { return status != e.result().status }
	if e.takes(reflect.TypeFor[http.ResponseWriter]()) || !slices.ContainsFunc(directive.Statuses(method.Directives, "status"), other) {
		return 0
	}
	return e.result().status
}

// responses describes the result, and the errors with these statuses.
func (d *document) responses(e endpoint, failures []int) object {
	responses := object{}
	add := func(status int, content object) {
		responses[strconv.Itoa(status)] = response(cmp.Or(http.StatusText(status), "Status "+strconv.Itoa(status)), content)
	}
	r := e.result()
	content := d.resultContent(r)
	if r.body != nil && r.body.Kind() == reflect.Pointer {
		failures = append(failures, http.StatusNotFound)
	}
	failures = append(failures, directive.Statuses(e.method.Directives, "errors")...)
	for _, status := range failures {
		add(status, d.errorContent())
	}

	statuses := directive.Statuses(e.method.Directives, "status")
	if len(statuses) == 0 && r.status != 0 {
		statuses = []int{r.status}
	}
	switch {
	case len(statuses) > 0:
		responses["default"] = response("Error", d.errorContent())
	case r.opaque:
		responses["default"] = response("Whatever the action writes", nil)
	default:
		responses["2XX"] = response("Success", content)
		responses["default"] = response("An error, or the result with another status", either(d.errorContent(), content))
	}
	for _, status := range statuses {
		switch {
		case status == http.StatusNoContent, status == http.StatusNotModified:
			add(status, nil)
		case slices.Contains(failures, status):
			add(status, either(d.errorContent(), content))
		default:
			add(status, content)
		}
	}
	return responses
}

func response(description string, content object) object {
	if content == nil {
		return object{"description": description}
	}
	return object{"description": description, "content": content}
}

func media(mediaType string, schema object) object {
	return object{mediaType: object{"schema": schema}}
}

func (d *document) resultContent(r result) object {
	switch r.body {
	case nil:
		return nil
	case reflect.TypeFor[string]():
		return media("text/plain", object{"type": "string"})
	case reflect.TypeFor[[]byte]():
		return object{"application/octet-stream": object{}}
	}
	return media("application/json", d.schema(r.body, asOutput))
}

// errorContent is nil where the shape of errors is not known.
func (d *document) errorContent() object {
	switch {
	case d.info.ErrorType != nil:
		return media("application/json", d.schema(d.info.ErrorType, asOutput))
	case d.info.OwnErrors:
		return nil
	}
	return media("application/problem+json", d.schema(reflect.TypeFor[resolver.Problem](), asOutput))
}

// either is the content of a status that an error and the result share. It is
// nil, which promises nothing, if one of them is.
func either(failure, result object) object {
	if failure == nil || result == nil {
		return nil
	}
	both := maps.Clone(failure)
	for mediaType, content := range result {
		if other, ok := both[mediaType].(object); ok {
			content = object{"schema": object{"anyOf": []any{other["schema"], content.(object)["schema"]}}}
		}
		both[mediaType] = content
	}
	return both
}
