// Package mock has the one name by which the scanner knows the real package.
package mock

type Mock struct{}
