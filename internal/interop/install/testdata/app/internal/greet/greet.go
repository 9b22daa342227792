package greet

type Greeter interface{ Greet(name string) string }

type Controller struct{ greeter Greeter }

func NewController(greeter Greeter) *Controller { return &Controller{greeter} }

func (c *Controller) Show(name string) string { return c.greeter.Greet(name) }
