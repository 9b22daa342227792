package blog

import (
	"context"
	"io"

	"example.com/cases/methods/base"
)

type Controller struct{ base.Crud[string] }

func NewController() *Controller { return &Controller{} }

// Show has two routes.
//
//wireloom:route GET /posts/{id} name=post_show
//wireloom:route GET /p/{id<\d+>} name="short"
func (*Controller) Show(ctx context.Context, id int) {}

//wireloom:route /posts
func (Controller) List() {}

func (*Controller) Count() int                      { return 0 }
func (*Controller) Unnamed(context.Context, string) {}
func (*Controller) private(id int)                  {}

// Feed is a factory.
func (*Controller) Feed(title string) Feed { return nil }

type Feed interface{ Page(number, size int) }

type Index interface {
	base.Finder
	io.Writer
}

func NewIndex() Index { return nil }

type Search base.Finder

func NewSearch() Search { return nil }

func NewLiteral() interface{ Get(key string) } { return nil }

// ByHand has no constructor.
type ByHand struct{}

func (*ByHand) Archive(year, month int) {}
