// Package boot builds services from a case's catalog.
package boot

import (
	"fmt"
	"reflect"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/discovery"
)

// Get returns the service of type T as text, or the error.
func Get[T any](catalog discovery.Catalog, opts ...autowire.Option) string {
	c, err := autowire.New(append(opts, discovery.Register(catalog))...)
	if err != nil {
		return err.Error() + "\n"
	}
	service, err := autowire.Get[T](c)
	if err != nil {
		return err.Error() + "\n"
	}
	return fmt.Sprintf("%T %+v\n", service, reflect.Indirect(reflect.ValueOf(service)))
}
