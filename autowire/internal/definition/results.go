package definition

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/wireloom/wireloom/autowire/internal/argument"
)

// Results says what a constructor's results are.
type Results struct {
	Cleanup, Err bool
	// Several says that the definition's type is a struct whose fields are the
	// services: a dig.Out struct, or, if Packed, one that holds the first results.
	Several, Packed bool
}

// readResults sets d's Type and Results by its Signature.
func (d *Definition) readResults() error {
	r, services := &d.Results, slices.AppendSeq(make([]reflect.Type, 0, 4), d.Signature.Outs())
	if n := len(services); n > 0 && services[n-1] == reflect.TypeFor[error]() {
		r.Err, services = true, services[:n-1]
	}
	if n := len(services); n > 1 && services[n-1].Kind() == reflect.Func && CanClose(services[n-1]) {
		r.Cleanup, services = true, services[:n-1]
	}
	if err := checkServices(services); err != nil {
		return err
	}
	d.Type, r.Packed = services[0], len(services) > 1
	if r.Packed {
		fields := make([]reflect.StructField, len(services))
		for i, t := range services {
			fields[i] = reflect.StructField{Name: "Result" + strconv.Itoa(i+1), Type: t}
		}
		d.Type = reflect.StructOf(fields)
	}
	r.Several = r.Packed || argument.IsOut(d.Type)
	return nil
}

func checkServices(services []reflect.Type) error {
	const form = "a constructor returns its services, then optionally a cleanup such as a func(), then optionally an error"
	if len(services) == 0 {
		return fmt.Errorf("returns no service\n%s", form)
	}
	for i, t := range services {
		switch {
		case t == reflect.TypeFor[error]():
			return fmt.Errorf("returns an error before its last result\n%s", form)
		case i > 0 && (t.Name() != "" && t.PkgPath() == "" || t.Kind() == reflect.Func && CanClose(t)):
			return fmt.Errorf("returns a %s after %s, which is no service\n%s", t, services[0], form)
		case slices.Contains(services[:i], t):
			return fmt.Errorf("returns %s twice\nreturn a struct that embeds dig.Out, and give each field a name tag", t)
		case t.Kind() == reflect.Pointer && argument.IsOut(t.Elem()):
			return fmt.Errorf("returns a pointer to a dig.Out struct\nreturn %s itself", t.Elem())
		}
	}
	return nil
}

// Pack returns the value of d's Type among the results of its constructor.
func (d *Definition) Pack(results []reflect.Value) reflect.Value {
	if !d.Results.Packed {
		return results[0]
	}
	packed := reflect.New(d.Type).Elem()
	for i := range packed.NumField() {
		packed.Field(i).Set(results[i])
	}
	return packed
}
