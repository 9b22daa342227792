// Package typed holds a catalog with every shape of typed call.
package typed

//go:generate go run ../../../cmd/wireloom generate -config config ./shop
