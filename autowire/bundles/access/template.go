package access

import (
	"errors"
	"fmt"
	"html/template"
	"net/http"

	"github.com/wireloom/wireloom/autowire"
)

// newFuncMap offers is_granted to templates. The view bundle supplies the request.
func newFuncMap(c *autowire.Container) template.FuncMap {
	isGranted := func(r *http.Request, attribute string, subjects ...any) (granted bool, err error) {
		var subject any = r // as for a guard, so that a link can ask what its page will
		if len(subjects) > 1 {
			return false, fmt.Errorf("it takes an attribute and at most one subject, not %d", len(subjects))
		} else if len(subjects) == 1 {
			subject = subjects[0]
		}
		// The map is a singleton, and a voter may belong to one request.
		scope := c.Scope(r)
		defer func() { err = errors.Join(err, scope.Close(r.Context())) }()
		checker, err := autowire.Get[*Checker](scope)
		if err != nil {
			return false, err
		}
		return checker.IsGranted(r.Context(), attribute, subject)
	}
	return template.FuncMap{"is_granted": isGranted}
}
