//go:build wireinject

package before

import (
	"github.com/gin-gonic/gin"
	"github.com/google/wire"

	"github.com/wireloom/wireloom/examples/adopt/internal/auth"
	"github.com/wireloom/wireloom/examples/adopt/internal/config"
	"github.com/wireloom/wireloom/examples/adopt/internal/notes"
	"github.com/wireloom/wireloom/examples/adopt/internal/server"
)

// Router returns the application.
func Router() *gin.Engine {
	panic(wire.Build(
		config.ProvideConfig,
		wire.FieldsOf(new(*config.Config), "Auth"),
		auth.NewGuard,
		notes.NewMemory,
		wire.Bind(new(notes.Store), new(*notes.Memory)),
		notes.NewHandler,
		wire.Struct(new(server.Parts), "*"),
		server.ProvideRouter,
	))
}
