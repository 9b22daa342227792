package autowire_test

import (
	"strings"
	"time"
)

type Store interface{ Name() string }

type Memory struct{ _ int }

func NewMemory() *Memory     { return &Memory{} }
func (*Memory) Name() string { return "memory" }

type Postgres struct{ dsn string }

func NewPostgres(dsn string) *Postgres { return &Postgres{dsn} }
func (p *Postgres) Name() string       { return "postgres(" + p.dsn + ")" }

type Cache struct{ inner Store }

func NewCache(inner Store) *Cache { return &Cache{inner} }
func (c *Cache) Name() string     { return "cache(" + c.inner.Name() + ")" }

type Blog struct{ posts Store }

func NewBlog(posts Store) *Blog { return &Blog{posts} }

type Site struct{ blog *Blog }

func NewSite(blog *Blog) *Site { return &Site{blog} }

type Pager struct{ size int }

func NewPager(pageSize int) *Pager { return &Pager{pageSize} }

type Server struct {
	timeout time.Duration
	hosts   []string
	debug   bool
}

func NewServer(timeout time.Duration, hosts []string, debug bool) *Server {
	return &Server{timeout, hosts, debug}
}

// Chain is a Store of all the others.
type Chain struct{ stores []Store }

func NewChain(stores []Store) *Chain { return &Chain{stores} }

func (c *Chain) Name() string { return names(c.stores) }

func names(stores []Store) string {
	var all []string
	for _, s := range stores {
		all = append(all, s.Name())
	}
	return strings.Join(all, " ")
}

// label is a Store that is only its name.
type label string

func (l label) Name() string { return string(l) }

type (
	A struct{ _ int }
	B struct{ _ int }
	C struct{ _ int }
	D struct{ _ int }
)

func NewA(*B) *A { return &A{} }
func NewB(*C) *B { return &B{} }
func NewC(*A) *C { return &C{} }
