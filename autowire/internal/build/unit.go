package build

import (
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/plan"
	"github.com/wireloom/wireloom/internal/wiring"
)

// BuildUnit implements [wiring.Container]. It makes the unit's mocks first, the
// lazy ones too, so that the test can tell them what to expect.
func (c *Container) BuildUnit() (reflect.Value, error) {
	root, err := c.Plan().RequireUnit()
	if err != nil {
		return reflect.Value{}, err
	}
	for n := range plan.ReachedFrom(root) {
		if n.Def.Kind != wiring.Mock {
			continue
		}
		if err := c.Prepare(n); err != nil {
			return reflect.Value{}, err
		}
	}
	return c.builder.resolve(root, c.by)
}

// UnitNotes implements [wiring.Container].
func (c *Container) UnitNotes() []string { return c.Plan().UnitNotes() }
