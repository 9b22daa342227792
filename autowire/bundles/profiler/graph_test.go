package profiler_test

import (
	"encoding/xml"
	"fmt"
	"image"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
)

type picture struct {
	Width  int `xml:"width,attr"`
	Height int `xml:"height,attr"`
	Arrows []struct {
		From  string `xml:"data-from,attr"`
		To    string `xml:"data-to,attr"`
		Path  string `xml:"d,attr"`
		Class string `xml:"class,attr"`
		Start string `xml:"marker-start,attr"`
	} `xml:"path"`
	Boxes []struct {
		Number    string `xml:"data-number,attr"`
		Transform string `xml:"transform,attr"`
		ID        string `xml:"title"`
		Rect      struct {
			Width  int `xml:"width,attr"`
			Height int `xml:"height,attr"`
		} `xml:"rect"`
	} `xml:"a"`
}

// randomServices returns n services, and for each "from to" whether it is lazy.
// Lazy needs may close cycles.
func randomServices(random *rand.Rand, n int) (autowire.Option, map[string]bool) {
	typeOf := func(i int) reflect.Type { return reflect.PointerTo(reflect.ArrayOf(i+1, reflect.TypeFor[struct{}]())) }
	name := func(i int) string { return fmt.Sprintf("s%d%s", i, strings.Repeat("x", i*7%40)) }
	var opts []autowire.Option
	needs := map[string]bool{}
	for i := range n {
		var in []reflect.Type
		for _, j := range random.Perm(n)[:min(n, random.IntN(5))] {
			if j > i {
				in, needs[name(i)+" "+name(j)] = append(in, typeOf(j)), false
			} else if j < i && random.IntN(4) == 0 {
				in = append(in, reflect.FuncOf(nil, []reflect.Type{typeOf(j), reflect.TypeFor[error]()}, false))
				needs[name(i)+" "+name(j)] = true
			}
		}
		constructor := reflect.MakeFunc(reflect.FuncOf(in, []reflect.Type{typeOf(i)}, false), func([]reflect.Value) []reflect.Value {
			panic("the page must build no service")
		})
		opts = append(opts, autowire.Service(constructor.Interface(), autowire.Name(name(i))))
	}
	return autowire.Options(opts...), needs
}

func TestThePictureIsTrueAndNothingOverlaps(t *testing.T) {
	for seed, n := range []int{1, 2, 3, 5, 5, 5, 12, 12, 30, 30, 80, 80, 200} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			services, needs := randomServices(rand.New(rand.NewPCG(uint64(seed), 1)), n)
			app := boot(t, "", "", services)
			svg := svgOf(source(t, app))
			if svg != svgOf(source(t, app)) {
				t.Error("the picture changes from one load to the next")
			}
			var p picture
			if err := xml.Unmarshal([]byte(svg), &p); err != nil {
				t.Fatal(err)
			}
			if len(p.Boxes) != n || len(p.Arrows) != len(needs) {
				t.Fatalf("%d boxes and %d arrows, want %d and %d", len(p.Boxes), len(p.Arrows), n, len(needs))
			}
			areas, ids := checkBoxes(t, p)
			for _, a := range p.Arrows {
				pair := ids[a.From] + " " + ids[a.To]
				if lazy, ok := needs[pair]; !ok || lazy != strings.Contains(a.Class, "lazy") {
					t.Errorf("the arrow %s (%s) is wrong", pair, a.Class)
				}
				delete(needs, pair)
				left, right := areas[a.From], areas[a.To]
				if a.Start != "" {
					left, right = right, left
				}
				checkPath(t, a.Path, left, right, areas)
			}
		})
	}
}

func svgOf(page string) string {
	return page[strings.Index(page, "<svg") : strings.Index(page, "</svg>")+6]
}

func checkBoxes(t *testing.T, p picture) (areas map[string]image.Rectangle, ids map[string]string) {
	areas, ids = map[string]image.Rectangle{}, map[string]string{}
	for _, b := range p.Boxes {
		var x, y int
		if _, err := fmt.Sscanf(b.Transform, "translate(%d %d)", &x, &y); err != nil {
			t.Fatal(err)
		}
		area := image.Rect(x, y, x+b.Rect.Width, y+b.Rect.Height)
		if area.Empty() || !area.In(image.Rect(0, 0, p.Width, p.Height)) {
			t.Errorf("%s at %v is outside the picture", b.ID, area)
		}
		for number, other := range areas {
			if area.Overlaps(other) {
				t.Errorf("%s overlaps %s", b.ID, ids[number])
			}
		}
		areas[b.Number], ids[b.Number] = area, b.ID
	}
	return areas, ids
}

// checkPath wants a path from the side of one box to the side of another, with
// no box in the bounds of any of its pieces.
func checkPath(t *testing.T, path string, left, right image.Rectangle, areas map[string]image.Rectangle) {
	var at image.Point
	for piece := range strings.FieldsFuncSeq(strings.NewReplacer("H", "|H", "C", "|C").Replace(path), func(r rune) bool { return r == '|' }) {
		next, control := at, 0
		var err error
		switch piece[0] {
		case 'M':
			if _, err = fmt.Sscan(piece[1:], &next.X, &next.Y); !next.Sub(image.Pt(1, 0)).In(left) || next.X != left.Max.X {
				t.Errorf("%s does not start at %v", path, left)
			}
			at = next
		case 'H':
			_, err = fmt.Sscan(piece[1:], &next.X)
		default:
			_, err = fmt.Sscan(piece[1:], &control, &control, &control, &control, &next.X, &next.Y)
		}
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		bounds := image.Rect(at.X, min(at.Y, next.Y)-1, next.X, max(at.Y, next.Y)+1)
		for _, area := range areas {
			if bounds.Overlaps(area) {
				t.Errorf("%s runs through the box at %v", path, area)
			}
		}
		at = next
	}
	if !at.In(right) || at.X != right.Min.X {
		t.Errorf("%s does not end at %v", path, right)
	}
}
