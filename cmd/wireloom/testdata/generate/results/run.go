package app

import (
	"example.com/cases/boot"
	"example.com/cases/results/internal/shop"
)

func Run() string {
	return boot.Get[shop.Greeter](Catalog) + boot.Get[*shop.Cache[string]](Catalog) + boot.Get[*shop.Legacy](Catalog) +
		boot.Get[*shop.Reader](Catalog) + boot.Get[*shop.Pool](Catalog)
}
