package shop

import "go.uber.org/dig"

type Greeter interface{ Greet(name string) string }

type greeter struct{}

func (greeter) Greet(who string) string { return "hello " + who }

func NewGreeter() *greeter { return &greeter{} }

type Cache[T any] struct{ Values []T }

func (c *Cache[T]) Put(key string, value T) {}

func NewNames() *Cache[string] { return &Cache[string]{[]string{"one"}} }

type current struct{ Version int }

func (*current) Migrate(from, to int) {}

type Legacy = current

func NewLegacy() *Legacy { return &Legacy{2} }

type DSN string

func NewDSN() DSN { return "memory" }

type Pool struct{ DSN DSN }

func NewPool(dsn DSN) (*Pool, func(), error) { return &Pool{dsn}, func() {}, nil }

type Reader struct{}

//wireloom:route GET /files/{name}
func (*Reader) Read(name string) string { return name }

type Ends struct {
	dig.Out
	Reader *Reader
}

func NewEnds() (Ends, func() error) { return Ends{Reader: &Reader{}}, func() error { return nil } }

type Unnamed struct{}

func NewUnnamed(*Pool, Greeter) Unnamed { return Unnamed{} }

type Blank struct{}

func NewBlank(_ *Pool, size int, rest ...string) Blank { return Blank{} }

// An entity's constructor is listed, and harms nothing while no one needs it.
type Money struct{ Cents int }

func NewMoney(cents int) Money { return Money{cents} }
