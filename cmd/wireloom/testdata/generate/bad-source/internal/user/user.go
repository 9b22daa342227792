package user

import "example.com/cases/bad-source/internal/typo"

var _ = typo.New

type User struct{}

func New() *User { return nil }
