package shop

type Shop struct{}

func New() *Shop { return &Shop{} }
