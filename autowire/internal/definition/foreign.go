package definition

import (
	"reflect"

	"github.com/wireloom/wireloom/internal/gotype"
)

const (
	fxPackage = "go.uber.org/fx"
	getFxhost = "after go get " + gotype.Module + "autowire/bundles/fxhost"
)

// AdviceOnFx says how to have a t, if it is one that fx gives to constructors.
func AdviceOnFx(t reflect.Type) []string {
	if t.PkgPath() != fxPackage || t.Name() != "Lifecycle" && t.Name() != "Shutdowner" {
		return nil
	}
	return []string{"the bundle fxhost supplies it; add this option, " + getFxhost + ":", "    autowire.Use(fxhost.Bundle()),"}
}

// adviceOnFxValue says what to do with an option or an annotated constructor of fx.
func adviceOnFxValue(t reflect.Type) (what string, fix []string) {
	const intro = "the bundle fxhost runs it; write this in place of the option, " + getFxhost + ":"
	switch named := namedType(t); {
	case named.PkgPath() != fxPackage:
		return "", nil
	case named.Name() == "annotated", named.Name() == "Annotated", named.Name() == "annotationError":
		return "an annotated one of fx", []string{intro, "    fxhost.Module(fx.Provide(...)),"}
	}
	return "an fx.Option, such as an fx.Module", []string{intro, "    fxhost.Module(...),"}
}
