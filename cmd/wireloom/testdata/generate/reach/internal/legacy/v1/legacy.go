package v1

type Thing struct{}

func New() *Thing { return nil }
