package app

import (
	"example.com/cases/boot"
	"example.com/cases/names/internal/site"
)

// The catalog's imports must keep clear of these.
var discovery, mailer int

func Run() string { return boot.Get[*site.Site](Catalog) }
