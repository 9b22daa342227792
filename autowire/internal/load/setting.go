package load

import (
	"cmp"
	"strings"

	"github.com/wireloom/wireloom/autowire/internal/argument"
	"github.com/wireloom/wireloom/autowire/internal/parameter"
	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// Setting is a parameter or a key of a section.
type Setting struct {
	Section string      `json:"section"`
	Name    string      `json:"name"`
	Value   string      `json:"value"`
	Source  string      `json:"source"`
	Pos     problem.Pos `json:"-"`
}

// Settings lists the parameters, and the keys of the sections with their
// defaults. It leaves secrets out.
func (r *Result) Settings() []Setting {
	var settings []Setting
	for _, p := range r.Parameters.All() {
		settings = append(settings, Setting{Section: "parameters", Name: p.Name(), Value: r.Env.Mask(parameter.Show(p.Value)), Source: p.Value.Pos.String(), Pos: p.Value.Pos})
	}
	for _, s := range r.Sections {
		tomlfile.Flatten(nil, tomlfile.Merge(argument.TableOf(s.Defaults), s.Table), func(path []string, value *tomlfile.Node) {
			settings = append(settings, Setting{
				Section: s.Name, Name: strings.Join(path, "."), Value: parameter.Show(value), Source: cmp.Or(value.Pos.String(), "default"), Pos: value.Pos,
			})
		})
	}
	return settings
}
