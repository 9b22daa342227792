package profiler

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wireloom/wireloom/internal/redact"
)

// A graph is the picture of the services, in pixels.
type graph struct {
	Width, Height int
	Boxes         []*box
	Arrows        []arrow
	// LooseY is the baseline of the caption above the services without arrows, or 0.
	LooseY int
}

type box struct {
	*service
	X, Y, Width   int
	Package, Name string
	spot          spot
	linked        bool
	users         int
}

type arrow struct {
	From, To            int // service numbers
	Path                string
	Lazy, Turned, Faint bool
}

// layer keeps faint arrows below the others.
func (a arrow) layer() int {
	if a.Faint {
		return 0
	}
	return 1
}

const (
	margin       = 16
	boxHeight    = 34
	boxPadding   = 9
	longestLabel = 30
	// The gaps between columns share what the boxes leave of this width.
	roomyWidth, leastGap, mostGap = 1080, 64, 190
	// Up to this many boxes get more room above and below.
	fewBoxes, extraRoom = 24, 16
	// The page sets labels in a monospaced font, whose letters are at most this wide.
	nameLetter, packageLetter = 7.3, 6.1
	// Arrows to a service with more users than this would drown the others.
	manyUsers = 8
	// Services without arrows are set in rows at least this wide.
	narrowest = 760
)

// draw lays out the services with users on the left and what they need on the right.
func draw(services []*service) graph {
	var g graph
	byID, bySpot := map[string]*box{}, map[*spot]*box{}
	for _, s := range services {
		b := newBox(s)
		if len(services) <= fewBoxes {
			b.spot.height += extraRoom
		}
		g.Boxes, byID[s.ID], bySpot[&b.spot] = append(g.Boxes, b), b, b
	}
	links := linksOf(g.Boxes, byID)
	var linked []*spot
	for _, b := range g.Boxes {
		if b.linked {
			linked = append(linked, &b.spot)
		}
	}
	columns := arrange(linked, links).columns
	spans := spansOf(columns, bySpot)
	for i, column := range columns {
		for _, s := range column {
			if b := bySpot[s]; b != nil {
				b.X, b.Y, b.Width = spans[i].left, middle(s)-boxHeight/2, spans[i].right-spans[i].left
			}
			g.Height = max(g.Height, middle(s)+int(s.height/2)+margin)
		}
		g.Width = spans[i].right + margin
	}
	for _, k := range links {
		from, to := bySpot[k.from], bySpot[k.to]
		if k.turned {
			from, to = to, from
		}
		g.Arrows = append(g.Arrows, arrow{from.Number, to.Number, pathOf(k, spans), k.weak, k.turned, to.users > manyUsers})
	}
	slices.SortStableFunc(g.Arrows, func(a, b arrow) int { return a.layer() - b.layer() })
	g.addLoose()
	return g
}

func newBox(s *service) *box {
	b := &box{service: s, Name: s.ID, spot: spot{height: boxHeight}}
	head := s.ID
	if i := strings.IndexAny(head, "[ ("); i >= 0 {
		head = head[:i]
	}
	if i := strings.LastIndexByte(head, '.'); i > 0 {
		b.Package, b.Name = s.ID[:i], s.ID[i+1:]
	}
	if runes := []rune(b.Package); len(runes) > longestLabel {
		b.Package = "…" + string(runes[len(runes)-longestLabel:])
	}
	b.Name = redact.Clip(b.Name, longestLabel)
	text := max(float64(utf8.RuneCountInString(b.Name))*nameLetter, float64(utf8.RuneCountInString(b.Package))*packageLetter)
	b.Width = int(math.Ceil(text)) + 2*boxPadding
	return b
}

// linksOf returns one link for each service that another needs.
func linksOf(boxes []*box, byID map[string]*box) []*link {
	var links []*link
	for _, from := range boxes {
		own := len(links)
		for _, need := range from.Needs {
			to := byID[need.Service]
			if to == nil || to == from {
				continue
			}
			if i := slices.IndexFunc(links[own:], func(k *link) bool { return k.to == &to.spot }); i >= 0 {
				links[own+i].weak = links[own+i].weak && need.Lazy
				continue
			}
			links = append(links, &link{from: &from.spot, to: &to.spot, weak: need.Lazy})
			from.linked, to.linked = true, true
			to.users++
		}
	}
	return links
}

// A span is where a column begins and ends.
type span struct{ left, right int }

func spansOf(columns [][]*spot, boxes map[*spot]*box) []span {
	widths, spare := make([]int, len(columns)), roomyWidth
	for i, column := range columns {
		for _, s := range column {
			if b := boxes[s]; b != nil {
				widths[i] = max(widths[i], b.Width)
			}
		}
		spare -= widths[i]
	}
	gap := min(max(spare/max(len(columns)-1, 1), leastGap), mostGap)
	var spans []span
	x := margin
	for _, width := range widths {
		spans, x = append(spans, span{x, x + width}), x+width+gap
	}
	return spans
}

func middle(s *spot) int { return margin + int(math.Round(s.y)) }

// pathOf bends only between columns, so it never runs through a box.
func pathOf(k *link, spans []span) string {
	shift := 0
	if k.turned {
		shift = boxHeight / 4 // beside the arrow that leads the other way
	}
	var path strings.Builder
	y := middle(k.from) + shift
	fmt.Fprintf(&path, "M%d %d", spans[k.from.column].right, y)
	for _, s := range append(slices.Clone(k.via), k.to) {
		start, end, next := spans[s.column-1].right, spans[s.column].left, middle(s)
		if s == k.to {
			next += shift
		}
		// The straight ends keep arrowheads level.
		const straight = 8
		fmt.Fprintf(&path, "H%dC%d %d %d %d %d %dH%d", start+straight, (start+end)/2, y, (start+end)/2, next, end-straight, next, end)
		y = next
	}
	return path.String()
}

// addLoose sets the boxes without arrows in rows below the others.
func (g *graph) addLoose() {
	x, y, limit := margin, max(g.Height, margin), max(g.Width, narrowest)
	for _, b := range g.Boxes {
		if b.linked {
			continue
		}
		if g.LooseY == 0 && len(g.Arrows) > 0 {
			g.LooseY, y = y+14, y+24
		}
		if x > margin && x+b.Width+margin > limit {
			x, y = margin, y+boxHeight+spotGap
		}
		b.X, b.Y = x, y
		x += b.Width + spotGap
		g.Width, g.Height = max(g.Width, b.X+b.Width+margin), y+boxHeight+margin
	}
}

// LeastWidth is how far the picture may shrink and stay readable.
func (g graph) LeastWidth() int { return g.Width * 4 / 5 }
