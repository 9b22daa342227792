package shop

import "context"

type (
	Store  struct{}
	Clock  struct{}
	Reader struct{}
	Writer struct{}
	Tracer struct{}
	Cache  struct{}
	Queue  struct{}
	SMTP   struct{ Host string }
	Config struct{ SMTP SMTP }

	//wireloom:struct value
	Limits struct{ PageSize int }
)

func ProvideStore() *Store { return &Store{} }
func Provide() *Clock      { return &Clock{} }

//wireloom:fields SMTP
func ProvideConfig() *Config { return &Config{SMTP{"mail"}} }

func NewPipe() (*Reader, *Writer, func(), error)        { return &Reader{}, &Writer{}, func() {}, nil }
func NewTracer() (*Tracer, func(context.Context) error) { return &Tracer{}, nil }

func (*Writer) Put(key, value string) {}

//wireloom:struct
//wireloom:name handlers
//wireloom:arg Title Shop
type Handlers struct {
	Store   *Store
	SMTP    SMTP
	Limits  Limits
	Title   string
	Skipped *Cache `wire:"-"`
}

//wireloom:struct
type Broken struct{ Queue *Queue }

func OpenCache() (*Cache, error) { return nil, nil }
func Provided() *Cache           { return nil }
func provideQueue() *Queue       { return nil }
func Copy(s *Store) *Store       { return s }
func Count() int                 { return 0 }
