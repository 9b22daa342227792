// Package server is the gin router.
package server

import (
	"github.com/gin-gonic/gin"

	"github.com/wireloom/wireloom/examples/adopt/internal/auth"
	"github.com/wireloom/wireloom/examples/adopt/internal/notes"
)

// Parts is what the router needs.
type Parts struct {
	Notes *notes.Handler
	Guard *auth.Guard
}

// ProvideRouter returns the router with all its routes.
func ProvideRouter(p Parts) *gin.Engine {
	router := gin.New()
	router.GET("/notes", p.Notes.List)
	router.GET("/notes/:id", p.Notes.Show)
	router.GET("/export", p.Notes.Export)
	signedIn := router.Group("/", p.Guard.Check)
	signedIn.POST("/notes", p.Notes.Create)
	signedIn.DELETE("/notes/:id", p.Notes.Delete)
	return router
}
