package shop

import (
	"context"
	"errors"
	"time"
)

type NotFound struct{}

func (*NotFound) Error() string { return "not found" }

func NewID() string                                  { return "" }
func NewKey() ([]byte, error)                        { return nil, nil }
func NewLabels() map[string][]string                 { return nil }
func NewDeadline() time.Time                         { return time.Time{} }
func NewAnything() any                               { return nil }
func NewContext(ctx context.Context) context.Context { return ctx }
func NewError() error                                { return errors.New("no") }
func NewNotFound() *NotFound                         { return nil }
func NewCache[T any]() *Cache[T]                     { return nil }
func NewPair() (*Pool, *Reader)                      { return nil, nil }
func NewMaybe() (*Pool, bool)                        { return nil, false }
func NewEndsPointer() *Ends                          { return nil }
func NewNothing()                                    {}
func Newsletter() *Pool                              { return nil }
func newPool() *Pool                                 { return nil }
