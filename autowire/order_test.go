package autowire_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/wireloom/wireloom/autowire"
)

// Random subsets of these options, right and wrong, must give one plan or one
// report in whatever order they come.
func TestOrderOfRegistrationNeverMatters(t *testing.T) {
	base := autowire.Bundle{Name: "base", Options: []autowire.Option{autowire.Param("page_size", 1), autowire.Provide(NewPager)}}
	pool := []autowire.Option{
		autowire.Provide(NewMemory), autowire.Provide(NewMemory), discovered(NewMemory), autowire.Provide(NewBlog), autowire.Provide(NewSite),
		discovered(NewPostgres, "dsn"), discovered(NewPager, "pageSize"), discovered(NewCache, "inner"), autowire.Provide(NewChain),
		autowire.Service(NewReplica, autowire.Name("replica"), autowire.Priority(3)),
		autowire.Service(NewMemory, autowire.Name("second")), autowire.Value(label("given")),
		autowire.Bind[Store, *Chain](), autowire.Param("dsn", "go"), autowire.Param("pageSize", 3),
		autowire.Decorate(wrap("a"), autowire.Priority(1)), autowire.Decorate(wrap("b")),
		autowire.Provide(NewA, NewB), autowire.Provide(NewC), autowire.Alias("spare", "replica"),
		autowire.Autoconfigure[Store](autowire.Tag("store", nil)),
		autowire.Use(base), autowire.Use(autowire.Bundle{Name: "top", Requires: []autowire.Bundle{base}}),
		toml("[parameters]\ndsn = 'file'\n[bind]\nStore = 'Memory'"),
		autowire.Pass(0, func(ds *autowire.Definitions) error {
			for i, d := range ds.Tagged("store") {
				d.Apply(autowire.Priority(i))
			}
			return nil
		}),
	}
	outcome := func(opts []autowire.Option) (string, bool) {
		c, err := autowire.New(opts...)
		if err != nil {
			return err.Error(), false
		}
		defer c.Close(t.Context())
		stores, err := autowire.Get[[]Store](c)
		return fmt.Sprint(names(stores), err, c.Services()), true
	}
	random := rand.New(rand.NewPCG(1, 2))
	sound := 0
	for range 400 {
		var opts []autowire.Option
		for _, opt := range pool {
			if random.IntN(5) < 2 {
				opts = append(opts, opt)
			}
		}
		want, ok := outcome(opts)
		if ok {
			sound++
		}
		for range 3 {
			random.Shuffle(len(opts), reflect.Swapper(opts))
			if got, _ := outcome(opts); got != want {
				t.Fatalf("one order gives\n%s\nand another\n%s", want, got)
			}
		}
	}
	if sound < 10 || sound > 390 {
		t.Errorf("%d of 400 samples had no problem: the test needs both kinds", sound)
	}
}

func TestALongChainIsBuiltInOrder(t *testing.T) {
	const length = 500
	var built []int
	opts := []autowire.Option{autowire.Value(&Pager{}, autowire.Name("p0"))}
	for i := 1; i <= length; i++ {
		next := func(p *Pager) *Pager { built = append(built, i); return &Pager{p.size + 1} }
		opts = append(opts, autowire.Service(next, autowire.Name(fmt.Sprint("p", i)), autowire.Arg("0", fmt.Sprint("@p", i-1))))
	}
	equal(t, byID[*Pager](t, boot(t, opts...), fmt.Sprint("p", length)).size, length)
	equal(t, len(built) == length && slices.IsSorted(built), true)
}

// With enough interfaces in play the planner searches by method, which must
// find what a plain scan does.
func TestManyInterfaces(t *testing.T) {
	c := boot(t, autowire.Provide(NewMemory, NewBox[int]), autowire.Options(slices.Repeat([]autowire.Option{autowire.Value(&A{})}, 100)...))
	askForMany[[1]int](t, c)
	askForMany[[2]int](t, c)
	askForMany[[3]int](t, c)
	askForMany[[4]int](t, c)
	askForMany[[5]int](t, c)
	askForMany[[6]int](t, c)
	askForMany[[7]int](t, c)
	equal(t, get[Store](t, c).Name(), "memory")
	equal(t, len(get[[]holder[int]](t, c)), 1)
	equal(t, len(get[[]interface{ hidden() }](t, c)), 1)
}

type holder[T any] interface{ Held() T }

func (*Box[T]) Held() (zero T) { return zero }
func (*Box[T]) hidden()        {}

func askForMany[T any](t *testing.T, c *autowire.Container) {
	equal(t, len(get[[]holder[T]](t, c))+len(get[[]holder[*T]](t, c))+len(get[[]holder[[]T]](t, c))+len(get[[]holder[chan T]](t, c)), 0)
}
