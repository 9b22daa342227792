package output

import (
	"cmp"
	"context"
	"encoding/csv"
	"iter"
	"net/http"
	"strings"
	"unicode"
)

// CSV streams rows until they end or fail, or ctx ends.
func CSV(ctx context.Context, w http.ResponseWriter, rows iter.Seq2[[]string, error]) error {
	noSniff(w)
	begin(w, 0, "text/csv; charset=utf-8")
	out := csv.NewWriter(w)
	var cells []string
	for row, err := range rows {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		cells = cells[:0]
		for _, cell := range row {
			cells = append(cells, inert(cell))
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// inert keeps a cell from being a formula. A negative number stays a number.
func inert(cell string) string {
	visible := strings.TrimLeftFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	formula := strings.IndexAny(visible, "=+-@＝＋－＠") == 0 || strings.IndexAny(cell, "\t\r") == 0
	if digits, negative := strings.CutPrefix(cell, "-"); negative {
		digits = strings.Replace(digits, ".", "", 1)
		formula = digits == "" || strings.Trim(digits, "0123456789") != ""
	}
	if formula {
		return "'" + cell
	}
	return cell
}
