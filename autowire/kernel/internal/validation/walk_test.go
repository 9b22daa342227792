package validation_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-playground/validator/v10"

	"github.com/wireloom/wireloom/autowire/kernel/internal/validation"
	"github.com/wireloom/wireloom/resolver"
)

type (
	even int
	leaf struct {
		N int    `validate:"gte=1"`
		S string `validate:"required_if=N 2"`
	}
	hidden struct {
		A int `validate:"ltefield=B"`
		B int
	}
	// varied has a field for each way that the library treats a value.
	varied struct {
		hidden   `validate:"required"`
		Plain    leaf
		Required leaf  `validate:"required"`
		Empty    leaf  `validate:"omitempty"`
		Zero     *leaf `validate:"omitzero"`
		Nil      *leaf `validate:"omitnil"`
		Only     leaf  `validate:"required,structonly"`
		With     *leaf `validate:"required_with=Flag"`
		Skipped  leaf  `validate:"-"`
		Flag     bool
		Pointer  *int                       `validate:"required"`
		Optional resolver.Optional[leaf]    `validate:"omitempty"`
		Number   resolver.Optional[*int]    `validate:"omitempty,min=1"`
		Text     string                     `validate:"required,max=1"`
		Word     *string                    `validate:"omitempty,min=2"`
		Count    int                        `validate:"gte=1,lte=1"`
		Items    []int                      `validate:"required,min=1,max=1"`
		Table    map[int]int                `validate:"omitempty,min=2"`
		Time     time.Time                  `validate:"required"`
		Any      any                        `validate:"required"`
		Maybe    any                        `validate:"required_with=Flag"`
		Even     even                       `validate:"validateFn"`
		Other    int                        `validate:"unique=Least"`
		Least    int                        `validate:"eq=0|gt=1"`
		Numbers  []int                      `validate:"max=1,dive,gtefield=Least"`
		Array    [2]int                     `validate:"omitempty,dive,required"`
		Leaves   []leaf                     `validate:"omitempty,unique=N,dive,required"`
		Pointers []*leaf                    `validate:"dive"`
		List     *[]string                  `validate:"dive,len=1"`
		Grid     [][]string                 `validate:"dive,min=1,dive,omitempty,len=1"`
		Keys     map[string]leaf            `validate:"dive,keys,len=1,endkeys"`
		Entries  map[int][]string           `validate:"dive,keys,gt=0,endkeys,required,dive,required"`
		Anything map[string]any             `validate:"dive,required"`
		Patch    []resolver.Optional[*leaf] `validate:"dive,required"`
	}
)

func (e *even) Validate() bool { return *e%2 == 0 }

// fill gives v a small value, which is often zero.
func fill(random *rand.Rand, v reflect.Value) {
	n := random.IntN(3)
	switch kind := v.Kind(); {
	case n == 0:
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(1, 0)))
	case kind == reflect.Bool:
		v.SetBool(true)
	case kind == reflect.Int:
		v.SetInt(int64(n))
	case kind == reflect.String:
		v.SetString(strings.Repeat("é", n))
	case kind == reflect.Interface:
		v.Set(reflect.ValueOf([]any{false, "a", leaf{}, &leaf{N: 2}}[random.IntN(4)]))
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(random, v.Elem())
	case kind == reflect.Struct:
		for _, f := range v.Fields() {
			fill(random, f)
		}
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for range random.IntN(3) {
			key, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
			fill(random, key)
			fill(random, item)
			v.SetMapIndex(key, item)
		}
	default:
		if kind == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), random.IntN(3), 2))
		}
		for i := range v.Len() {
			fill(random, v.Index(i))
		}
	}
}

