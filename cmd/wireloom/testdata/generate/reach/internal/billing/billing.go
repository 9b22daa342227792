package billing

type Service struct{ Currency string }

func New() Service { return Service{"EUR"} }
