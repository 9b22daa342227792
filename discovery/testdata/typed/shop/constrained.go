//go:build !absent

package shop

func (*Shapes) Constrained(n int) int { return n }