func TestWalkFindsWhatTheLibraryDoes(t *testing.T) {
	library, ours := validator.New(validator.WithRequiredStructEnabled()), validation.New()
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		var input varied
		fill(random, reflect.ValueOf(&input).Elem())
		var got, want []string
		failures, _ := errors.AsType[validator.ValidationErrors](library.Struct(&input))
		for _, f := range failures {
			name := strings.TrimPrefix(strings.TrimPrefix(strings.TrimPrefix(f.Namespace(), "varied."), "hidden"), ".")
			want = append(want, name+" "+strings.Split(f.Tag(), "=")[0])
		}
		for _, f := range ours.Validate(t.Context(), &input, "json") {
			got = append(got, f.Field+" "+strings.Split(f.Rule, "=")[0])
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Fatalf("%+v\n got %q\nwant %q", input, got, want)
		}
	}
}

func TestNoInputMakesARulePanic(t *testing.T) {
	type input struct {
		Meta   map[string]any `json:"meta" validate:"dive,max=100"`
		Either any            `json:"either" validate:"omitempty,max=3|boolean,ne=false"`
		List   any            `json:"list" validate:"omitempty,dive,oneof=a b"`
		Object any            `json:"object" validate:"omitempty,dive,keys,alpha,endkeys"`
		Set    []any          `json:"set" validate:"unique"`
	}
	expectFaults[input](t, "/", jsonType, `{"meta":{"a":"text","b":5},"either":true,"list":["a"],"object":{"a":1},"set":[1,"1"]}`, 204)
	expectFaults[input](t, "/", jsonType, `{"meta":{"b":101,"a":true},"either":false,"list":[1.5],"object":[1],"set":[{}]}`, 422,
		`body meta[a] must be of a type that satisfies the rule "max=100"`, "body meta[b] must be at most 100", "body either must not be false",
		`body list[0] must be of a type that satisfies the rule "oneof=a b"`, "body object must be an object",
		`body set must be of a type that satisfies the rule "unique"`)
	expectFaults[input](t, "/", jsonType, `{"list":1}`, 422, "body list must be a list or an object")

	type conditional struct {
		Gift bool      `json:"gift"`
		Note *string   `json:"note" validate:"required_if=Gift true,min=3"`
		Tags *[]string `json:"tags" validate:"required_if=Gift true,dive,alpha"`
	}
	expectFaults[conditional](t, "/", jsonType, `{}`, 422, "body note is required")
	expectFaults[conditional](t, "/", jsonType, `{"note":"abc"}`, 204)
}

type trimmed string

func (s *trimmed) Validate() error {
	*s = trimmed(strings.TrimSpace(string(*s)))
	return nil
}

func TestValidateFnMayChangeItsValue(t *testing.T) {
	input := &struct {
		Name trimmed `validate:"validateFn"`
	}{" a "}
	if faults := validation.New().Validate(t.Context(), input, "json"); len(faults) > 0 || input.Name != "a" {
		t.Errorf("got %q, %v", input.Name, faults)
	}
}

const jsonType = "application/json"

// cost returns the bytes that one request allocates, and its answer.
func cost(action http.Handler, body string) (allocated uint64, w *httptest.ResponseRecorder) {
	for range 2 { // the first fills caches
		r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body))
		w = httptest.NewRecorder()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		action.ServeHTTP(w, r)
		runtime.ReadMemStats(&after)
		allocated = after.TotalAlloc - before.TotalAlloc
	}
	return allocated, w
}

type person struct {
	Name   string `json:"name" validate:"required"`
	Street string `json:"street"`
	City   string `json:"city"`
	More   [5]string
}

// crowd is valid only if it has been read to its end, and only once.
type crowd struct {
	People []person   `json:"people" validate:"min=5000,dive"`
	Groups [][]person `json:"groups" validate:"dive,len=200,dive"`
	Loose  []person   `json:"loose" validate:"-"`
	Last   appended   `json:"last" validate:"len=1"`
}

type appended []byte

func (a *appended) UnmarshalJSON(data []byte) error {
	*a = append(*a, data...)
	return nil
}

