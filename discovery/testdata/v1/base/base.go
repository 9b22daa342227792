package base

type Lister[K comparable, V any] struct{}

//wireloom:route GET /items
func (*Lister[K, V]) List(offset, limit int) []V { return nil }
