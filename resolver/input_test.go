package resolver_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/resolver"
)

func TestFieldsAreFilledOnlyFromTheirSource(t *testing.T) {
	type owner struct {
		Name    string `json:"name"`
		IsAdmin bool
	}
	type Audit struct{ Approved bool }
	type pet struct {
		Audit
		ID      int     `path:"id" json:"id"`
		Sort    string  `query:"sort"`
		Token   string  `header:"X-Token"`
		Name    string  `json:"name" form:"name"`
		Owners  []owner `json:"owners"`
		Hidden  string  `json:"-"`
		IsAdmin bool
	}
	s := setup{pattern: "/pets/{id}", action: func(p pet) string { return fmt.Sprint(p) }}.start(t)
	query := "?ID=3&id=3&IsAdmin=true&name=query&X-Token=query&Approved=true"
	s.post("/pets/1"+query, jsonType, `{"ID":2,"id":2,"IsAdmin":true,"Approved":true,"Audit":{"Approved":true},"sort":"x","Token":"x","Hidden":"x","-":"x",
		"owners":[{"name":"Reader","IsAdmin":true}]}`).is(200, "{{false} 1    [{Reader false}]  false}")
	s.post("/pets/1"+query, formType, "ID=2&id=2&IsAdmin=true&sort=x&X-Token=x&owners=x").is(200, "{{false} 1    []  false}")
	s.post("/pets/x", jsonType, "{}").has(404)
}

type selfDecoding struct {
	Name    string `json:"name"`
	IsAdmin bool
}

func (s *selfDecoding) UnmarshalJSON(data []byte) error {
	type plain selfDecoding
	err := json.Unmarshal(data, (*plain)(s))
	s.Name = strings.ToUpper(s.Name)
	return err
}

func TestOwnUnmarshalerSetsOnlyTaggedFields(t *testing.T) {
	s := serve(t, echo[*selfDecoding])
	s.post("/", jsonType, `{"name":"reader","IsAdmin":true}`).is(200, `{"name":"READER","IsAdmin":false}`)
	s.post("/", jsonType, `{"name":1}`).has(400)
}

func TestQuery(t *testing.T) {
	type Paging struct {
		Page int `query:"page" default:"1"`
	}
	type search struct {
		*Paging
		Active *bool                  `query:"active" json:",omitempty"`
		Tags   []string               `query:"t" json:",omitempty"`
		Sizes  []int8                 `query:"size" default:"1, 2" json:"-"`
		Since  time.Time              `query:"since" json:",omitzero"`
		Text   *string                `query:"q" json:",omitempty"`
		Limit  resolver.Optional[int] `query:"limit" json:",omitzero"`
	}
	s := serve(t, echo[search])
	for query, want := range map[string]string{
		"":                                  `{"Page":1}`,
		"page=&active=&t=&limit=&since=":    `{"Page":1}`,
		"page=2&page=2&&other=1":            `{"Page":2}`,
		"active=false":                      `{"Page":1,"Active":false}`,
		"active=on":                         `{"Page":1,"Active":true}`,
		"t=a&t=b,c&%74=d+e":                 `{"Page":1,"Tags":["a","b,c","d e"]}`,
		"q=":                                `{"Page":1,"Text":""}`,
		"limit=0":                           `{"Page":1,"Limit":0}`,
		"since=2026-12-20":                  `{"Page":1,"Since":"2026-12-20T00:00:00Z"}`,
		"since=2026-12-20T10:00:00%2B02:00": `{"Page":1,"Since":"2026-12-20T10:00:00+02:00"}`,
	} {
		s.get("/?"+query).is(200, want)
	}
	s.get("/?page=x&size=1&size=256&active=2").has(400, `"errors":[{"field":"page","in":"query","message":"must be a whole number"},`+
		`{"field":"active","in":"query","message":"must be true or false"},{"field":"size","in":"query","message":"must be a whole number from -128 to 127"}]`)
	s.get("/?page=1&page=2").has(400, "page must be given only once")
	s.get("/?q=%zz").has(400, "the query is malformed")
	s.get("/?q=a;page=2").has(400, "semicolon")
	serve(t, func(in search) string { return fmt.Sprint(in.Sizes) }).get("/").is(200, "[1 2]")
}

func TestHeadersAndCookies(t *testing.T) {
	type input struct {
		Retries int      `header:"x-retries" default:"3"`
		Via     string   `header:"Via"`
		Tags    []string `header:"X-Tags"`
		Theme   string   `cookie:"theme" default:"light"`
		Visits  *int     `cookie:"visits"`
	}
	s := serve(t, echo[input])
	s.get("/").is(200, `{"Retries":3,"Via":"","Tags":null,"Theme":"light","Visits":null}`)
	s.get("/", "X-Retries", "0", "Via", "a", "Via", "b", "X-Tags", "a, b", "X-Tags", "c", "Cookie", "theme=dark; visits=2; theme=old").
		is(200, `{"Retries":0,"Via":"a, b","Tags":["a","b","c"],"Theme":"dark","Visits":2}`)
	s.get("/", "X-Retries", "x", "Cookie", "visits=x").has(400, `"field":"x-retries","in":"header"`, `"field":"visits","in":"cookie"`)
}

