// Package openapi describes an application in OpenAPI 3.1. Routes, the types of
// their actions and [Settings] come in; a JSON document goes out.
//
// Read openapi.go first, then operation.go.
package openapi

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/autowire/kernel/internal/validation"
	"github.com/wireloom/wireloom/internal/wiring"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// Info is what the routes do not say.
type Info struct {
	Settings
	// BaseURL is the address of the server, if it is known.
	BaseURL string
	// OwnErrors says that the application renders errors in a shape of its own,
	// which is that of ErrorType, or unknown.
	OwnErrors bool
	ErrorType reflect.Type
	// Middleware holds the ids of the global middleware.
	Middleware []string
	// Rules are the application's own validation rules.
	Rules []validation.Rule
	// SameService reports whether two ids mean one service. Security needs it.
	SameService func(a, b string) bool
	// Method, if set, returns what the catalog knows of an action.
	Method func(*resolver.Action) wiring.Method
	// Edit, if set, may change the finished document.
	Edit func(map[string]any) error
	// Mask, if set, hides the secrets in a route's text.
	Mask func(string) string
	// Warn, if set, is told of what the document leaves out.
	Warn func(string)
}

// object is a JSON object of the document.
type object = map[string]any

// Document returns the description of a router's routes, as indented JSON. Of the
// application's code it runs only info.Edit.
func Document(info Info, router *routeloader.Router) ([]byte, error) {
	if info.Mask == nil {
		info.Mask = func(text string) string { return text }
	}
	if info.Warn == nil {
		info.Warn = func(string) {}
	}
	d := &document{
		schemas: schemas{nonNullLists: info.NonNullLists, refusesZero: validation.ZeroCheck(info.Rules...)},
		info:    info, owners: map[string]string{}, paths: map[string]object{}, spellings: map[string]string{}, ids: map[string]bool{}, guarding: map[string]bool{},
	}
	endpoints := info.endpoints(router)
	for _, e := range endpoints {
		d.ids[e.Name] = true
	}
	for _, e := range endpoints {
		d.add(e)
	}
	d.warnOfIdleGuards()
	if info.Edit == nil {
		return encode(d.root())
	}
	edited, err := edit(d.root(), info.Edit)
	if err != nil {
		return nil, err
	}
	return encode(edited)
}

func (d *document) root() object {
	about := object{"title": cmp.Or(d.info.Title, "API"), "version": cmp.Or(d.info.Version, "0.0.0")}
	if d.info.Description != "" {
		about["description"] = d.info.Description
	}
	components := object{"schemas": d.named()}
	if len(d.info.Security) > 0 {
		components["securitySchemes"] = d.info.Security
	}
	server := object{"url": cmp.Or(strings.TrimSuffix(d.info.BaseURL, "/"), "/")}
	return object{"openapi": "3.1.0", "info": about, "servers": []object{server}, "paths": d.paths, "components": components}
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
	guarding  map[string]bool   // the services of schemes that some route uses
}

var placeholder = regexp.MustCompile(`\{[^{}]*\}`)

func placeholders(template string) []string {
	names := placeholder.FindAllString(template, -1)
	for i, name := range names {
		names[i] = strings.Trim(name, "{}")
	}
	return names
}

func (d *document) add(e endpoint) {
	if e.action == nil && e.Controller != "" {
		d.info.Warn(e.String() + " lacks its inputs, results and security: only a built value resolver can tell what supplies its arguments")
	}
	first := true
	var lost []string
	for _, method := range e.Methods {
		if !slices.Contains(e.methods(), method) {
			lost = append(lost, "OpenAPI 3.1 has no method "+method)
		}
	}
	for _, variant := range variants(e.Route, e.template) {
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
