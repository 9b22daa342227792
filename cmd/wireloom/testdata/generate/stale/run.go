package app

import (
	"example.com/cases/boot"
	"example.com/cases/stale/internal/shop"
)

func Run() string { return boot.Get[*shop.Shop](Catalog) }
