package english

import "example.com/app/internal/site"

type Greeter struct{ site *site.Site }

func NewGreeter(s *site.Site) *Greeter { return &Greeter{s} }

func (g *Greeter) Greet(name string) string { return "Welcome to " + g.site.Name + ", " + name + "!" }
