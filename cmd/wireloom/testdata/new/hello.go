// Package hello greets visitors by name.
package hello

import "example.com/shop/internal/home"

type Controller struct{ greeter home.Greeter }

func NewController(greeter home.Greeter) *Controller { return &Controller{greeter} }

func (c *Controller) Show(name string) string { return c.greeter.Greet() + ", " + name + "!" }
