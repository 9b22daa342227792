package kernel_test

import (
	"context"
	"flag"
	"fmt"
	"io"
	"net/http"
	"reflect"

	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/resolver"
)

type Store interface{ Title(id int) string }

type Memory struct{}

func NewMemory() *Memory            { return &Memory{} }
func (*Memory) Title(id int) string { return fmt.Sprint("post ", id) }

type Postgres struct{ dsn string }

func NewPostgres(dsn string) *Postgres { return &Postgres{dsn} }
func (*Postgres) Title(int) string     { return "from postgres" }

type Posts struct{ store Store }

func NewPosts(store Store, pageSize int) *Posts { return &Posts{store} }

type search struct {
	Word string `query:"q" validate:"required"`
}

func (p *Posts) Show(_ context.Context, id int) string { return p.store.Title(id) }
func (p *Posts) Search(in search, store Store) string  { return in.Word + store.Title(0) }
func (p *Posts) Me(user *User) string                  { return user.name }
func (p *Posts) Rate(id int, stars float64) error      { return nil }

type User struct{ name string }

// NewUser is an entity's constructor, which must never be wired.
func NewUser(name string) *User { return &User{name} }

type Users struct{ store Store }

func NewUsers(store Store) *Users { return &Users{store} }

func (*Users) Supports(arg resolver.Argument) bool { return arg.Type == reflect.TypeFor[*User]() }

func (u *Users) Resolve(r *http.Request, _ resolver.Argument) (any, error) {
	return &User{r.Header.Get("User") + " of " + u.store.Title(1)}, nil
}

type Import struct {
	store Store
	limit int
	dry   bool
}

func NewImport(store Store) *Import { return &Import{store: store} }

func (*Import) Describe() (usage, summary string) { return "post:import FILE", "Import posts" }

func (c *Import) Flags(flags *flag.FlagSet) {
	flags.IntVar(&c.limit, "limit", 10, "the most posts to import")
	flags.BoolVar(&c.dry, "dry-run", false, "change nothing")
}

func (c *Import) Run(_ context.Context, args []string, out io.Writer) error {
	_, err := fmt.Fprintln(out, args, c.limit, c.dry, c.store.Title(1))
	return err
}

// catalog is what the generator would write for constructors of this file.
func catalog(constructors ...any) discovery.Catalog {
	known := []discovery.Constructor{
		{Func: NewMemory}, {Func: NewPostgres, Params: []string{"dsn"}}, {Func: NewUser, Params: []string{"name"}},
		{Func: NewUsers, Params: []string{"store"}}, {Func: NewImport, Params: []string{"store"}},
		{Func: NewPosts, Params: []string{"store", "pageSize"}, Methods: map[string]discovery.Method{
			"Show":   {Params: []string{"_", "id"}, Directives: []string{"route GET /annotated/{id} name=annotated"}},
			"Search": {Params: []string{"in", "store"}}, "Me": {Params: []string{"user"}}, "Rate": {Params: []string{"id", "stars"}},
		}},
	}
	pkg := discovery.Package{Path: "example.com/blog", Name: "blog"}
	for _, constructor := range constructors {
		entry := discovery.Constructor{Func: constructor, Params: make([]string, reflect.TypeOf(constructor).NumIn())}
		for _, other := range known {
			if reflect.ValueOf(other.Func).Pointer() == reflect.ValueOf(constructor).Pointer() {
				entry = other
			}
		}
		pkg.Constructors = append(pkg.Constructors, entry)
	}
	return discovery.Catalog{Format: 1, Packages: []discovery.Package{pkg}}
}
