// Package interop compares the reader of .env files with godotenv and docker
// compose's. It is a module of its own to keep those out of Wireloom's go.mod.
package interop
