package validation_test

import (
	"encoding/json"
	"math/big"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire/kernel/internal/validation"
	"github.com/wireloom/wireloom/resolver"
)

func validatedAction[T any]() (*resolver.Action, error) {
	services := resolver.Instances(map[string]any{"save": func(T) {}})
	return resolver.New(resolver.Config{Services: services, Validator: validation.New()}).Action(resolver.Route{Name: "save", Controller: "save"})
}

// faultsOf posts a body, and returns the status and each fault as "in field message".
func faultsOf[T any](t *testing.T, target, contentType, body string) (int, []string) {
	t.Helper()
	action, err := validatedAction[T]()
	if err != nil {
		t.Fatal(err)
	}
	r, w := httptest.NewRequest(http.MethodPost, target, strings.NewReader(body)), httptest.NewRecorder()
	r.Header.Set("Content-Type", contentType)
	action.ServeHTTP(w, r)
	var p resolver.Problem
	if w.Code != http.StatusNoContent {
		if err := json.Unmarshal(w.Body.Bytes(), &p); err != nil {
			t.Fatal(err)
		}
	}
	var faults []string
	for _, f := range p.Fields {
		faults = append(faults, f.In+" "+f.Field+" "+f.Message)
	}
	return w.Code, faults
}

func expectFaults[T any](t *testing.T, target, contentType, body string, status int, want ...string) {
	t.Helper()
	if code, got := faultsOf[T](t, target, contentType, body); code != status || !slices.Equal(got, want) {
		t.Errorf("%s %s: got %d\n%s\nwant %d\n%s", target, body, code, strings.Join(got, "\n"), status, strings.Join(want, "\n"))
	}
}

func TestValidatorNamesFieldsAsTheClientDoes(t *testing.T) {
	type Paging struct {
		Page int `query:"p" validate:"min=1"`
	}
	type line struct {
		SKU string `json:"sku" validate:"required"`
	}
	type order struct {
		Paging
		Token string `header:"X-Token" validate:"required"`
		User  struct {
			Emails []string `json:"emails" validate:"dive,email"`
		} `json:"user"`
		Lines  []*line                 `json:"lines" validate:"dive"`
		ByName map[string]line         `json:"by_name" validate:"dive"`
		Gift   resolver.Optional[line] `json:"gift"`
	}
	expectFaults[order](t, "/", "application/json", `{"user":{"emails":["a@b.c","x"]},"lines":[{}],"by_name":{"a.b[c]":{}},"gift":{}}`, 422,
		"query p must be at least 1", "header X-Token is required", "body user.emails[1] must be an email address",
		"body lines[0].sku is required", "body by_name[a.b[c]].sku is required", "body gift.sku is required")
	expectFaults[[]line](t, "/", "application/json", `[{"sku":"a"},{}]`, 422, "body [1].sku is required")

	type password struct {
		New   string                `json:"new" form:"new_password"`
		Again string                `json:"again" form:"repeated" validate:"eqfield=New"`
		Photo *multipart.FileHeader `form:"photo" validate:"required"`
	}
	expectFaults[password](t, "/", "application/json", `{"new":"a"}`, 422, "body again must be the same as new", "body photo is required")
	expectFaults[password](t, "/", "application/x-www-form-urlencoded", `new_password=a`, 422,
		"body repeated must be the same as new_password", "body photo is required")
}

func TestValidatorMessages(t *testing.T) {
	type input struct {
		Short   string    `json:"short" validate:"min=3"`
		Long    string    `json:"long" validate:"max=1"`
		Items   []int     `json:"items" validate:"min=1"`
		Size    string    `json:"size" validate:"oneof=s m 'extra large'"`
		Either  string    `json:"either" validate:"email|len=4"`
		Missing *int      `json:"missing" validate:"gt=0"`
		From    time.Time `json:"from" validate:"gt"`
		To      time.Time `json:"to" validate:"gtfield=From"`
		Prefix  string    `json:"prefix" validate:"startswith=100%"`
		Rare    string    `json:"rare" validate:"isbn"`
		Unasked string    `json:"unasked" validate:"excluded_with=Long"`
		Because string    `json:"because" validate:"required_if=Long 'a b'"`
	}
	expectFaults[input](t, "/", "application/json", `{"long":"a b","unasked":"secret"}`, 422,
		"body short must be at least 3 characters long", "body long must be at most 1 character long",
		"body items must have at least 1 item", "body size must be one of s, m, extra large",
		"body either must be an email address or be exactly 4 characters long", "body missing is required",
		"body from must be after now", "body to must be after from", `body prefix must start with "100%"`,
		`body rare must satisfy the rule "isbn"`, "body unasked must be left out", "body because is required")
}

