//go:build !pro

package queue

type Queue struct{ Edition string }

func New() *Queue { return &Queue{"basic"} }

type Limits struct{}

func NewLimits(low, high int) Limits { return Limits{} }
