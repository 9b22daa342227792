package autowire

import (
	"io/fs"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/wiring"
)

// A Bundle is a feature that applications can share. The application's
// services, bindings and parameters override the bundle's.
type Bundle struct {
	// Name identifies the bundle, as in "@name/routes.toml".
	Name string
	// Requires lists the bundles that this one needs.
	Requires []Bundle
	// Environments limits the bundle to those named. Empty means all.
	Environments []string
	// Options are the bundle's services, passes and [Section].
	Options []Option
	// Files may hold services.toml, which is read, and routes.toml,
	// templates and assets for others to find. It may be nil.
	Files fs.FS
}

// Use loads bundles and those they require, each once.
func Use(bundles ...Bundle) Option {
	pos := problem.Caller()
	return func(r *wiring.Registry) {
		for _, b := range bundles {
			r.Bundles = append(r.Bundles, b.data(pos))
		}
	}
}

func (b Bundle) data(pos problem.Pos) wiring.Bundle {
	data := wiring.Bundle{
		Name: b.Name, Environments: b.Environments, Files: b.Files,
		Options: []func(*wiring.Registry){Options(b.Options...)}, Public: b, Pos: pos,
	}
	for _, required := range b.Requires {
		data.Requires = append(data.Requires, required.data(pos))
	}
	return data
}

func publicBundles(loaded []wiring.Bundle) []Bundle {
	var bundles []Bundle
	for _, b := range loaded {
		bundles = append(bundles, b.Public.(Bundle))
	}
	return bundles
}
