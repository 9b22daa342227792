package mocks

type Singer struct{}

func NewSinger() *Singer { return &Singer{} }

func (*Singer) Sing() {}
