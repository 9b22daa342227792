package build

import (
	"fmt"
	"reflect"

	"github.com/wireloom/wireloom/autowire/internal/plan"
)

// An answer is what a question to the container has been planned as.
type answer struct {
	node *plan.Node
	cell *cell // an empty one, unless it is a singleton
}

// ready returns the singleton if it is built and c may have it, and else nil.
func (a *answer) ready(c *Container) any {
	if a.cell.done.Load() && c.by.holder == nil && c.builder.usable(c.by) == nil {
		return a.cell.boxed
	}
	return nil
}

type idQuery struct {
	id  string
	typ reflect.Type
}

// Get returns what a parameter of type T would receive.
func Get[T any](c *Container) (T, error) {
	t := reflect.TypeFor[T]()
	if known, ok := c.builder.answers.Load(t); ok {
		if service, ok := known.(*answer).ready(c).(T); ok {
			return service, nil
		}
		return valueOf[T](c, known.(*answer).node)
	}
	return ask[T](c, t, func() (*plan.Node, error) { return c.Plan().Query(t) })
}

// GetByID returns the service with an id.
func GetByID[T any](c *Container, id string) (T, error) {
	query := idQuery{id, reflect.TypeFor[T]()}
	if known, ok := c.builder.answers.Load(query); ok {
		return valueOf[T](c, known.(*answer).node)
	}
	return ask[T](c, query, func() (*plan.Node, error) { return c.Plan().QueryID(id, query.typ) })
}

// ask plans a question that is new to the container, and answers it.
func ask[T any, Question comparable](c *Container, question Question, planIt func() (*plan.Node, error)) (T, error) {
	var zero T
	if err := c.builder.usable(c.by); err != nil {
		return zero, cannotGet[T](err)
	}
	n, err := planIt()
	if err != nil {
		return zero, err
	}
	found := &answer{n, new(cell)}
	if n.Shared() {
		found.cell = c.builder.cellOf(n)
	}
	c.builder.answers.Store(question, found)
	return valueOf[T](c, n)
}

func valueOf[T any](c *Container, n *plan.Node) (T, error) {
	var result T
	if err := c.builder.usable(c.by); err != nil {
		return result, cannotGet[T](err)
	}
	c.MayUse(n)
	v, err := c.builder.resolve(n, c.by)
	if err != nil {
		return result, err
	}
	if service, ok := reflect.TypeAssert[T](v); ok {
		return service, nil
	}
	// The type is assignable to T, but not the same: func() for a named func type.
	converted, _ := reflect.TypeAssert[T](v.Convert(reflect.TypeFor[T]()))
	return converted, nil
}

func cannotGet[T any](err error) error {
	return fmt.Errorf("cannot get %s: %w", reflect.TypeFor[T](), err)
}
