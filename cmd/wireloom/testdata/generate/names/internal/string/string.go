package string

type Pool struct{}

func NewPool(size int) Pool { return Pool{} }
