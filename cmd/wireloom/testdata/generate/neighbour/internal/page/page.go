package page

import "example.com/cases/neighbour/internal/admin"

type Page struct{}

func New(admin *admin.Admin) *Page { return &Page{} }
