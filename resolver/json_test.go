package resolver_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// FuzzJSON holds the decoder to encoding/json: it never fails with a server
// error, and what both accept they read alike.
func FuzzJSON(f *testing.F) {
	for _, seed := range []string{
		`{"int":-1,"bool":true,"big":"7","day":"2026-12-20T10:00:00Z","addr":"::1","bytes":"AQ==","pair":[1e3,-0.5]}`,
		`{"by_id":{"1":null,"2":{"list":[]}},"list":[{"any":{"a":[1,"\"]"]}},null],"raw": [ 1 ] ,"\u0069nt":3,"x":{}}`,
		`{"any":[{"a":{"":[[],{}]}},-0,1e-7,true,null,"\ud800\u00e9"],"list":[` + strings.Repeat(`{"any":[0]},`, 70) + `{}]}`,
		`{"any":1e999}`, `{"any":{"a":1,"\u0061":2}}`, `{"bytes":[1,2]}`, `{"int":1}x`, `{"int":01}`, "{\"any\":\"\xff\"}", `[]`, ``,
		`{"INT":1,"raw":null,"list":null,"any":null}`,
	} {
		f.Add([]byte(seed))
	}
	var got everything
	action, err := setup{action: func(in everything) { got = in }}.analyse()
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		w := httptest.NewRecorder()
		action.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/", bytes.NewReader(body)))
		var want everything
		switch {
		case w.Code == http.StatusBadRequest:
		case w.Code != http.StatusNoContent:
			t.Fatalf("status %d", w.Code)
		case !json.Valid(bytes.TrimPrefix(body, []byte("\ufeff"))):
			t.Fatal("accepted what is no JSON")
		case json.Unmarshal(body, &want) == nil && !reflect.DeepEqual(got, want):
			t.Fatalf("got  %+v\nwant %+v", got, want)
		}
	})
}

// FuzzAnyJSON leaves the decoder no excuse but its own rules: it reads all else
// that encoding/json does, and reads it alike.
func FuzzAnyJSON(f *testing.F) {
	for _, seed := range []string{
		`0`, ` "a\\\"" `, `null`, `[-1.5e3,true,{"":[]}]`, `{"a":{"a":"\u0000"}}`, `{"a":1,"a":1}`, `[1,]`, `1e999`,
		"[" + strings.Repeat("[1,2],", 100) + "[" + strings.Repeat("0,", 100) + "0]]", strings.Repeat("[", 102) + strings.Repeat("]", 102),
	} {
		f.Add([]byte(seed))
	}
	var got any
	action, err := setup{action: func(body any) { got = body }, route: fromBody()}.analyse()
	if err != nil {
		f.Fatal(err)
	}
	ownRules := regexp.MustCompile("given only once|nested too deeply|not valid UTF-8")
	f.Fuzz(func(t *testing.T, body []byte) {
		w := httptest.NewRecorder()
		action.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/", bytes.NewReader(body)))
		var want any
		err := json.Unmarshal(bytes.TrimPrefix(body, []byte("\ufeff")), &want)
		refusedRightly := w.Code == http.StatusBadRequest && (err != nil || ownRules.Match(w.Body.Bytes()))
		if !refusedRightly && (err != nil || w.Code != http.StatusNoContent || !reflect.DeepEqual(got, want)) {
			t.Fatalf("got %d %s %#v\nwant %#v, %v", w.Code, w.Body, got, want, err)
		}
	})
}
