package resolver_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

// kept holds the addresses that the methods below were given.
var kept []*string

type (
	keepsInValidate struct {
		Email string `json:"email"`
	}
	keepsInText string
	keepsInJSON string
	checked     struct {
		Email string `json:"email" validate:"required"`
	}
	keepingValidator struct{ required }
)

func (k *keepsInValidate) Validate() error {
	kept = append(kept, &k.Email)
	return nil
}

func (k *keepsInText) UnmarshalText(text []byte) error {
	*k, kept = keepsInText(text), append(kept, (*string)(k))
	return nil
}

func (k *keepsInJSON) UnmarshalJSON(data []byte) error {
	*k, kept = keepsInJSON(data[1:len(data)-1]), append(kept, (*string)(k))
	return nil
}

func (keepingValidator) Validate(_ context.Context, input any, _ string) resolver.FieldErrors {
	kept = append(kept, &input.(*checked).Email)
	return nil
}

func TestNothingPooledReachesTheApplication(t *testing.T) {
	type nested struct {
		User struct {
			Email resolver.Optional[keepsInJSON] `json:"email"`
		} `json:"user"`
	}
	type query struct {
		Email keepsInText `query:"email"`
	}
	for _, action := range []any{
		func(keepsInValidate) {}, func(*keepsInValidate) {}, func(resolver.Optional[keepsInValidate]) {}, func(checked) {},
		func(keepsInText) {}, func(resolver.Optional[keepsInText]) {}, func(query) {}, func(nested) {},
	} {
		handler, err := setup{pattern: "/{email}", action: action, config: resolver.Config{Validator: keepingValidator{}}}.analyse()
		if err != nil {
			t.Fatal(err)
		}
		kept = nil
		users := []string{"ann", "bob", "cy"}
		for _, user := range users {
			r := httptest.NewRequest(http.MethodPost, "/?email="+user, strings.NewReader(fmt.Sprintf(`{"email":%q,"user":{"email":%[1]q}}`, user)))
			r.SetPathValue("email", user)
			handler.ServeHTTP(httptest.NewRecorder(), r)
		}
		if !slices.EqualFunc(kept, users, func(p *string, user string) bool { return *p == user }) {
			t.Errorf("%s: what was kept has changed", reflect.TypeOf(action))
		}
	}
}
