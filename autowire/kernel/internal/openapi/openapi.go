// Package openapi describes routes and the types of their actions as an
// OpenAPI 3.1 document.
package openapi

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/routeloader"
)

// Info is what the routes do not say.
type Info struct {
	Title, Version string
	// BaseURL is the address of the server, if it is known.
	BaseURL string
	// OwnErrors says that the application renders errors in a shape of its
	// own, so error responses get no schema.
	OwnErrors bool
	// Mask, if set, hides the secrets in a route's text.
	Mask func(string) string
	// Warn, if set, is told of what OpenAPI has no place for.
	Warn func(string)
}

// object is a JSON object of the document.
type object = map[string]any

// Document returns the description of a router's routes, as indented JSON. It
// runs no constructor, and no method of the application's types.
func Document(info Info, router *routeloader.Router) ([]byte, error) {
	if info.Mask == nil {
		info.Mask = func(text string) string { return text }
	}
	if info.Warn == nil {
		info.Warn = func(string) {}
	}
	d := &document{info: info, owners: map[string]string{}, paths: map[string]object{}, spellings: map[string]string{}, ids: map[string]bool{}}
	routes := router.Routes()
	for _, route := range routes {
		d.ids[route.Name] = true
	}
	for _, route := range routes {
		d.add(endpoint{Route: route, action: router.Action(route.Name)}, router.Template(route.Name))
	}
	doc := struct {
		OpenAPI    string            `json:"openapi"`
		Info       object            `json:"info"`
		Servers    []object          `json:"servers,omitempty"`
		Paths      map[string]object `json:"paths"`
		Components object            `json:"components,omitempty"`
	}{OpenAPI: "3.1.0", Info: object{"title": cmp.Or(info.Title, "API"), "version": cmp.Or(info.Version, "0.0.0")}, Paths: d.paths}
	if info.BaseURL != "" {
		doc.Servers = []object{{"url": strings.TrimSuffix(info.BaseURL, "/")}}
	}
	if schemas := d.named(); len(schemas) > 0 {
		doc.Components = object{"schemas": schemas}
	}
	data, err := json.MarshalIndent(doc, "", "  ")
	return append(data, '\n'), err
}

type document struct {
	schemas
	info  Info
	paths map[string]object
	// spellings holds the first template of each form. To OpenAPI /a/{x} and
	// /a/{y} are one path, which may be listed only once.
	spellings map[string]string
	owners    map[string]string // the names of routes, by method and path
	ids       map[string]bool   // of operations
}

var placeholder = regexp.MustCompile(`\{[^{}]*\}`)

func placeholders(template string) []string {
	names := placeholder.FindAllString(template, -1)
	for i, name := range names {
		names[i] = strings.Trim(name, "{}")
	}
	return names
}

func (d *document) add(e endpoint, template string) {
	first := true
	var lost []string
	for _, method := range e.Methods {
		if !slices.Contains(e.methods(), method) {
			lost = append(lost, "OpenAPI 3.1 has no method "+method)
		}
	}
	for _, variant := range variants(e.Route, template) {
		variant = d.info.Mask(variant)
		form := placeholder.ReplaceAllString(variant, "{}")
		path := cmp.Or(d.spellings[form], variant)
		for _, method := range e.methods() {
			key := strings.ToLower(method)
			place := method + " " + path
			if owner, taken := d.owners[place]; taken {
				if owner != e.Name {
					lost = append(lost, fmt.Sprintf("to OpenAPI, %s %s is %s of route %q", method, variant, place, owner))
				}
				continue
			}
			d.owners[place] = e.Name
			if d.paths[path] == nil {
				d.paths[path], d.spellings[form] = object{}, path
			}
			operation := d.operation(e, method, placeholders(variant), placeholders(path))
			operation["operationId"] = e.Name
			if !first {
				operation["operationId"] = d.newID(e.Name + "_" + key)
			}
			d.paths[path][key], first = operation, false
		}
	}
	if len(lost) > 0 {
		extent := "partly left out"
		if first {
			extent = "left out"
		}
		d.info.Warn(fmt.Sprintf("%s is %s: %s", e.String(), extent, strings.Join(lost, "; ")))
	}
}

// public reports whether text holds no secret.
func (d *document) public(text string) bool { return d.info.Mask(text) == text }

func (d *document) newID(base string) string {
	id := base
	for n := 2; d.ids[id]; n++ {
		id = base + "_" + strconv.Itoa(n)
	}
	d.ids[id] = true
	return id
}

// variants returns a template, and what is left of it without each optional
// placeholder: OpenAPI has no optional path parameters.
func variants(route routeloader.Route, template string) []string {
	if template == "" {
		return nil
	}
	all := []string{template}
	for strings.HasSuffix(template, "}") {
		start := strings.LastIndexByte(template, '{')
		name := template[start+1 : len(template)-1]
		forced := regexp.MustCompile(`\{!` + regexp.QuoteMeta(name) + `[}<?:]`).MatchString(route.Path)
		if _, ok := route.Defaults[name]; !ok || forced {
			break
		}
		if template = template[:start]; len(template) > 1 && strings.ContainsAny(template[len(template)-1:], "/,;.:-_~+*=@|") {
			template = template[:len(template)-1]
		}
		all = append(all, template)
	}
	return all
}

// methods returns those of the route that OpenAPI 3.1 has a place for.
func (e endpoint) methods() []string {
	if len(e.Methods) == 0 {
		if body := e.body(); body != nil && !body.Optional && !e.takesErrors() {
			return []string{http.MethodPost, http.MethodPut, http.MethodPatch}
		}
		return []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}
	}
	known := []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"}
	return slices.DeleteFunc(slices.Clone(e.Methods), func(method string) bool { return !slices.Contains(known, method) })
}
