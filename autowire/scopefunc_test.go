package autowire_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
)

type (
	unitOfWork struct{ closed bool }
	withUnit   = func(context.Context, func(context.Context, *unitOfWork) error) error
	unitRunner func(context.Context, func(context.Context, *unitOfWork) error) error
	jobTaker   struct{ with withUnit }
)

func (u *unitOfWork) Close() error { u.closed = true; return io.ErrClosedPipe }

func TestAScopeFunctionGivesEachCallItsOwnServices(t *testing.T) {
	c, err := autowire.New(
		autowire.Service(func(with withUnit) *jobTaker { return &jobTaker{with} }),
		autowire.Service(func() *unitOfWork { return new(unitOfWork) }, autowire.PerRequest()),
	)
	if err != nil {
		t.Fatal(err)
	}
	taker, err := autowire.Get[*jobTaker](c)
	if err != nil {
		t.Fatal(err)
	}
	var outer, inner *unitOfWork
	err = taker.with(t.Context(), func(ctx context.Context, u *unitOfWork) error {
		outer = u
		defer func() {
			if recover() == nil || !inner.closed || outer.closed {
				t.Error("a panic must pass through, and end its own scope alone")
			}
		}()
		return taker.with(ctx, func(_ context.Context, u *unitOfWork) error { inner = u; panic("boom") })
	})
	if outer == inner || !outer.closed || !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, with the units %p and %p", err, outer, inner)
	}
	err = taker.with(t.Context(), func(context.Context, *unitOfWork) error { return io.EOF })
	if !errors.Is(err, io.EOF) || !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the job's error and the cleanup's", err)
	}
	if err := c.Close(t.Context()); err != nil {
		t.Fatal(err)
	}
	if taker.with(t.Context(), func(context.Context, *unitOfWork) error { return nil }) == nil {
		t.Error("a job ran after Close")
	}
}

func TestAScopeFunctionIsCheckedAtBoot(t *testing.T) {
	taker := autowire.Service(func(with withUnit) *jobTaker { return &jobTaker{with} })
	unit := func(constructor any) autowire.Option { return autowire.Service(constructor, autowire.PerRequest()) }
	for want, opts := range map[string][]autowire.Option{
		"io.Reader":                     {taker, unit(func(io.Reader) *unitOfWork { return nil })},
		"which takes the *http.Request": {taker, unit(func(*http.Request) io.Reader { return nil }), unit(func(io.Reader) *unitOfWork { return nil })},
		"unitRunner":                    {autowire.Service(func(unitRunner) *jobTaker { return nil }), unit(func() *unitOfWork { return nil })},
		"is a singleton, but needs":     {autowire.Service(func(withUnit, *unitOfWork) *jobTaker { return nil }), unit(func() *unitOfWork { return nil })},
	} {
		if _, err := autowire.New(opts...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
