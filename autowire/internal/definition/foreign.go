package definition

import (
	"reflect"

	"github.com/wireloom/wireloom/internal/gotype"
)

const fxPackage = "go.uber.org/fx"

// UseFxhost is the line that loads the bundle for fx.
const UseFxhost = "    autowire.Use(fxhost.Bundle()),"

func withFxhost(intro, line string) []string {
	return []string{intro, line, "which is a module of its own (see Wireloom's docs/bundles/fx.md), and needs:", `    import "` + gotype.Module + `autowire/bundles/fxhost"`}
}

// AdviceOnFx says how to have a t, if it is one that fx gives to constructors.
func AdviceOnFx(t reflect.Type) []string {
	if t.PkgPath() != fxPackage || t.Name() != "Lifecycle" && t.Name() != "Shutdowner" {
		return nil
	}
	return withFxhost("the bundle fxhost supplies it; add this option:", UseFxhost)
}

// adviceOnFxValue says what to do with an option or an annotated constructor of fx.
func adviceOnFxValue(t reflect.Type) (what string, fix []string) {
	const intro = "the bundle fxhost runs it; move it into this option:"
	switch {
	case t.PkgPath() != fxPackage:
		return "", nil
	case t.Name() == "annotated", t.Name() == "Annotated", t.Name() == "annotationError":
		return "an annotated one of fx", withFxhost(intro, "    fxhost.Module(fx.Provide(...)),")
	}
	return "an fx.Option, such as an fx.Module", withFxhost(intro, "    fxhost.Module(...),")
}