func TestValidatorTreatsOptionalAsPointer(t *testing.T) {
	type patch struct {
		Email resolver.Optional[string]  `json:"email" validate:"omitempty,email"`
		Bio   resolver.Optional[*string] `json:"bio" validate:"omitempty,max=3"`
	}
	expectFaults[patch](t, "/", "application/json", `{}`, 204)
	expectFaults[patch](t, "/", "application/json", `{"email":"a@b.c","bio":null}`, 204)
	expectFaults[patch](t, "/", "application/json", `{"email":"","bio":"long"}`, 422,
		"body email must be an email address", "body bio must be at most 3 characters long")
}

func TestValidatorReportsRules(t *testing.T) {
	input := &struct {
		Title resolver.Optional[string] `json:"title" validate:"omitempty,notblank"`
		Name  string                    `json:"name" validate:"min=3"`
	}{Title: resolver.Optional[string]{Value: " ", Present: true}}
	want := resolver.FieldErrors{
		{Field: "title", In: "body", Message: "must not be blank", Rule: "notblank"},
		{Field: "name", In: "body", Message: "must be at least 3 characters long", Rule: "min=3"},
	}
	if got := validation.New().Validate(t.Context(), input, "json"); !slices.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestValidatorLeavesUnreadableFieldsAlone(t *testing.T) {
	type search struct {
		Page int    `query:"page" validate:"required"`
		Text string `query:"q" validate:"required"`
	}
	expectFaults[search](t, "/", "", "", 422, "query page is required", "query q is required")
	expectFaults[search](t, "/?page=x", "", "", 400, "query page must be a whole number", "query q is required")

	type update struct {
		User struct {
			Email resolver.Optional[string] `json:"email"`
		} `json:"user" validate:"required"`
	}
	expectFaults[update](t, "/", "application/json", `{"user":{"email":null}}`, 400, "body user.email must not be null")
}

func TestValidatorChecksTagsAtBoot(t *testing.T) {
	type item struct {
		Name string `validate:"required"`
	}
	type tree struct {
		Name     string  `validate:"required"`
		Children []*tree `validate:"dive"`
	}
	for _, c := range []struct {
		value     any
		tag, want string // want is "" for a sound tag
	}{
		{"", "requird", "has the unknown rule \"requird\"\n    did you mean \"required\"?"},
		{"", "omitempty,email|nonsense", `has the unknown rule "nonsense"`},
		{"", "required, email", `has the unknown rule " email"`},
		{"", "required,", "is malformed"},
		{new(0), "omitempty,min=few", `has the rule "min=few", which does not fit a int`},
		{resolver.Optional[bool]{}, "required,max=1", `has the rule "max=1", which does not fit a bool`},
		{[]int{}, "required,dive,min=x", `has the rule "min=x"`},
		{"", "dive", "dives into a string"},
		{[]string{}, "dive,keys,min=1,endkeys", "which is no map"},
		{"", "eqfield=other", `names the field "other"`},
		{"", "required_if=Other a Missing b", `names the field "Missing"`},
		{"", "required_without=Other Missing", `names the field "Missing"`},
		{[]item{}, "", `would never be reached through the field F` + "\n" + `    tag it validate:"dive"`},
		{map[string][]*item{}, "min=1,dive", `tag it validate:"min=1,dive,dive"`},
		{resolver.Optional[[]item]{}, "omitempty", "would never be reached"},
		{new(big.Int), "omitempty,gt=0", `has the rule "gt=0", which does not fit a big.Int`},
		{[]netip.Addr{}, "dive,max=5", `does not fit a netip.Addr`},
		{item{}, "oneof=a b", `does not fit a validation_test.item`},
		{[][]int{}, "unique", `does not fit a [][]int`},
		{[]*item{}, "unique=Label,dive", `Bad field name Label`},
		{new(big.Int), "required", ""},
		{[]any{}, "unique", ""},
		{[]item{}, "-", ""},
		{[]item{}, "required,unique=Name,dive", ""},
		{tree{}, "required", ""},
		{map[string]int{}, "dive,keys,alpha,endkeys,gt=0", ""},
		{time.Second, "min=1s", ""},
		{time.Time{}, "required,gt", ""},
		{"", "omitnil,required_if=Other 'a b',nefield=Other,oneof=a b,iscolor", ""},
	} {
		err := validation.New().Check(reflect.StructOf([]reflect.StructField{
			{Name: "F", Type: reflect.TypeOf(c.value), Tag: reflect.StructTag(`validate:"` + c.tag + `"`)},
			{Name: "Other", Type: reflect.TypeFor[string]()},
		}))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%T with %q: got %v, want %q", c.value, c.tag, err, c.want)
		}
	}
}

func TestValidatorProblemsNameTheRoute(t *testing.T) {
	type address struct {
		City string `json:"city" validate:"requird"`
	}
	type signup struct {
		Address *address `json:"address"`
	}
	_, err := validatedAction[signup]()
	want := `route "save": save reads argument 1 (validation_test.signup), but the tag validate:"requird" of the field address.City has the unknown rule "requird"`
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v\nwant %s", err, want)
	}
}
