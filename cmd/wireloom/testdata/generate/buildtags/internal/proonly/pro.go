//go:build pro

package proonly

type Thing struct{}

func New() *Thing { return nil }