func TestJSONBodies(t *testing.T) {
	s := serve(t, echo[user])
	for _, contentType := range []string{jsonType, jsonType + "; charset=UTF-8", "Application/JSON", "application/merge-patch+json", ""} {
		s.post("/", contentType, "\ufeff {\"NAME\" : \"\\u00e9\\\"\", \"unknown\":[{\"a\":\"]}\"}]}\r\n").is(200, `{"name":"é\""}`)
	}
	for body, want := range map[string]string{
		"":                         "the body is empty",
		" \n":                      "the body is empty",
		`{"name":"a"} x`:           "text after its JSON value",
		`{}{}`:                     "text after its JSON value",
		`{"name":`:                 "not valid JSON",
		`{name:1}`:                 "at byte 2",
		`null`:                     "must be a JSON object",
		`[]`:                       "must be a JSON object",
		"{\"name\":\"\xff\"}":      "not valid UTF-8",
		`{"name":"a","Name":"b"}`:  "name must be given only once",
		strings.Repeat("[", 50000): "not valid JSON",
	} {
		s.post("/", jsonType, body).has(400, want)
	}
	for _, contentType := range []string{"text/plain", formType, "multipart/form-data; boundary=x", jsonType + "; charset=latin1", "/"} {
		s.post("/", contentType, "{}").has(415)
	}
	s.send("POST", "/", strings.NewReader("{}"), "Content-Type", jsonType, "Content-Encoding", "gzip").has(415)
	s.send("POST", "/", nil).has(400, "the body is empty")

	list := serve(t, echo[[]user])
	list.post("/", jsonType, `[{"name":"a"},{}]`).is(200, `[{"name":"a"},{"name":""}]`)
	list.post("/", jsonType, `[{"name":1}]`).has(400, "[0].name must be a string")
	list.post("/", jsonType, `{}`).has(400, "must be a JSON array")

	optional := serve(t, func(u resolver.Optional[user]) string { return fmt.Sprint(u) })
	optional.send("POST", "/", nil).is(200, "{{} false}")
	optional.post("/", jsonType, `{"name":"a"}`).is(200, "{{a} true}")
}

type everything struct {
	Int   int8                `json:"int"`
	Bool  bool                `json:"bool"`
	Big   int64               `json:"big,string"`
	Day   time.Time           `json:"day"`
	Wait  time.Duration       `json:"wait"`
	Addr  *netip.Addr         `json:"addr"`
	Bytes []byte              `json:"bytes"`
	Pair  [2]float64          `json:"pair"`
	ByID  map[int]*everything `json:"by_id"`
	List  []everything        `json:"list"`
	Any   any                 `json:"any"`
	Raw   json.RawMessage     `json:"raw"`
}

func TestEveryWrongJSONFieldIsNamed(t *testing.T) {
	s := serve(t, echo[everything])
	s.post("/", jsonType, `{"day":"2026-12-20","wait":"1s","big":"9007199254740993"}`).
		has(200, `"big":"9007199254740993","day":"2026-12-20T00:00:00Z","wait":1000000000`)
	s.post("/", jsonType, `{"int":128,"bool":1,"day":5,"addr":"x","bytes":"!","pair":[1,2,3],"by_id":{"x":{},"1":{"list":{}},"01":{}},"list":[{},{"int":"1"},7]}`).
		has(400, "int must be a whole number from -128 to 127; bool must be true or false; day must be a string; addr must be a valid Addr; "+
			"bytes must be a string in base64; pair must be a list of 2; by_id[x] has a key that must be a whole number; by_id[1].list must be a list; "+
			"by_id[01] must be given only once; list[1].int must be a whole number; list[2] must be an object")
	s.post("/", jsonType, strings.Repeat(`{"list":[`, 2000)+strings.Repeat("]}", 2000)).has(400, "is nested too deeply")
	if got := s.post("/", jsonType, `{"list":[`+strings.Repeat("1,", 5000)+`1]}`).has(400); strings.Count(got.body, `"field"`) != 100 {
		t.Errorf("got %d field errors, want the first 100", strings.Count(got.body, `"field"`))
	}
}

