package input

import (
	"reflect"
	"slices"

	"github.com/wireloom/wireloom/internal/gotype"
)

// A list of empty objects takes many times the memory of a valid list of that
// size, and its first items show that it is invalid. So a validated body is
// first read on trial, with such lists cut short.
type trial struct {
	allowance int      // the bytes left for long lists of structs
	cut       []string // the lists that did not fit
}

// decode stores a body that is valid JSON.
func (in *Reader) decode(d *jsonDecoder, dst reflect.Value) error {
	req := d.Request
	earlierFaults, malformed, budget := len(req.Faults), req.Malformed, req.budget
	req.onTrial = in.Validated != nil
	d.allowance = max(3*len(d.data), 32<<10) // lists with their fields filled stay below this
	d.value(in.json, dst, false)
	var err error
	if len(d.cut) > 0 && !req.isOverBudget() {
		err = in.validateInput(req, dst, validation{bodyTag: "json", earlierFaults: earlierFaults})
	}
	req.onTrial = false
	if len(d.cut) == 0 || err != nil || req.isOverBudget() {
		return err
	}
	// A fault of a list itself may be due to the cut.
	if req.hasEnoughFaults() && !slices.ContainsFunc(req.Faults, func(f Fault) bool { return slices.Contains(d.cut, f.Field) }) {
		return nil
	}
	req.Faults, req.Malformed, req.budget, d.at = req.Faults[:earlierFaults], malformed, budget, 0
	for _, m := range in.json.members {
		dst.FieldByIndex(m.index).SetZero()
	}
	d.value(in.json, dst, false)
	return nil
}

// room returns how many more items a full list of n is to get. At 0 it is cut.
func (d *jsonDecoder) room(s *shape, offset, n int) int {
	switch {
	case n == 0 && sizeOf(s.elem.t) <= 16:
		return 4
	case n < shortList:
		return max(n, 1)
	}
	room := d.length(offset) - n
	if item := gotype.Bare(s.elem.t); d.onTrial && item.Kind() == reflect.Struct && item.Size() > 0 {
		room = min(room, d.allowance/sizeOf(item))
		d.allowance -= room * sizeOf(item)
	}
	if room == 0 {
		d.cut = append(d.cut, d.path.String())
	}
	return room
}
