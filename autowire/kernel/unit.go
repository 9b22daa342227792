package kernel

import (
	"net/http"

	"github.com/wireloom/wireloom/internal/request"
	"github.com/wireloom/wireloom/routeloader"
)

// unitURLs is the URL generator for the test of one constructor, which no fault
// in the routes may stop. Unless all routes are known, it takes any name.
func (k *kernel) unitURLs() *routeloader.URLGenerator {
	routes, problems := k.loadRoutes(k.directives())
	config := k.routerConfig()
	isUnset := config.BaseURL == "" && k.settingPos("base_url").File != ""
	if isUnset || config.BaseURL == "" && len(routes) == 0 {
		config.BaseURL = "https://localhost"
	}
	_, err := routeloader.New(routes, config)
	problems.Merge(err)
	k.plan.PassOver(problems)
	if len(routes) == 0 || len(problems) > 0 {
		_, _ = routeloader.New(append(routes, routeloader.Route{Name: request.AnyRoute, Handler: http.NotFoundHandler()}), config) // as above
	}
	return k.urls
}
