package shop

func NewFixture() *Pool { return nil }
