package app

import (
	"example.com/cases/boot"
	"example.com/cases/directives/internal/mail"
)

func Run() string { return boot.Get[*mail.Outbox](Catalog) }
