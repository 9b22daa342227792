package blog

import "example.com/cases/base"

type Controller struct {
	base.Base
	size int
}

// NewController makes a controller.
//
//wireloom:priority 1
func NewController(pageSize, maxSize int) *Controller { return &Controller{size: pageSize} }

//wireloom:route GET /{year}/{month}
func (c *Controller) Archive(year, month int) {}

//wireloom:route GET /
func (c *Controller) Home() {}

type Store interface{ Find(author, title string) }

func NewStore() Store { return nil }

func NewID() string { return "" }

type Post struct{}

func (*Post) Rename(first, second string) {}

// end
