// Package gomock has the one name by which the scanner knows the real package.
package gomock

type Controller struct{}
