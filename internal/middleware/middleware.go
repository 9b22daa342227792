// Package middleware says which services are middleware, and which are handlers.
package middleware

import (
	"errors"
	"fmt"
	"net/http"
	"reflect"
)

// Func is middleware in its usual form.
type Func = func(http.Handler) http.Handler

// object is what mux's own Use takes.
type object interface {
	Middleware(http.Handler) http.Handler
}

// Check returns an error unless a service of type t is middleware.
func Check(id string, t reflect.Type) error {
	if t.ConvertibleTo(reflect.TypeFor[Func]()) || t.Implements(reflect.TypeFor[object]()) {
		return nil
	}
	return fmt.Errorf("%s is a %s\nmiddleware is a func(http.Handler) http.Handler, or has such a method named Middleware", id, t)
}

// CheckHandler returns an error unless a service of type t is an [http.Handler].
func CheckHandler(id string, t reflect.Type) error {
	switch handler := reflect.TypeFor[http.Handler](); {
	case t.Implements(handler):
		return nil
	case reflect.PointerTo(t).Implements(handler):
		return fmt.Errorf("%s is a %s, and ServeHTTP belongs to *%[2]s\nreturn a pointer from the constructor", id, t)
	}
	return fmt.Errorf("%s is a %s, which is no http.Handler\nname a service that has the method ServeHTTP, such as a router", id, t)
}

// Wrap puts a service that has passed Check around next.
func Wrap(id string, service any, next http.Handler) (http.Handler, error) {
	var handler http.Handler
	if o, ok := service.(object); ok {
		handler = o.Middleware(next)
	} else if fn := reflect.ValueOf(service); !fn.IsNil() {
		handler = fn.Convert(reflect.TypeFor[Func]()).Interface().(Func)(next)
	}
	if handler == nil {
		return nil, errors.New(id + " gave no handler")
	}
	return handler, nil
}

// Build gets a service for r, which is nil for a shared one, and puts it around next.
func Build(id string, get func(*http.Request) (any, error), r *http.Request, next http.Handler) (http.Handler, error) {
	service, err := get(r)
	if err != nil {
		return nil, err
	}
	return Wrap(id, service, next)
}

// PerRequest returns middleware that is built anew for each request. fail
// answers when it cannot be.
func PerRequest(id string, get func(*http.Request) (any, error), fail func(http.ResponseWriter, *http.Request, error)) Func {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			handler, err := Build(id, get, r, next)
			if err != nil {
				fail(w, r, err)
				return
			}
			handler.ServeHTTP(w, r)
		})
	}
}
