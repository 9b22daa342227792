package greet // internal/greet/greet.go

type Controller struct{ greeting string }

func NewController(greeting string) *Controller { return &Controller{greeting} }

func (c *Controller) Show(name string) string { return c.greeting + ", " + name + "!" }
