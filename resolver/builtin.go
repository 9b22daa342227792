package resolver

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"sync/atomic"

	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/resolver/internal/nullable"
)

// requestSupplier returns the supplier of a type that every request has, or nil.
func requestSupplier(t reflect.Type) supplier {
	// A typed pointer is much faster than Set, which would check the method set.
	switch t {
	case reflect.TypeFor[context.Context]():
		return func(c *call, dst reflect.Value) error {
			*dst.Addr().Interface().(*context.Context) = c.R.Context()
			return nil
		}
	case reflect.TypeFor[http.ResponseWriter]():
		return func(c *call, dst reflect.Value) error {
			*dst.Addr().Interface().(*http.ResponseWriter) = c.W
			return nil
		}
	case reflect.TypeFor[*http.Request]():
		return func(c *call, dst reflect.Value) error {
			dst.Set(reflect.ValueOf(c.R))
			return nil
		}
	case reflect.TypeFor[FieldErrors]():
		return func(c *call, dst reflect.Value) error {
			dst.Set(reflect.ValueOf(toFieldErrors(c.Faults)))
			return nil
		}
	}
	return nil
}

func (an *analysis) offerRequest(p *parameter) supplier {
	switch p.Type {
	case reflect.TypeFor[http.ResponseWriter]():
		an.takesWriter = true
	case reflect.TypeFor[*http.Request]():
		an.seesRequest = true
	case reflect.TypeFor[FieldErrors]():
		an.takesErrors, p.phase = true, phaseErrors
	}
	return requestSupplier(p.Type)
}

func (an *analysis) offerService(p *parameter) supplier {
	if inner := gotype.Bare(p.Type); inner.PkgPath() == "" && nullable.IsScalar(inner) && !p.pinned {
		return nil // an int or a string is never a service by accident
	}
	service, err := an.res.config.Services.ByType(p.Type, an.neededBy)
	if errors.Is(err, ErrNoService) {
		p.noService = err
		return nil
	}
	an.problems.MergeAt(an.pos, fmt.Sprintf("%s%s needs %s: ", an.prefix, an, p), err)
	p.Service = service.ID
	return an.serviceSupplier(service)
}

func (an *analysis) serviceSupplier(service Service) supplier {
	if !service.Shared {
		an.seesRequest, an.mayHoldWriter = true, true
	}
	var kept atomic.Pointer[reflect.Value]
	return func(c *call, dst reflect.Value) error {
		if v := kept.Load(); v != nil {
			dst.Set(*v)
			return nil
		}
		v, err := service.Get(c.R)
		if err != nil {
			return err
		}
		if v == nil || !reflect.TypeOf(v).AssignableTo(dst.Type()) {
			return fmt.Errorf("the service %s is a %T, not a %s", gotype.ShortName(service.ID), v, dst.Type())
		}
		dst.Set(reflect.ValueOf(v))
		if service.Shared {
			kept.Store(new(reflect.ValueOf(v).Convert(dst.Type())))
		}
		return nil
	}
}
