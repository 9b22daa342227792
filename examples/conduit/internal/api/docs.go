package api

import "strings"

// Docs adds to the OpenAPI document what Wireloom cannot see.
type Docs struct{}

// NewDocs needs nothing, so the command openapi runs without a database.
func NewDocs() *Docs { return &Docs{} }

// Edit is the hook that services.toml names.
func (*Docs) Edit(document map[string]any) error {
	type object = map[string]any
	document["info"].(object)["license"] = object{"name": "MIT", "identifier": "MIT"}
	for _, path := range document["paths"].(object) {
		for _, operation := range path.(object) {
			tags := operation.(object)["tags"].([]any)
			tags[0] = strings.TrimSuffix(strings.TrimPrefix(tags[0].(string), "api."), "Controller") + "s"
			// ErrorRenderer answers with 422 instead, which these operations list too.
			delete(operation.(object)["responses"].(object), "400")
		}
	}
	return nil
}
