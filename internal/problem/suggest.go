package problem

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// DidYouMean returns a line that offers the names nearest to name, or ""
// when none is near.
func DidYouMean(name string, names []string) string {
	near := Near(name, names)
	if len(near) == 0 {
		return ""
	}
	for i := range near {
		near[i] = strconv.Quote(near[i])
	}
	return "did you mean " + strings.Join(near, " or ") + "?"
}

// Near returns up to three names that are the fewest edits from name,
// ignoring case, if a slip of the hand could explain those edits.
func Near(name string, names []string) []string {
	if len(name) > 200 {
		return nil
	}
	// A qualifier such as "blog." says nothing about how much a word may vary.
	word := name[strings.LastIndexByte(name, '.')+1:]
	best := min(max(len(word)/3, 1), 3)
	lower := strings.ToLower(name)
	var near []string
	for _, candidate := range names {
		if candidate == name || len(candidate) > len(name)+best || len(name) > len(candidate)+best {
			continue
		}
		switch d := distance(lower, strings.ToLower(candidate)); cmp.Compare(d, best) {
		case -1:
			best, near = d, append(near[:0], candidate)
		case 0:
			near = append(near, candidate)
		}
	}
	slices.Sort(near)
	near = slices.Compact(near)
	return near[:min(len(near), 3)]
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b string) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range len(a) {
		row[0] = i + 1
		for j := range len(b) {
			replace := last[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}

// ShellWord makes a word of a suggested command safe to paste into a shell.
func ShellWord(word string) string {
	if regexp.MustCompile(`^[\w./@+-]+$`).MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// NearOrAll is DidYouMean, but lists all names under a title when none is near.
func NearOrAll(name string, names []string, title string) string {
	return cmp.Or(DidYouMean(name, names), title+": "+cmp.Or(strings.Join(names, ", "), "none"))
}
