package kernel

import (
	"net/http"

	"github.com/wireloom/wireloom/autowire/internal/definition"
	"github.com/wireloom/wireloom/internal/gotype"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/resolver"
)

// A probe stands in for a value resolver that must not be built yet. Supports
// mostly looks at the argument alone, so a blank value answers as the real one.
type probe struct {
	def               *definition.Definition
	service           resolver.Service
	claimed, panicked bool
}

// guessed reports whether the built resolver might answer otherwise.
func (p *probe) guessed() bool {
	hasState := gotype.Indirect(p.def.Type).Size() > 0
	return p.panicked || hasState && !p.claimed
}

func (p *probe) Supports(arg resolver.Argument) (supports bool) {
	err := problem.Guard(func() error {
		supports = gotype.Blank(p.def.Type).(resolver.ValueResolver).Supports(arg)
		return nil
	})
	p.claimed, p.panicked = p.claimed || supports, p.panicked || err != nil
	return supports
}

// Resolve serves the value resolvers that are built for each request.
func (p *probe) Resolve(r *http.Request, arg resolver.Argument) (any, error) {
	built, err := p.service.Get(r)
	if err != nil {
		return nil, err
	}
	return built.(resolver.ValueResolver).Resolve(r, arg)
}
