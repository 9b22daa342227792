package birds

import (
	"github.com/stretchr/testify/mock"
	"go.uber.org/mock/gomock"
)

type Singer interface{ Sing() }

type Mockingbird struct{}

func (*Mockingbird) Sing() {}

func NewMockingbird() *Mockingbird { return &Mockingbird{} }

type Double struct{ mock.Mock }

func (*Double) Sing() {}

func NewDouble() *Double { return &Double{} }

func NewRecorded(ctrl *gomock.Controller) Singer { return nil }

func NewMockChoir() Singer { return nil }
