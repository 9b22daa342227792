package interop_test

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/pb33f/libopenapi"
	validator "github.com/pb33f/libopenapi-validator"

	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi"
	"github.com/wireloom/wireloom/autowire/kernel/internal/openapi/sample"
)

func describe(t *testing.T) ([]byte, http.Handler) {
	t.Helper()
	router, err := sample.Router()
	if err != nil {
		t.Fatal(err)
	}
	data, err := openapi.Document(openapi.Info{}, router)
	if err != nil {
		t.Fatal(err)
	}
	handler, err := router.Handler()
	if err != nil {
		t.Fatal(err)
	}
	return data, handler
}

func load(t *testing.T, data []byte) validator.Validator {
	t.Helper()
	document, err := libopenapi.NewDocument(data)
	if err != nil {
		t.Fatal(err)
	}
	v, errs := validator.NewValidator(document)
	if len(errs) > 0 {
		t.Fatal(errs)
	}
	return v
}

func TestDocumentIsOpenAPI(t *testing.T) {
	data, _ := describe(t)
	if ok, errs := load(t, data).ValidateDocument(); !ok {
		t.Errorf("the document is invalid: %v", errs)
	}
	broken := bytes.ReplaceAll(data, []byte(`"in": "query"`), []byte(`"in": "body"`))
	if ok, _ := load(t, broken).ValidateDocument(); ok {
		t.Error("the library accepts a broken document too")
	}
}

func request(method, target, body string) *http.Request {
	r := httptest.NewRequest(method, target, strings.NewReader(body))
	if body != "" {
		r.Header.Set("Content-Type", "application/json")
	}
	return r
}

func TestRealResponsesFitTheDocument(t *testing.T) {
	data, handler := describe(t)
	v := load(t, data)
	for _, c := range []struct {
		method, target, body string
		status               int
	}{
		{"GET", "/list?q=ab", "", 200},
		{"GET", "/list/2?q=ab&size=x", "", 400},
		{"GET", "/list?q=ab&ids=1,2&filter[kind]=cat&age[from]=1", "", 200},
		{"PATCH", "/pets", `{"name":null}`, 204},
		{"POST", "/pets", `{"name":"Rex","walks":[1,5]}`, 201},
		{"GET", "/pets/1", "", 200},
		{"GET", "/points", "", 200},
		{"POST", "/pets", `{"name":"Rex","note":null,"parent":{"name":"Max"}}`, 201},
		{"DELETE", "/pets/1", "", 204},
		{"DELETE", "/pets/70000", "", 404},
	} {
		w := httptest.NewRecorder()
		handler.ServeHTTP(w, request(c.method, c.target, c.body))
		response := w.Result()
		if ok, errs := v.ValidateHttpResponse(request(c.method, c.target, c.body), response); !ok || w.Code != c.status {
			t.Errorf("%s %s: %d %s: %v", c.method, c.target, w.Code, w.Body, errs)
		}
		response.Body.Close()
	}
}

func TestTagsBecomeConstraints(t *testing.T) {
	data, _ := describe(t)
	v := load(t, data)
	for body, want := range map[string]bool{
		`{"name":"Rex","kind":"guinea pig","tags":["a"],"note":null}`: true,
		`{"name":"Rex","kind":null,"parent":{"name":"Max"}}`:          true,
		`{"name":"Rex","walks":[1,5]}`:                                true,
		`{"name":"Rex","walks":"AQU="}`:                               true,
		`{"name":"Rex","walks":[256]}`:                                false,
		`{}`:                                                          false,
		`{"name":""}`:                                                 false,
		`{"name":"Rex","kind":"fish"}`:                                false,
		`{"name":"Rex","age":50}`:                                     false,
		`{"name":"Rex","tags":["a","a"]}`:                             false,
		`{"name":"Rex","tags":["1"]}`:                                 false,
		`{"name":"Rex","scores":{"run":0.1}}`:                         false,
		`{"name":"Rex","parent":{}}`:                                  false,
	} {
		if got, errs := v.ValidateHttpRequest(request("POST", "/pets", body)); got != want {
			t.Errorf("%s: valid is %t, want %t: %v", body, got, want, errs)
		}
	}
}

func TestQueriesAreReadAsTheyAreDescribed(t *testing.T) {
	data, handler := describe(t)
	v := load(t, data)
	for query, want := range map[string]bool{
		"ids=1,2&filter[kind]=cat&age[from]=1&age[to]=2": true,
		"ids=1,x":     false,
		"age[from]=x": false,
	} {
		w := httptest.NewRecorder()
		handler.ServeHTTP(w, request("GET", "/list?q=ab&"+query, ""))
		if got, errs := v.ValidateHttpRequest(request("GET", "/list?q=ab&"+query, "")); got != want || (w.Code == 200) != want {
			t.Errorf("%s: answered with %d, and valid is %t: %v", query, w.Code, got, errs)
		}
	}
}
