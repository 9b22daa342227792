package kernel

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi"
	"github.com/wireloom/wireloom/internal/middleware"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
)

// openAPIReason is why the services that [kernel.openapi] names are planned. Only
// the document builds any of them.
const openAPIReason = "[kernel.openapi]"

// openAPIParts is what [kernel.openapi] names.
type openAPIParts struct {
	hook       *plan.Node
	hookMethod string
	errorType  reflect.Type
}

// findOpenAPI checks [kernel.openapi], and the actions' directives.
func (k *kernel) findOpenAPI() {
	s := k.settings.OpenAPI
	k.parts.problems = append(k.parts.problems, s.Check(k.openAPIPos)...)
	if s.Hook != "" {
		k.reportOpenAPI("hook", k.findHook(s.Hook))
	}
	if s.ErrorBody != "" {
		k.reportOpenAPI("error_body", k.findErrorBody(s.ErrorBody))
	}
	k.checkGuards(s.Security)
	k.checkStatuses()
}

func (k *kernel) openAPIPos(key string) problem.Pos { return k.settingPos("openapi." + key) }

func (k *kernel) reportOpenAPI(key string, err error) {
	if err != nil {
		k.parts.problems.MergeAt(k.openAPIPos(key), "[kernel.openapi] "+key+": ", err)
	}
}

func (k *kernel) findHook(name string) error {
	n, method, signature, err := k.requireMethod(name, "Edit", openAPIReason)
	switch {
	case err != nil:
		return err
	case signature != reflect.TypeFor[func(map[string]any) error]():
		return fmt.Errorf("%s is a %s\ndeclare it as %[1]s(document map[string]any) error (%[3]s)", method, signature, n.Service().MethodPos(method))
	case n.Scoped:
		return fmt.Errorf("%s belongs to one request, and the document to none\nmove %s to a service that needs no request", n.Title(), method)
	}
	k.parts.openAPI.hook, k.parts.openAPI.hookMethod = n, method
	return nil
}

func (k *kernel) findErrorBody(name string) error {
	n, method, signature, err := k.requireMethod(name, "Body", openAPIReason)
	switch {
	case err != nil:
		return err
	case signature.NumOut() == 0 || signature.Out(0).Kind() == reflect.Interface:
		return fmt.Errorf("%s is a %s, which does not tell the shape of an error (%s)\nname a method that returns the struct that is written as JSON",
			method, signature, n.Service().MethodPos(method))
	}
	k.parts.openAPI.errorType = signature.Out(0)
	return nil
}

// checkGuards checks the services of the security schemes.
func (k *kernel) checkGuards(schemes map[string]openapi.Scheme) {
	listedIn := map[*definition.Definition]string{}
	check := func(key, id string) error {
		d, err := k.plan.Find(strings.TrimPrefix(id, "@"))
		switch {
		case err != nil:
			return err
		case middleware.Check(id, d.Type) != nil && !d.Implements(reflect.TypeFor[resolver.ValueResolver]()):
			return fmt.Errorf("%s is neither middleware nor a value resolver\nname the one that reads the credentials for a route", id)
		case listedIn[d] != "" && listedIn[d] != key:
			return fmt.Errorf("%s is listed in both enforced_by and accepted_by\nkeep enforced_by if it refuses a request without credentials, and else accepted_by", id)
		}
		listedIn[d] = key
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(schemes)) {
		for _, id := range schemes[name].EnforcedBy {
			k.reportOpenAPI("security."+name+".enforced_by", check("enforced_by", id))
		}
		for _, id := range schemes[name].AcceptedBy {
			k.reportOpenAPI("security."+name+".accepted_by", check("accepted_by", id))
		}
	}
}

// checkStatuses reports the status directives that their actions cannot keep.
func (k *kernel) checkStatuses() {
	for _, r := range k.parts.routes {
		action := k.parts.pipeline.router.Action(r.Name)
		if action == nil {
			continue
		}
		if status := openapi.Contradiction(action, k.catalogMethod(action)); status != 0 {
			k.parts.problems.Add(k.plan.LookUp(action.Controller.ID).MethodPos(action.Method), "%s answers with %d, whatever //wireloom:status says", action, status).
				With("return a resolver.Response, or a value with HTTPStatus() int; list the statuses of errors in //wireloom:errors")
		}
	}
}

func (k *kernel) idleFilters() problem.List {
	return k.settings.OpenAPI.IdleFilters(k.parts.routes, k.parts.pipeline.router, k.openAPIPos)
}
