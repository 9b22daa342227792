// Package sample is an API with every kind of argument and result, for the
// tests of package openapi.
package sample

import (
	"context"
	"encoding/json"
	"image"
	"mime/multipart"
	"net/http"
	"net/netip"
	"reflect"
	"time"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

type (
	// Stamps is embedded.
	Stamps struct {
		Created time.Time `json:"created"`
		Name    int       `json:"name"` // hidden by Pet.Name
	}
	// Pet goes in and out, and holds itself.
	Pet struct {
		Stamps
		ID       int                        `path:"id" json:"id" default:"0"`
		Name     string                     `json:"name" validate:"required,max=20"`
		Kind     *string                    `json:"kind" validate:"omitempty,oneof=cat dog 'guinea pig'"`
		Age      uint8                      `json:"age" default:"1" validate:"lt=50"`
		Tags     []string                   `json:"tags,omitempty" validate:"max=3,unique,dive,alpha"`
		Scores   map[string]float64         `json:"scores" validate:"dive,keys,min=2,endkeys,gte=0.5"`
		Note     resolver.Optional[*string] `json:"note,omitzero"`
		Parent   *Pet                       `json:"parent"`
		Chip     int64                      `json:"chip,string"`
		Photo    []byte                     `json:"photo"`
		Address  netip.Addr                 `json:"address"`
		Extra    json.RawMessage            `json:"extra"`
		Walks    []Weekday                  `json:"walks"`
		Untagged bool
		Secret   string `json:"-"`
	}
	// Weekday makes a list that encoding/json writes in base64.
	Weekday uint8
	// Span is nested in a query and in a form.
	Span struct {
		From int `query:"from" form:"start" validate:"min=1"`
		To   int `query:"to" default:"9"`
	}
	// Page is generic.
	Page[T any] struct {
		Items []T `json:"items"`
	}
	// Point shares its name with image.Point.
	Point struct {
		On   image.Point `json:"on"`
		Tree Tree        `json:"tree"`
	}
	// Tree holds itself without being a struct.
	Tree map[string]Tree

	search struct {
		Text    string            `query:"q" validate:"min=2"`
		Sizes   []int             `query:"size" default:"1,2"`
		IDs     []int             `query:"ids,comma"`
		Filter  map[string]string `query:"filter"`
		Age     *Span             `query:"age"`
		Active  *bool             `query:"active"`
		Wait    time.Duration     `header:"X-Wait" default:"5s"`
		Session string            `cookie:"session"`
	}
	upload struct {
		Title string                  `form:"title" validate:"required"`
		Files []*multipart.FileHeader `form:"files"`
	}
	album struct {
		Tags   []string `form:"tags,comma"`
		Years  Span     `form:"years"`
		Photos []struct {
			Caption string                `form:"caption"`
			File    *multipart.FileHeader `form:"file"`
		} `form:"photos"`
	}
	login struct {
		Email string `form:"email" json:"email" validate:"email"`
	}
)

// uncheckedTags stands in for the kernel's validator, which a description does not need.
type uncheckedTags struct{}

func (uncheckedTags) Check(reflect.Type) error                                   { return nil }
func (uncheckedTags) Validate(context.Context, any, string) resolver.FieldErrors { return nil }

// Router returns the routes of the API.
func Router() (*routeloader.Router, error) {
	full := Pet{
		Name: "Rex", Kind: new("dog"), Tags: []string{"a"}, Scores: map[string]float64{"run": 1}, Parent: &Pet{},
		Note: resolver.Optional[*string]{Present: true}, Photo: []byte{1}, Walks: []Weekday{1, 5}, Extra: json.RawMessage(`[1]`),
	}
	services := resolver.Instances(map[string]any{
		"list":   func(int, search) Page[Pet] { return Page[Pet]{Items: []Pet{full, {}}} },
		"show":   func(int) *Pet { return &full },
		"save":   func(p Pet) resolver.Response[Pet] { return resolver.Response[Pet]{Status: http.StatusCreated, Body: p} },
		"bulk":   func([]Pet) {},
		"remove": func(uint16) error { return nil },
		"upload": func(upload) string { return "stored" },
		"album":  func(album) {},
		"patch":  func(map[string]any) {},
		"login":  func(login, resolver.FieldErrors) http.Handler { return resolver.Redirect("/") },
		"points": func() Page[[]*Point] { return Page[[]*Point]{Items: [][]*Point{nil, {nil, {Tree: Tree{"a": nil}}}}} },
		"plain":  func(http.ResponseWriter, *http.Request) {},
	})
	get, post := []string{"GET"}, []string{"POST"}
	return routeloader.New([]routeloader.Route{
		{Name: "list", Path: "/list/{page?1}", Methods: get, Controller: "list"},
		{Name: "show", Path: `/pets/{id<\d+>}`, Methods: get, Controller: "show"},
		{Name: "hidden", Path: "/pets/{slug}", Methods: get, Controller: "plain"},
		{Name: "remove", Path: "/pets/{number}", Methods: []string{"DELETE", "PURGE"}, Controller: "remove"},
		{Name: "save", Path: "/pets", Methods: post, Controller: "save"},
		{Name: "bulk", Path: "/pets", Methods: []string{"PUT"}, Controller: "bulk"},
		{Name: "upload", Path: "/files", Methods: post, Controller: "upload", Headers: map[string]string{"X-Version": "2"}},
		{Name: "album", Path: "/albums", Methods: post, Controller: "album"},
		{Name: "patch", Path: "/pets", Methods: []string{"PATCH"}, Controller: "patch", Arguments: []string{"doc"}, Resolvers: map[string]string{"doc": "input"}},
		{Name: "login", Path: "/login", Methods: []string{"GET", "POST"}, Controller: "login"},
		{Name: "login_post", Path: "/points", Methods: get, Controller: "points"},
		{Name: "feed", Path: "/feed/{!year?2026}/{name<[a-z]+>?all}.{format?xml}", Methods: get, Controller: "plain"},
		{Name: "any", Path: "/any", Handler: http.NotFoundHandler()},
	}, routeloader.Config{Services: services, Resolver: resolver.New(resolver.Config{Services: services, Validator: uncheckedTags{}})})
}
