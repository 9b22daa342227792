// Package access decides who may do what, by asking voters.
//
// Any service with this method is a voter, and imports nothing to be one:
//
//	func (v *PostVoter) VoteOnAccess(ctx context.Context, attribute string, subject any) (bool, error) {
//		post, ok := subject.(*Post)
//		return ok && attribute == "edit" && post.Author == userOf(ctx), nil
//	}
//
// Load the bundle with autowire.Use(access.Bundle()). An action then asks the
// [Checker], and a route names a guard among its middleware:
//
//	# services.toml
//	[access]
//	guards = ["admin"]
//
//	# routes.toml
//	[dashboard]
//	path = "/admin"
//	controller = "admin.Dashboard:Show"
//	middleware = ["access.admin"]
//
// What no voter grants is denied. Finding out who the user is, is left to the
// application.
package access

import (
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
)

const bundleName = "access"

// Bundle returns the bundle "access", for [autowire.Use].
func Bundle() autowire.Bundle {
	return autowire.Bundle{Name: bundleName, Options: []autowire.Option{
		// A transient service belongs to a request only if one of its needs
		// does, so voters may have any lifetime.
		autowire.Service(newChecker, autowire.Transient()),
		autowire.Service(newFuncMap, autowire.Name("access.FuncMap")),
		autowire.Section(bundleName, settings{}, wire),
		autowire.Pass(-1000, findNearVoters),
		kernel.Check(warn),
	}}
}

// settings is the section [access].
type settings struct {
	// Guards are the attributes that routes can require.
	Guards []string
}

func (s settings) Validate() error {
	foreign := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.:", r)
	}
	var problems []error
	for i, attribute := range s.Guards {
		if attribute == "" || strings.ContainsFunc(attribute, foreign) {
			problems = append(problems, fmt.Errorf("guards: %q cannot be part of an id: use letters, digits and any of \"_-.:\"", attribute))
		} else if slices.Contains(s.Guards[:i], attribute) {
			problems = append(problems, fmt.Errorf("guards: %q is listed twice", attribute))
		}
	}
	return errors.Join(problems...)
}

// wire makes a service of each guard. A route that names any other id does not
// boot, which is what keeps a slip from opening a page.
func wire(s settings) autowire.Option {
	var guards []autowire.Option
	for _, attribute := range s.Guards {
		guards = append(guards, autowire.Service(newRouteGuard,
			autowire.Name("access."+attribute), autowire.Arg("0", autowire.Literal(attribute)), autowire.Transient()))
	}
	return autowire.Options(guards...)
}

// routeGuard is middleware. Its type is its own, so that no constructor that
// asks for middleware is given one.
type routeGuard func(http.Handler) http.Handler

func newRouteGuard(attribute string, checker *Checker, renderer func() (*resolver.Resolver, error)) routeGuard {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			denial := checker.DenyUnlessGranted(r.Context(), attribute, r)
			if denial == nil {
				next.ServeHTTP(w, r)
				return
			}
			res, err := renderer()
			if err != nil { // the application is closing
				res = resolver.New(resolver.Config{})
			}
			res.Error(w, r, denial)
		})
	}
}

// findNearVoters reports the services that were meant as voters and would be
// passed over, together with any veto of theirs.
func findNearVoters(definitions *autowire.Definitions) error {
	const method = "VoteOnAccess"
	var problems []error
	for _, d := range definitions.All() {
		t := d.Type()
		if t.Implements(reflect.TypeFor[Voter]()) {
			continue
		}
		if _, ok := t.MethodByName(method); ok {
			problems = append(problems, fmt.Errorf("%s: %s has a method %s, but is no voter\n"+
				"a voter has the form %[3]s(ctx context.Context, attribute string, subject any) (bool, error)", d.Source(), d.ID(), method))
		} else if _, ok := reflect.PointerTo(t).MethodByName(method); ok {
			problems = append(problems, fmt.Errorf("%s: %s is no voter, since only *%s has the method %s\n"+
				"return a pointer from its constructor", d.Source(), d.ID(), t, method))
		}
	}
	return errors.Join(problems...)
}
