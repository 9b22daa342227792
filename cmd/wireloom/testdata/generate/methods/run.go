package app

import (
	"example.com/cases/boot"
	"example.com/cases/methods/internal/blog"
)

func Run() string { return boot.Get[*blog.Controller](Catalog) }
