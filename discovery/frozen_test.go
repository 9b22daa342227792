package discovery_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/discovery"
	v1 "github.com/wireloom/wireloom/discovery/testdata/v1"
	"github.com/wireloom/wireloom/discovery/testdata/v1/shop"
	"github.com/wireloom/wireloom/internal/outline"
	"github.com/wireloom/wireloom/internal/wiring"
)

func TestFormat1StillBoots(t *testing.T) {
	t.Setenv("APP_ENV", "test")
	var wg sync.WaitGroup
	for range 8 { // as parallel tests do, which share one staleness check
		wg.Go(func() {
			c, err := autowire.New(discovery.Register(v1.Catalog), autowire.Param("page_size", 20))
			if err != nil {
				t.Error(err)
				return
			}
			got, err := autowire.Get[*shop.Controller](c)
			if want := (&shop.Controller{Mailer: &shop.Relay{Host: "localhost"}, PageSize: 20}); !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, %v", got, err)
			}
		})
	}
	wg.Wait()
}

func TestFormat1KeepsItsMeaning(t *testing.T) {
	r := registered(discovery.Register(v1.Catalog))
	controller, relay := r.Discovered[0], r.Discovered[1]
	var s wiring.Settings
	for _, option := range relay.Options {
		option(&s)
	}
	for _, c := range [][2]any{
		{controller.Methods.All(), "map[List:{[offset limit] [route GET /items]  <nil>} Show:{[ctx id] [route GET /products/{id} name=product_show]  <nil>}]"},
		{r.Types.Methods(reflect.TypeFor[*shop.ByHand]()), "map[Archive:{[year month] []  <nil>}]"},
		{[]any{s.Names, s.Priority, s.Lifetime}, "[[relay] -10 transient]"},
		{[]any{s.Tags[0].Name, s.Tags[0].Attributes}, "[mailer map[key:relay label:Last resort]]"},
		{[]any{s.Arguments[0].Key, s.Arguments[0].Value, s.Arguments[0].Pos.Line}, "[host localhost 24]"},
	} {
		if got := fmt.Sprint(c[0]); got != c[1] {
			t.Errorf("got  %s\nwant %s", got, c[1])
		}
	}
}

// Were fingerprints computed otherwise, every stored catalog would look stale.
func TestFormat1KeepsItsFingerprints(t *testing.T) {
	dir, err := filepath.Abs("testdata/v1")
	if err != nil {
		t.Fatal(err)
	}
	tree, _ := outline.NewTree(dir, nil)
	stale := func(sums []string) (count int) {
		for _, p := range tree.Scan([]string{"./..."}, nil) {
			changes, gone := outline.NewRecorded(sums).Compare(p, !slices.Contains(v1.Catalog.Source.Related, p.Path), nil)
			if gone || len(changes) > 0 {
				count++
			}
		}
		return count
	}
	sums := v1.Catalog.Source.Sums
	if len(sums) == 0 || stale(sums) != 0 {
		t.Fatalf("%d packages look stale by %d sums", stale(sums), len(sums))
	}
	for i, sum := range sums {
		other := slices.Clone(sums)
		other[i] = sum[:len(sum)-1] + "x"
		if stale(other) != 1 {
			t.Errorf("a change in what the sum %s stands for is not seen", sum)
		}
	}
}
