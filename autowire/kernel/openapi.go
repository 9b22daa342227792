package kernel

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/internal/build"
	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
)

// OpenAPI is the document that the command openapi prints. Constructors can ask
// for a *OpenAPI in an application that serves; a value resolver, lazily.
type OpenAPI struct {
	// JSON must not be changed.
	JSON []byte
}

// newOpenAPI takes the container, so that the hook's service counts as one of its needs.
func (k *kernel) newOpenAPI(c *autowire.Container) (*OpenAPI, error) {
	if k.router.Load() == nil {
		return nil, errors.New("it exists only in an application that serves, once its value resolvers are built\n" +
			"take it lazily, as func() (*kernel.OpenAPI, error), and call that during a request")
	}
	document, err := k.describeAPI((*build.Container)(c), openapi.Info{Settings: k.settings.OpenAPI})
	return &OpenAPI{document}, err
}

// OpenAPI implements [console.Application].
func (k *kernel) OpenAPI(ctx context.Context, title, version string, warn func(string)) (document []byte, err error) {
	info := openapi.Info{Settings: k.settings.OpenAPI, Warn: warn}
	info.Title, info.Version = cmp.Or(title, info.Title), cmp.Or(version, info.Version)
	err = k.runSteps(ctx, func() (err error) {
		document, err = k.describeAPI(k.container, info)
		return err
	})
	return document, err
}

// describeAPI completes info. It builds the hook's service in c, and nothing else.
func (k *kernel) describeAPI(c *build.Container, info openapi.Info) ([]byte, error) {
	p := &k.parts
	info.Title = cmp.Or(info.Title, filepath.Base(os.Args[0]))
	info.BaseURL, info.Mask, info.Rules = k.settings.BaseURL, k.plan.Env.Mask, p.rules
	info.OwnErrors, info.ErrorType = p.renderer != nil, p.openAPI.errorType
	info.Method, info.SameService = k.catalogMethod, k.sameService
	for _, service := range p.middleware {
		info.Middleware = append(info.Middleware, service.ID)
	}
	if hook := p.openAPI.hook; hook != nil {
		c.MayUse(hook)
		service, err := c.Instance(context.Background(), hook, nil)
		if err != nil {
			return nil, err
		}
		info.Edit = reflect.ValueOf(service).MethodByName(p.openAPI.hookMethod).Interface().(func(map[string]any) error)
	}
	document, err := openapi.Document(info, p.pipeline.router)
	if err != nil && info.Edit != nil {
		return nil, problem.New(k.openAPIPos("hook"), "the OpenAPI hook %s failed: %s", info.Hook, k.plan.Env.Mask(err.Error())).Because(err)
	}
	return document, err
}

func (k *kernel) catalogMethod(action *resolver.Action) wiring.Method {
	if d := k.plan.LookUp(action.Controller.ID); d != nil {
		return d.Methods.All()[action.Method]
	}
	return wiring.Method{}
}

func (k *kernel) sameService(a, b string) bool {
	d := k.serviceOrNil(a)
	return d != nil && d == k.serviceOrNil(b)
}

func (k *kernel) serviceOrNil(id string) *definition.Definition {
	id = strings.TrimPrefix(id, "@")
	if k.plan.LookUp(id) == nil { // such as a built-in resolver; Find would look for suggestions
		return nil
	}
	d, _ := k.plan.Find(id)
	return d
}
