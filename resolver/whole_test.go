package resolver_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

func fromBody() resolver.Route {
	return resolver.Route{Arguments: []string{"body"}, Resolvers: map[string]string{"body": "input"}}
}

func Example_wholeBody() {
	patch := func(doc map[string]any) string { return fmt.Sprintf("%T", doc["count"]) }
	route := resolver.Route{Arguments: []string{"doc"}, Resolvers: map[string]string{"doc": "input"}}
	try(mount(patch, resolver.Config{}, route), "PATCH /", `{"count":1}`)
	// Output: 200 float64
}

type (
	quantities []int
	sku        struct {
		Code string `json:"code"`
	}
)

func (q quantities) Validate() error {
	if len(q) == 0 {
		return errors.New("send at least one")
	}
	return nil
}

func (s *sku) Validate() error {
	if s.Code == "" {
		return resolver.FieldErrors{{Field: "code", Message: "is required"}}
	}
	return nil
}

func TestWholeBodies(t *testing.T) {
	reads := func(action any) *site { return setup{action: action, route: fromBody()}.start(t) }
	object := reads(echo[map[string]any])
	object.post("/", jsonType, `{"a":[1,null,{"b":true}],"c":"d"}`).is(200, `{"a":[1,null,{"b":true}],"c":"d"}`)
	object.post("/", jsonType, `[]`).has(400, "must be a JSON object")
	object.post("/", jsonType, `{"a":1,"a":2,"b":1e999}`).has(400, "[a] must be given only once; [b] must be a number")
	object.post("/", formType, "a=1").has(415)

	list := reads(echo[quantities])
	list.post("/", jsonType, `[1,2]`).is(200, `[1,2]`)
	list.post("/", jsonType, `[1,"2"]`).has(400, "[1] must be a whole number")
	list.post("/", jsonType, `[]`).has(422, "send at least one")

	raw, anything := reads(func(body json.RawMessage) string { return string(body) }), reads(func(body any) []any { return []any{body} })
	for _, body := range []string{`{"a":[1]}`, `12`, `"a"`, `true`, `null`} {
		raw.post("/", jsonType, body).is(200, body)
		anything.post("/", jsonType, body).is(200, "["+body+"]")
	}
	raw.post("/", jsonType, `{`).has(400, "not valid JSON")
	raw.post("/", jsonType, ``).has(400, "the body is empty")

	reads(echo[map[string][]*sku]).post("/", jsonType, `{"a":[{"code":"x"},{}]}`).has(422, "[a][1].code is required")
	reads(func(body resolver.Optional[[]int]) bool { return body.Present }).send("POST", "/", nil).is(200, "false")
}

type weekday uint8

func TestListOfSmallNumbersIsReadAsItIsWritten(t *testing.T) {
	s := serve(t, echo[struct {
		Days []weekday `json:"days"`
	}])
	const written = `{"days":"AQU="}`
	s.post("/", jsonType, `{"days":[1,5]}`).is(200, written)
	s.post("/", jsonType, written).is(200, written)
	s.post("/", jsonType, `{"days":"monday"}`).has(400, "days must be a string in base64")
	s.post("/", jsonType, `{"days":[1,300]}`).has(400, "days[1] must be a whole number from 0 to 255")
}
