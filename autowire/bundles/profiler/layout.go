package profiler

import (
	"cmp"
	"slices"
)

// A layout places a directed graph in columns, so that its links lead to the
// right and few of them cross.
type layout struct {
	columns [][]*spot
}

// A spot is a box, or a gap between boxes that links pass through.
type spot struct {
	column      int
	y, height   float64 // y is the middle
	left, right []*spot
}

// A link leads from one spot to another.
type link struct {
	from, to *spot
	weak     bool    // it may be turned round to break a cycle
	turned   bool    // from and to have been swapped
	via      []*spot // one in each column between its ends
}

const (
	laneHeight = 2
	spotGap    = 9
	sweeps     = 12
)

// arrange sets the column and y of each box, and the way of each link. No link
// may lead from a box to itself.
func arrange(boxes []*spot, links []*link) layout {
	var l layout
	assignColumns(boxes, breakCycles(links))
	for _, box := range boxes {
		l.put(box)
	}
	l.addLanes(links)
	l.order()
	l.place()
	return l
}

func (l *layout) put(s *spot) {
	for len(l.columns) <= s.column {
		l.columns = append(l.columns, nil)
	}
	l.columns[s.column] = append(l.columns[s.column], s)
}

// breakCycles turns round the weak links that close a cycle, and returns each
// box's successors. The container allows no cycle of strong links.
func breakCycles(links []*link) map[*spot][]*spot {
	next := map[*spot][]*spot{}
	var reaches func(from, to *spot, seen map[*spot]bool) bool
	reaches = func(from, to *spot, seen map[*spot]bool) bool {
		if from == to || seen[from] {
			return from == to
		}
		seen[from] = true
		return slices.ContainsFunc(next[from], func(s *spot) bool { return reaches(s, to, seen) })
	}
	for _, weak := range []bool{false, true} {
		for _, k := range links {
			if k.weak != weak {
				continue
			}
			if reaches(k.to, k.from, map[*spot]bool{}) {
				k.from, k.to, k.turned = k.to, k.from, true
			}
			next[k.from] = append(next[k.from], k.to)
		}
	}
	return next
}

// assignColumns puts each box one column after the last that leads to it.
func assignColumns(boxes []*spot, next map[*spot][]*spot) {
	waiting := map[*spot]int{}
	for _, targets := range next {
		for _, to := range targets {
			waiting[to]++
		}
	}
	ready := slices.DeleteFunc(slices.Clone(boxes), func(s *spot) bool { return waiting[s] > 0 })
	for ; len(ready) > 0; ready = ready[1:] {
		for _, to := range next[ready[0]] {
			to.column = max(to.column, ready[0].column+1)
			if waiting[to]--; waiting[to] == 0 {
				ready = append(ready, to)
			}
		}
	}
}

// addLanes leads long links between the boxes. Those with one target share a
// lane, so a logger that forty services need costs one line a column.
func (l *layout) addLanes(links []*link) {
	type key struct {
		to     *spot
		column int
	}
	lanes := map[key]*spot{}
	join := func(a, b *spot) {
		if !slices.Contains(a.right, b) {
			a.right, b.left = append(a.right, b), append(b.left, a)
		}
	}
	for _, k := range links {
		last := k.from
		for column := last.column + 1; column < k.to.column; column++ {
			lane := lanes[key{k.to, column}]
			if lane == nil {
				lane = &spot{column: column, height: laneHeight}
				lanes[key{k.to, column}] = lane
				l.put(lane)
			}
			join(last, lane)
			k.via, last = append(k.via, lane), lane
		}
		join(last, k.to)
	}
}

// sweep visits the columns rightwards in even rounds and leftwards in odd
// ones, with where each spot's neighbours on the side just visited would have it.
func (l *layout) sweep(round int, visit func(column []*spot, wish map[*spot]float64)) {
	columns := slices.All(l.columns)
	if round%2 == 1 {
		columns = slices.Backward(l.columns)
	}
	for _, column := range columns {
		wish := map[*spot]float64{}
		for _, s := range column {
			near := s.left
			if round%2 == 1 && len(s.right) > 0 || len(near) == 0 {
				near = s.right
			}
			// A neighbour of many says little about where one of them belongs.
			sum, weights := s.y*1e-6, 1e-6
			for _, n := range near {
				weight := 1 / float64(len(n.left)+len(n.right))
				sum, weights = sum+n.y*weight*weight, weights+weight*weight
			}
			wish[s] = sum / weights
		}
		visit(column, wish)
	}
}

// order sorts each column by its neighbours, and keeps the best of several rounds.
func (l *layout) order() {
	spread := func(column []*spot) {
		for i, s := range column {
			s.y = (float64(i) + 0.5) / float64(len(column))
		}
	}
	var best [][]*spot
	fewest := -1
	for _, column := range l.columns {
		spread(column)
	}
	for round := range sweeps {
		l.sweep(round, func(column []*spot, wish map[*spot]float64) {
			slices.SortStableFunc(column, func(a, b *spot) int { return cmp.Compare(wish[a], wish[b]) })
			spread(column)
		})
		if n := l.crossings(); fewest < 0 || n < fewest {
			fewest, best = n, nil
			for _, column := range l.columns {
				best = append(best, slices.Clone(column))
			}
		}
	}
	l.columns = best
}

func (l *layout) crossings() int {
	n := 0
	for _, column := range l.columns {
		var ends []float64 // of the lines that start higher up, sorted
		for _, s := range column {
			for _, to := range s.right {
				above, _ := slices.BinarySearch(ends, to.y+1e-9)
				n += len(ends) - above
			}
			for _, to := range s.right {
				i, _ := slices.BinarySearch(ends, to.y)
				ends = slices.Insert(ends, i, to.y)
			}
		}
	}
	return n
}

// place moves each spot as near to its neighbours as the order of its column
// allows, within the height of the fullest column.
func (l *layout) place() {
	height := 0.0
	for _, column := range l.columns {
		_, need := stack(column)
		height = max(height, need)
	}
	for _, column := range l.columns {
		offsets, need := stack(column)
		for i, s := range column {
			s.y = offsets[i] + (height-need)/2
		}
	}
	for round := range sweeps + 1 {
		l.sweep(round, func(column []*spot, wish map[*spot]float64) { settle(column, wish, height) })
	}
}

// stack returns the middles of a column's spots when packed tight, and its height.
func stack(column []*spot) (middles []float64, height float64) {
	for _, s := range column {
		middles = append(middles, height+s.height/2)
		height += s.height + spotGap
	}
	return middles, height - spotGap
}

// settle is isotonic regression: spots that would overlap move as one block,
// to the mean of their wishes.
func settle(column []*spot, wish map[*spot]float64, height float64) {
	type block struct {
		size  int
		shift float64
	}
	offsets, need := stack(column)
	var blocks []block
	for i, s := range column {
		b := block{1, wish[s] - offsets[i]}
		for len(blocks) > 0 && blocks[len(blocks)-1].shift > b.shift {
			above := blocks[len(blocks)-1]
			size := above.size + b.size
			b = block{size, (above.shift*float64(above.size) + b.shift*float64(b.size)) / float64(size)}
			blocks = blocks[:len(blocks)-1]
		}
		blocks = append(blocks, b)
	}
	i := 0
	for _, b := range blocks {
		for end := i + b.size; i < end; i++ {
			column[i].y = offsets[i] + min(max(b.shift, 0), height-need)
		}
	}
}
