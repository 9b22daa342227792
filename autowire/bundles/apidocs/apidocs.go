// Package apidocs serves an application's OpenAPI document, and a page that
// shows it in Swagger UI.
//
//	kernel.Main(autowire.Use(apidocs.Bundle()), kernel.Config(config))
//
// With this in routes.toml, they are GET /api/openapi.json and GET /api/docs:
//
//	[apidocs]
//	resource = "@apidocs/routes.toml"
//	prefix = "/api"
//
// The viewer is in the binary, and the page asks no other host for anything.
package apidocs

import (
	"embed"

	"github.com/wireloom/wireloom/autowire"
)

//go:embed routes.toml page.html page.js page.css
var files embed.FS

// Bundle returns the bundle "apidocs", for [autowire.Use].
func Bundle() autowire.Bundle {
	return autowire.Bundle{Name: "apidocs", Files: files, Options: []autowire.Option{
		autowire.Service(newPages, autowire.Name("apidocs.pages")),
	}}
}
