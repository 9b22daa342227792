package store

type Store struct{ Name string }

func New() Store { return Store{"b"} }
