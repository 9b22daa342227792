package app

import "example.com/cases/boot"

func Run() string { return boot.Get[*Shop](Catalog) }

type Shop struct{}

func NewShop() *Shop { return &Shop{} }
