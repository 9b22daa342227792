package indirect

import _ "example.com/cases/reach/internal/direct"

type Thing struct{}

func New() *Thing { return nil }
