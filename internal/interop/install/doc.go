// Package install tests that Wireloom can be installed as a published module is:
// from a module proxy, and from a git repository; and that a team can share a new
// application. Proxy and repositories are made of the checkout, in a temporary
// folder, and installed into a module cache of the test's own.
//
// The only step that may use the network fills the user's module cache with
// Wireloom's dependencies. Run it with -count=1, since the go command's test
// cache does not watch files outside this module.
package install