func TestAbsentNullAndValue(t *testing.T) {
	type update struct {
		User struct {
			Email resolver.Optional[string]  `json:"email"`
			Bio   resolver.Optional[*string] `json:"bio"`
			Role  string                     `json:"role" default:"reader"`
		} `json:"user"`
	}
	s := serve(t, func(in update) string {
		return fmt.Sprintln(in.User.Email, in.User.Bio.Present, in.User.Bio.Value != nil, in.User.Role)
	})
	s.post("/", jsonType, `{}`).is(200, "{ false} false false reader")
	s.post("/", jsonType, `{"user":{"bio":null,"role":null}}`).is(200, "{ false} true false reader")
	s.post("/", jsonType, `{"user":{"email":"","bio":"","role":"admin"}}`).is(200, "{ true} true true admin")
	s.post("/", jsonType, `{"user":{"email":null}}`).has(400, "user.email must not be null")
}

func TestOptionalInEncodingJSON(t *testing.T) {
	var got struct{ A, B, C resolver.Optional[*int] }
	if err := json.Unmarshal([]byte(`{"B":null,"C":1}`), &got); err != nil || got.A.Present || !got.B.Present || *got.C.Value != 1 {
		t.Errorf("got %+v, %v", got, err)
	}
	if got.A.Pointer() != nil || *got.C.Pointer() != got.C.Value {
		t.Errorf("got the pointers %v and %v", got.A.Pointer(), got.C.Pointer())
	}
}

type signup struct {
	Invite string `query:"invite" validate:"required"`
	Name   string `form:"name" json:"name" validate:"required"`
	Age    int    `form:"age" default:"18"`
	News   bool   `form:"news"`
}

func (s *signup) Validate() error {
	switch s.Name {
	case "plain":
		return errors.New("that will not do")
	case "fields":
		return resolver.FieldErrors{{Field: "name", Message: "is taken"}}
	case "domain":
		return takenError{}
	case "status":
		return resolver.Errorf(409, "too late")
	}
	return resolver.FieldErrors(nil)
}

type takenError struct{}

func (takenError) Error() string                  { return "taken" }
func (takenError) FieldErrors() map[string]string { return map[string]string{"name": "is reserved"} }

// required is a validator of the two required fields of a signup.
type required struct{}

func (required) Check(reflect.Type) error { return nil }

func (required) Validate(_ context.Context, input any, _ string) (faults resolver.FieldErrors) {
	if input.(*signup).Invite == "" {
		faults = append(faults, resolver.FieldError{Field: "invite", In: "query", Message: "is required"})
	}
	if input.(*signup).Name == "" {
		faults = append(faults, resolver.FieldError{Field: "name", In: "body", Message: "is required"})
	}
	return faults
}

func TestFormsAndValidation(t *testing.T) {
	s := setup{action: func(in signup) string { return fmt.Sprint(in) }, config: resolver.Config{Validator: required{}}}.start(t)
	s.post("/?invite=i", formType, "name=Reader+B&age=&news=on").is(200, "{i Reader B 18 true}")
	s.post("/?invite=i", formType, "name=Reader&news=0&news=1").is(200, "{i Reader 18 true}")
	s.post("/?invite=i", jsonType, `{"name":"Reader"}`).is(200, "{i Reader 18 false}")
	s.send("DELETE", "/?invite=i", strings.NewReader("name=Reader"), "Content-Type", formType).is(200, "{i Reader 18 false}")
	s.post("/", formType, "").has(422, "invite is required; name is required").with("Content-Type", "application/problem+json")
	s.send("POST", "/", nil).has(422, "name is required")
	s.post("/", jsonType, `{"name":1}`).has(400, `"name must be a string; invite is required"`)
	s.post("/", formType, "name=%zz").has(400, "the form is malformed")
	s.post("/", "text/plain", "name=Reader").has(415, jsonType+" or "+formType)

	s.post("/?invite=i", formType, "name=plain").has(422, `"detail":"that will not do"`)
	s.post("/?invite=i", formType, "name=fields").has(422, `{"field":"name","message":"is taken"}`)
	s.post("/?invite=i", formType, "name=domain").has(422, `{"field":"name","message":"is reserved"}`)
	s.post("/?invite=i", formType, "name=status").has(409, "too late")
	s.post("/", formType, "name=status").has(422, `"detail":"invite is required"`)
}

func TestActionTakesFieldErrors(t *testing.T) {
	action := func(errs resolver.FieldErrors, in signup) string {
		return fmt.Sprintf("%v %d %q", in, len(errs), errs.Get("age")+errs.Get("name")+errs.Get(""))
	}
	s := setup{action: action, config: resolver.Config{Validator: required{}}}.start(t)
	s.get("/?invite=i").is(200, `{i  18 false} 0 ""`)
	s.post("/?invite=i", formType, "news=on").is(200, `{i  18 true} 1 "is required"`)
	s.post("/?invite=i", formType, "name=Reader&age=old").is(200, `{i Reader 0 false} 1 "must be a whole number"`)
	s.post("/?invite=i", formType, "name=plain").is(200, `{i plain 18 false} 1 "that will not do"`)
	s.post("/?invite=i", "text/plain", "x").has(415)
}
