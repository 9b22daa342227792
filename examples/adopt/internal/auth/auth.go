// Package auth is gin middleware that knows the user.
package auth

import (
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/wireloom/wireloom/examples/adopt/internal/config"
)

// A Guard lets known users in.
type Guard struct{ users map[string]string }

// NewGuard returns a guard for the configured users.
func NewGuard(settings config.Auth) *Guard { return &Guard{settings.Users} }

// Check sets the key "user", or answers 401.
func (g *Guard) Check(c *gin.Context) {
	user, ok := g.users[strings.TrimPrefix(c.GetHeader("Authorization"), "Bearer ")]
	if !ok {
		c.AbortWithStatusJSON(http.StatusUnauthorized, gin.H{"error": "sign in first"})
		return
	}
	c.Set("user", user)
}