func (c crowd) Validate() error {
	if len(c.Loose) != 5000 {
		return resolver.Errorf(http.StatusConflict, "%d are loose", len(c.Loose))
	}
	return nil
}

func TestLongListsOfSparseItemsAreReadWhole(t *testing.T) {
	list := func(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }
	const named = `{"name":"a"}`
	body := fmt.Sprintf(`{"loose":%s,"groups":%s,"people":%s,"last":1}`, list("{}", 5000), list(list(named, 200), 150), list(named, 5000))
	expectFaults[crowd](t, "/", jsonType, body, 204)
	expectFaults[crowd](t, "/", jsonType, strings.Replace(body, named+`],"last"`, `{}],"last"`, 1), 422, "body people[4999].name is required")
	expectFaults[[]person](t, "/", jsonType, list(named, 5000), 204)
	if status, faults := faultsOf[[]person](t, "/", jsonType, list("{}", 340_000)); status != 422 || len(faults) != 100 {
		t.Errorf("got %d with %d faults", status, len(faults))
	}
}

func TestValidationIsLinearAndStops(t *testing.T) {
	type item struct {
		SKU string `json:"s" validate:"required"`
		Qty int    `json:"q" validate:"omitempty,min=1"`
	}
	type order struct {
		People []person          `json:"people" validate:"dive"`
		Items  []item            `json:"items" validate:"dive"`
		Groups map[string][]item `json:"groups" validate:"dive,dive"`
		Tags   []string          `json:"tags" validate:"dive,required"`
		Meta   []any             `json:"meta" validate:"dive,max=1"`
		Parts  map[string]*order `json:"parts" validate:"dive"`
	}
	action, err := validatedAction[order]()
	if err != nil {
		t.Fatal(err)
	}
	list := func(item string, size int) string {
		return "[" + strings.Repeat(item+",", size/(len(item)+1)) + item + "]"
	}
	for name, c := range map[string]struct {
		valid, invalid string
		around         func(list string, size int) string
	}{
		"structs":       {`{"s":"a"}`, `{"s":""}`, func(list string, _ int) string { return `{"items":` + list + `}` }},
		"empty structs": {`{"name":"Ann","street":"Main Street","city":"Bern"}`, `{}`, func(list string, _ int) string { return `{"people":` + list + `}` }},
		"strings":       {`"a"`, `""`, func(list string, _ int) string { return `{"tags":` + list + `}` }},
		"any":           {`"a"`, `true`, func(list string, _ int) string { return `{"meta":` + list + `}` }},
		"a long key": {`{"s":"a"}`, `{"s":""}`, func(list string, size int) string {
			return fmt.Sprintf(`{"groups":{%q:%s}}`, strings.Repeat("k", size), list)
		}},
		"deep keys": {`{"s":"a"}`, `{"s":""}`, func(list string, size int) string {
			return strings.Repeat(fmt.Sprintf(`{"parts":{%q:`, strings.Repeat("k", size/40)), 40) + `{"items":` + list + `}` + strings.Repeat("}}", 40)
		}},
	} {
		var costs [2][2]uint64
		for i, size := range []int{40_000, 400_000} {
			valid, accepted := cost(action, c.around(list(c.valid, size), size))
			invalid, refused := cost(action, c.around(list(c.invalid, size), size))
			if accepted.Code != 204 || refused.Code != 422 || strings.Count(refused.Body.String(), `"field"`) != 100 || refused.Body.Len() > 64<<10 {
				t.Errorf("%s: got %d, and %d with %d bytes", name, accepted.Code, refused.Code, refused.Body.Len())
			}
			if costs[i] = [2]uint64{valid, invalid}; invalid > 3*valid {
				t.Errorf("%s: %d bytes if valid, and %d if not", name, valid, invalid)
			}
		}
		if costs[1][0] > 15*costs[0][0] || costs[1][1] > 15*costs[0][1] {
			t.Errorf("%s: ten times the size costs %v after %v", name, costs[1], costs[0])
		}
	}
}
