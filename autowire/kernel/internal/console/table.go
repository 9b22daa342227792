package console

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const gap = 2 // between columns

func terminalWidth() int {
	if columns, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && columns >= 40 {
		return columns
	}
	return 100
}

// layOut aligns each run of lines with tabs as a table, and leaves the others alone.
func layOut(text string, width int) string {
	var out strings.Builder
	var rows [][]string
	flush := func() {
		starts := columnStarts(rows, width)
		for _, cells := range rows {
			out.WriteString(layOutRow(cells, starts, width))
		}
		rows = nil
	}
	for line := range strings.Lines(text) {
		if strings.Contains(line, "\t") {
			rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
			continue
		}
		flush()
		out.WriteString(line)
	}
	flush()
	return out.String()
}

// columnStarts returns where each column begins. While the table is too wide,
// the longest cells that are not in the last column lose their say in that.
func columnStarts(rows [][]string, width int) []int {
	for longest := width; ; longest-- {
		var widths []int
		for _, cells := range rows {
			widths = append(widths, make([]int, max(len(cells)-len(widths), 0))...)
			for i, cell := range cells {
				if n := utf8.RuneCountInString(cell); n <= longest {
					widths[i] = max(widths[i], n)
				}
			}
		}
		starts, end := make([]int, len(widths)), -gap
		for i, w := range widths {
			starts[i], end = end+gap, end+gap+w
		}
		if end <= width || longest <= width/3 {
			return starts
		}
	}
}

// layOutRow goes on in a new line where a cell does not fit. It breaks at
// spaces, so that ids can be copied, unless one word is wider than the terminal.
func layOutRow(cells []string, starts []int, width int) string {
	const indent = 4
	var out strings.Builder
	at := 0
	put := func(text string, column int) {
		if column < at {
			out.WriteByte('\n')
			at = 0
		}
		out.WriteString(strings.Repeat(" ", column-at) + text)
		at = column + utf8.RuneCountInString(text)
	}
	for i, cell := range cells {
		n, column := utf8.RuneCountInString(cell), starts[i]
		if at > 0 {
			column = max(column, at+gap)
		}
		switch {
		case n == 0:
		case column+n <= width:
			put(cell, column)
		case at+gap+n <= width:
			put(cell, at+gap)
		case indent+n <= width:
			put(cell, min(max(starts[i], indent), width-n, max(at-1, indent)))
		default:
			for _, word := range strings.Fields(cell) {
				for piece := range slices.Chunk([]rune(word), width-indent) {
					if column+len(piece) > width {
						column = indent
					}
					put(string(piece), column)
					column = at + 1
				}
			}
		}
	}
	return out.String() + "\n"
}
