package openapi

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// edit has a hook change the document, as the plain values of encoding/json,
// none of which is shared between two places.
func edit(doc object, hook func(map[string]any) error) (object, error) {
	data, err := json.Marshal(doc)
	if err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var plain object
	if err := decoder.Decode(&plain); err != nil {
		return nil, err
	}
	return plain, problem.Guard(func() error { return hook(plain) })
}

// encode writes indented JSON, with the top level in the order of reading.
func encode(doc object) ([]byte, error) {
	keys := []string{"openapi", "info", "servers", "paths", "components"}
	for _, key := range slices.Sorted(maps.Keys(doc)) {
		if !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	var members [][]byte
	for _, key := range keys {
		if value, ok := doc[key]; ok {
			member, err := json.Marshal(object{key: value})
			if err != nil {
				return nil, err
			}
			members = append(members, member[1:len(member)-1])
		}
	}
	var out bytes.Buffer
	err := json.Indent(&out, slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}\n")), "", "  ")
	return out.Bytes(), err
}
