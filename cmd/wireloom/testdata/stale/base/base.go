package base

type Base struct{}

func (Base) Move(from, to int) {}

type Other struct{}

func (Other) Move(to, from int) {}
