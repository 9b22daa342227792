// Package site holds what all pages share.
package site

import (
	"html/template"
	"net/http"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// HomeController serves the one address without a language.
type HomeController struct{ translator *view.Translator }

// NewHomeController returns the controller.
func NewHomeController(translator *view.Translator) *HomeController {
	return &HomeController{translator}
}

// Enter sends visitors to the list in their browser's language.
func (c *HomeController) Enter(r *http.Request) http.Handler {
	return resolver.RedirectToRoute("testimonial_list", map[string]any{"_locale": c.translator.Locale(r)})
}

// NewFunctions returns the application's own template functions.
func NewFunctions(urls *routeloader.URLGenerator) template.FuncMap {
	return template.FuncMap{
		"stars": func(n int) string { return strings.Repeat("★", n) + strings.Repeat("☆", 5-n) },
		"translated": func(r *http.Request, locale string) (string, error) {
			return samePage(urls, routeloader.Matched(r), locale)
		},
	}
}

// samePage returns the path of the matched page in another language, or of the
// list if a link cannot lead to that page.
func samePage(urls *routeloader.URLGenerator, match routeloader.Match, locale string) (string, error) {
	route, values := "testimonial_list", map[string]any{}
	buttonsOnly := []string{"sign_out", "admin_delete"} // no GET leads there
	if match.Route != nil && match.Values["_locale"] != "" && !slices.Contains(buttonsOnly, match.Route.Name) {
		route = match.Route.Name
		for name, value := range match.Values {
			values[name] = value
		}
	}
	values["_locale"] = locale
	return urls.Path(route, values)
}

// ErrorPages shows a 403 and 404 in the site's layout.
type ErrorPages struct{}

// NewErrorPages returns the renderer.
func NewErrorPages() *ErrorPages { return &ErrorPages{} }

// RenderError implements [resolver.ErrorRenderer].
func (*ErrorPages) RenderError(w http.ResponseWriter, r *http.Request, p *resolver.Problem) {
	if p.Status != http.StatusForbidden && p.Status != http.StatusNotFound {
		p.ServeHTTP(w, r)
		return
	}
	view.Render("error.html", p).ServeHTTP(w, r)
}
