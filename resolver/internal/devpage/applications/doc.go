// Package applications tests the error page in whole applications. Nothing imports
// it, so that the libraries of the kernel and the bundles stay out of the go.sum
// of those who use the resolver alone.
package applications
