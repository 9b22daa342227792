package app

import "example.com/cases/boot"

type Missing struct{}

func Run() string { return boot.Get[Missing](Catalog) }
