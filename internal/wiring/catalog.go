package wiring

import "github.com/wireloom/wireloom/internal/problem"

// Discovered is one constructor of a catalog, with what reflection cannot see.
type Discovered struct {
	Func        any
	PackageName string            // the name in the package clause
	Params      []string          // "" or "_" where a parameter has no name
	Methods     map[string]Method // the exported methods of the result
	Options     []func(*Settings) // what the constructor's directives ask for
	// Excluded constructors are no services, but lend their names to an
	// explicit registration.
	Excluded bool
}

// Method is what a catalog knows of one method.
type Method struct {
	Params     []string
	Directives []string // the text after "//wireloom:"
}

// Check finds problems outside the definitions, such as a stale catalog.
type Check func(environment string) problem.List
