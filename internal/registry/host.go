package registry

import (
	"context"
	"errors"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/internal/problem"
)

// ErrNoService lies under the error for a type that nothing provides.
var ErrNoService = errors.New("no such service")

// CommandReason starts the neededBy of a service that is a command.
const CommandReason = "command "

// Host is the container's inner face. Asking it for a service makes that
// service a root; neededBy says so in reports.
type Host interface {
	// ByID and ByType fail only when the service cannot be named. What is
	// wrong with its needs shows in Handle.Err, and for ByID in Problems too.
	ByID(id, neededBy string) (Handle, error)
	ByType(t reflect.Type, neededBy string) (Handle, error)
	// Entries lists the definitions in force, by priority and then id.
	Entries() []Entry
	// Users returns the planned services that take a t.
	Users(t reflect.Type) []Handle
	// RequireHooks plans the roots of Start.
	RequireHooks()
	// StartBuilt is Start for the services that are built already.
	StartBuilt(ctx context.Context) error
	// Problems returns everything that is wrong so far. To serve, the variables
	// that only commands need may be unset.
	Problems(toServe bool) problem.List
	// Unmatched reports the bindings for a type that nothing has asked for.
	Unmatched() problem.List
	// UnusedMocks reports the mocks that nothing has asked for.
	UnusedMocks() problem.List
	// Expand replaces the %parameters% in text.
	Expand(text string) (string, error)
	// Configs returns the application's configuration folders.
	Configs() []Config
	// Settings lists the parameters and sections, with secrets left out.
	Settings() []Setting
	// Choices lists what each injectable type resolves to.
	Choices() []Choice
	// Begin returns r's context with a request scope, and the function that ends it.
	Begin(r *http.Request) (context.Context, func() error)
}

// Handle is a planned service.
type Handle struct {
	ID      string
	Type    reflect.Type
	Shared  bool // a singleton
	Scoped  bool // it can be built only in a request
	Methods map[string]Method
	// Err returns the problems of the service and of all that it needs.
	Err func() error
	// Prepare builds a singleton, or the singletons that any other service needs.
	Prepare func() error
	// Get builds the service, in the scope of ctx if it has one. r may be nil.
	Get func(ctx context.Context, r *http.Request) (any, error)
}

// Entry is a definition that may not be planned yet.
type Entry struct {
	ID, Package string
	Type        reflect.Type
	Pos         problem.Pos
	Priority    int
	Tags        []Tag
	Methods     map[string]Method
	Explicit    bool // registered or adjusted by hand
	Fallback    bool
	Mock        reflect.Type // of the mock that replaces it, if any
	// Handle returns the shortest id that means this service alone.
	Handle func() string
	// Require plans the service as a value of type as.
	Require func(as reflect.Type, neededBy string) Handle
}

// Setting is a parameter or a key of a section.
type Setting struct {
	Section string      `json:"section"`
	Name    string      `json:"name"`
	Value   string      `json:"value"`
	Source  string      `json:"source"`
	Pos     problem.Pos `json:"-"`
}

// Choice is the service that a type resolves to, or the candidates for it.
type Choice struct {
	Type       string   `json:"type"`
	Service    string   `json:"service,omitempty"`
	Reason     string   `json:"reason"`
	Candidates []string `json:"candidates,omitempty"`
}
