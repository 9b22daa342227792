package app

import (
	"example.com/cases/boot"
	"example.com/cases/reach/internal/billing"
)

func Run() string { return NewApp().Report }

type App struct{ Report string }

func NewApp() *App { return &App{report()} }

func report() string { return boot.Get[*Local](Catalog) }

type Local struct{ Billing billing.Service }

func NewLocal(billing billing.Service) *Local { return &Local{billing} }
