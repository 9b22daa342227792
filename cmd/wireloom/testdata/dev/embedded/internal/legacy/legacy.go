package legacy

func NewThing() *Undeclared { return nil }
