package legacy

type Old struct{}

func New(size int) *Old { return nil }
