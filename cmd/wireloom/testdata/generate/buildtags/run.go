package app

import (
	"example.com/cases/boot"
	"example.com/cases/buildtags/internal/queue"
)

func Run() string { return boot.Get[*queue.Queue](Catalog) }
