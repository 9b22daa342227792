package shop

import (
	"fmt"
	"net/http"
)

type (
	Routed    struct{ called *Called }
	Aliased   struct{}
	Called    struct{ date string }
	Maker     struct{}
	Product   struct{ date string }
	Directed  struct{}
	Asked     struct{}
	Forgotten struct{}
	Engine    struct{ *http.ServeMux }
	Unlisted  struct{}

	//wireloom:methods
	ByHand struct{}
)

func NewRouted(called *Called) *Routed { return &Routed{called} }
func NewAliased() *Aliased             { return &Aliased{} }
func NewCalled() *Called               { return &Called{} }
func NewMaker() *Maker                 { return &Maker{} }
func NewDirected() *Directed           { return &Directed{} }
func NewForgotten() *Forgotten         { return &Forgotten{} }
func NewEngine() *Engine               { return &Engine{http.NewServeMux()} }

//wireloom:methods
func NewAsked() *Asked { return &Asked{} }

func date(year, month int) string { return fmt.Sprint(year, "-", month) }

func (r *Routed) Show(month, year int) string     { return date(year, month) + " " + r.called.date }
func (*Routed) Unrouted(id int)                   {}
func (*Aliased) List(month, year int) string      { return date(year, month) }
func (c *Called) Set(month, year int)             { c.date = date(year, month) }
func (*Maker) Make(month, year int) *Product      { return &Product{date(year, month)} }
func (p *Product) Archive(month, year int) string { return date(year, month) + " " + p.date }
func (*Asked) Show(month, year int) string        { return date(year, month) }
func (*ByHand) Show(month, year int) string       { return date(year, month) }
func (*Forgotten) Show(page *int) string          { return "" }
func (*Forgotten) Set(year int)                   {}
func (*Unlisted) Show(month, year int) string     { return "" }

//wireloom:route GET /directed/{year}/{month}
func (*Directed) Show(month, year int) string { return date(year, month) }
