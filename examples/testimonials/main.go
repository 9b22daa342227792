// Testimonials is a small HTML application: forms, flash messages, a CSV
// export, two languages and a protected page.
package main

import (
	"crypto/rand"
	"embed"
	"io/fs"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/access"
	"github.com/wireloom/wireloom/autowire/bundles/profiler"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
)

//go:embed config public templates translations
var files embed.FS

//go:generate go tool wireloom generate -config config ./internal/...
func main() { kernel.Main(application()) }

func application() autowire.Option {
	config, _ := fs.Sub(files, "config")
	return autowire.Options(
		discovery.Register(Catalog),
		kernel.Config(config),
		autowire.Use(view.Bundle(), session.Bundle(), access.Bundle(), profiler.Bundle()),
		view.Files(files),
		// Sessions name testimonials that end with the process, so they end with
		// it too. An application with a database takes "%env(SESSION_SECRET)%".
		autowire.Param("session_secret", rand.Text()+rand.Text()),
	)
}
