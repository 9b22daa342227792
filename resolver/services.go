package resolver

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// Services finds controllers and the services that actions take. It is asked
// when an action is analysed, and only for what that action needs: at boot, or
// during a request for the target of a [Forward]. neededBy is for messages, and
// reads like `route "post_list" (config/routes.toml:3)`.
type Services interface {
	ByID(id, neededBy string) (Service, error)
	// ByType fails with [ErrNoService] when nothing provides t.
	ByType(t reflect.Type, neededBy string) (Service, error)
}

// ErrNoService says that nothing provides a type.
var ErrNoService = errors.New("no such service")

// Service is a service that may not have been built yet.
type Service struct {
	ID   string
	Type reflect.Type // may be an interface
	// Shared marks a singleton: Get may be given a nil request, and its result
	// may be kept.
	Shared bool
	// Get runs constructors, so analysis never calls it.
	Get func(*http.Request) (any, error)
	// Params returns the parameter names of a method. It may be nil, or return nil.
	Params func(method string) []string
}

// Instances returns ready-made services by id, for use without a container.
func Instances(byID map[string]any) Services { return instances(maps.Clone(byID)) }

type instances map[string]any

func (in instances) ByID(id, _ string) (Service, error) {
	v, ok := in[id]
	if !ok {
		return Service{}, problem.New(problem.Pos{}, "no service has the id %q", id).
			With(problem.DidYouMean(id, slices.Collect(maps.Keys(in)))).Because(ErrNoService)
	}
	if v == nil {
		return Service{}, fmt.Errorf("the service %q is nil", id)
	}
	return Service{ID: id, Type: reflect.TypeOf(v), Shared: true, Get: func(*http.Request) (any, error) { return v, nil }}, nil
}

func (in instances) ByType(t reflect.Type, neededBy string) (Service, error) {
	var ids []string
	for id, v := range in {
		if have := reflect.TypeOf(v); have == t || have != nil && t.Kind() == reflect.Interface && t.NumMethod() > 0 && have.Implements(t) {
			ids = append(ids, id)
		}
	}
	switch len(ids) {
	case 0:
		return Service{}, ErrNoService
	case 1:
		return in.ByID(ids[0], neededBy)
	}
	slices.Sort(ids)
	return Service{}, fmt.Errorf("%d services are a %s: %q", len(ids), t, ids)
}

func (in instances) InUse(t reflect.Type) string {
	service, _ := in.ByType(t, "")
	return service.ID
}

// inventory is a Services that can be asked without making a constructor count.
type inventory interface {
	// InUse returns the id of a service of type t that the application uses, or "".
	InUse(t reflect.Type) string
}

// adviser is a Services that can say more about a controller.
type adviser interface {
	// UnknownController returns nil if some service has the id.
	UnknownController(id, method string) error
	// AdviceOnNames says how to get the names of a service's parameters, or is "".
	// withheld says that its catalog could hold them.
	AdviceOnNames(id string) (advice string, withheld bool)
	// TypedCall returns what the catalog has for an action, or nil.
	TypedCall(id, method string) wiring.TypedCall
}
