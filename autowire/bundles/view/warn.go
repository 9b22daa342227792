package view

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/wireloom/wireloom/autowire/kernel"
)

// warner looks for what boots but cannot be meant, in files without problems.
type warner struct {
	checker
	in      *kernel.Inspection
	sources sources
	files   *compiled
}

func (w warner) run() {
	w.unreadFiles()
	w.unreadFolders()
	w.misnamedOverrides()
	w.unshownBlocks()
	w.missingData()
	w.invocations()
	w.unusedPluralForms()
	if !w.unknownSettings {
		w.strayMessages()
		w.routeLocales()
	}
}

// warn reports a mistake whose subject is the file that it is in.
func (w warner) warn(name, file string, line int, format string, args ...any) {
	w.in.Warn(name, file, problem{file, line, fmt.Sprintf(format, args...)})
}

// isSlip reports whether two names differ only by case, by a character that one
// lacks, or by two that are swapped. Names that are meant to differ mostly have
// another character, or another number.
func isSlip(a, b string) bool {
	if len(a) < len(b) {
		a, b = b, a
	}
	if a == b || len(a) > len(b)+1 {
		return false
	}
	a, b = strings.ToLower(a), strings.ToLower(b)
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if a == "" || unicode.IsDigit(rune(a[0])) {
		return a == b
	}
	return a[1:] == b || len(a) > 1 && a[1:2]+a[:1]+a[2:] == b
}
