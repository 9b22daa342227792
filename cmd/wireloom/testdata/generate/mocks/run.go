package app

import (
	"example.com/cases/boot"
	"example.com/cases/mocks/internal/birds"
)

func Run() string { return boot.Get[birds.Singer](Catalog) }
