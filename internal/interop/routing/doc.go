// Package routing tests routeloader with other people's middleware, and the
// route schema with a validator. It is a module of its own to keep those
// libraries out of Wireloom's go.mod.
package routing
