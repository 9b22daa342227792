package ours

import "github.com/wireloom/wireloom/absent"

type Page struct{ absent.Base }

func New() *Page { return nil }
