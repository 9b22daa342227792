package old

type Thing struct{}

func New() *Thing { return nil }
