// Package session gives actions a gorilla/sessions session and saves it for
// them, and refuses cross-origin writes.
//
//	kernel.Main(discovery.Register(Catalog), kernel.Config(config), autowire.Use(session.Bundle()))
//
//	func (c *Cart) Add(s *sessions.Session, item string) http.Handler {
//		s.Values["item"] = item
//		s.AddFlash("Added to your cart.", "success")
//		return resolver.RedirectToRoute("cart", nil)
//	}
//
// The values live in an encrypted cookie, unless the application has a service
// that implements sessions.Store. The settings are the section [session].
package session

import (
	"context"
	"errors"
	"html/template"
	"math"
	"net/http"
	"reflect"
	"slices"
	"strconv"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

const (
	bundleName = "session"
	storeID    = "session.store"
)

// Bundle returns the bundle. It provides *sessions.Session for each request,
// global middleware of priority 900, innermost global middleware that refuses
// cross-origin writes, and the template function flashes.
func Bundle() autowire.Bundle {
	return autowire.Bundle{Name: bundleName, Options: []autowire.Option{
		autowire.Section(bundleName, defaultSettings(), nil),
		autowire.Service(newMiddleware, autowire.Name("session.middleware"),
			autowire.Tag("kernel.middleware", map[string]string{"priority": "900"})),
		autowire.Service(newOriginGuard, autowire.Name("session.origin_guard"),
			autowire.Tag("kernel.middleware", map[string]string{"priority": strconv.Itoa(math.MinInt32)})),
		autowire.Service(ofRequest, autowire.Name("session.current"), autowire.PerRequest()),
		autowire.Value(template.FuncMap{"flashes": flashes}, autowire.Name("session.functions")),
		autowire.Pass(math.MinInt, addCookieStore),
		kernel.Check(inspect),
	}}
}

// From returns the session of the request that ctx belongs to, for middleware,
// voters and other shared services. It is the one that the action receives.
// The error is that of a store that cannot be reached.
func From(ctx context.Context) (*sessions.Session, error) {
	v, ok := ctx.Value(visitKey{}).(*visit)
	if !ok {
		return nil, errors.New("there is no session: the context has not come through the session bundle's middleware\n" +
			"use session.Bundle(), and give global middleware that needs the session a priority below 900")
	}
	return v.load()
}

func ofRequest(r *http.Request) (*sessions.Session, error) { return From(r.Context()) }

func flashes(ctx context.Context, kind ...string) ([]any, error) {
	s, err := From(ctx)
	if err != nil {
		return nil, err
	}
	if len(kind) == 0 {
		return s.Flashes(), nil
	}
	var all []any
	for _, k := range kind {
		all = append(all, s.Flashes(k)...)
	}
	return all, nil
}

// addCookieStore registers the default store only where there is no other,
// since a constructor that returns the interface would beat an implementer.
func addCookieStore(ds *autowire.Definitions) error {
	store, all := reflect.TypeFor[sessions.Store](), ds.All()
	if slices.ContainsFunc(all, func(d autowire.Definition) bool { return d.Type().Implements(store) }) {
		return nil
	}
	ds.Add(autowire.Service(newCookieStore, autowire.Name(storeID)))
	ds.Add(autowire.Value(cookieStoreInUse{}, autowire.Name("session.cookie_store_in_use")))
	for _, d := range all {
		if reflect.PointerTo(d.Type()).Implements(store) {
			ds.Add(warnOfStore(d))
		}
	}
	return nil
}
