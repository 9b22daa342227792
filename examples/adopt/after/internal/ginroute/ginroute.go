// Package ginroute serves gin handlers from Wireloom's routes. Copy it.
package ginroute

import (
	"context"
	"errors"
	"net/http"
	"reflect"

	"github.com/gin-gonic/gin"
	"github.com/gorilla/mux"

	"github.com/wireloom/wireloom/resolver"
)

// Middleware starts a gin context for a route.
type Middleware func(http.Handler) http.Handler

// Through returns middleware that runs gin's, and then the route's action.
func Through(ginMiddleware ...gin.HandlerFunc) Middleware {
	return func(action http.Handler) http.Handler {
		engine := gin.New()
		engine.Use(takePlaceholders).Use(ginMiddleware...).Any("/*path", func(c *gin.Context) {
			c.Request = c.Request.WithContext(context.WithValue(c.Request.Context(), key{}, c))
			action.ServeHTTP(ownStatus{c.Writer}, c.Request)
		})
		return engine
	}
}

type key struct{}

func takePlaceholders(c *gin.Context) {
	c.Params = nil
	for name, value := range mux.Vars(c.Request) {
		c.AddParam(name, value)
	}
}

// ownStatus keeps the handler's status from the 204 of an action without a result.
type ownStatus struct{ gin.ResponseWriter }

func (w ownStatus) WriteHeader(status int) {
	if status != http.StatusNoContent {
		w.ResponseWriter.WriteHeader(status)
	}
}

// Contexts is the value resolver for *gin.Context.
type Contexts struct{}

// NewContexts lets discovery find it.
func NewContexts() *Contexts { return &Contexts{} }

// Supports takes every *gin.Context.
func (*Contexts) Supports(arg resolver.Argument) bool {
	return arg.Type == reflect.TypeFor[*gin.Context]()
}

// Resolve returns the context that Through has started.
func (*Contexts) Resolve(r *http.Request, _ resolver.Argument) (any, error) {
	if c, ok := r.Context().Value(key{}).(*gin.Context); ok {
		return c, nil
	}
	return nil, errors.New("the route of a gin handler needs middleware from ginroute.Through")
}
