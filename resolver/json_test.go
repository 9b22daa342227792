package resolver_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"reflect"
	"testing"
)

// FuzzJSON holds the decoder to encoding/json: it never fails with a server
// error, and what both accept they read alike.
func FuzzJSON(f *testing.F) {
	for _, seed := range []string{
		`{"int":-1,"bool":true,"big":"7","day":"2026-12-20T10:00:00Z","addr":"::1","bytes":"AQ==","pair":[1e3,-0.5]}`,
		`{"by_id":{"1":null,"2":{"list":[]}},"list":[{"any":{"a":[1,"\"]"]}},null],"raw": [ 1 ] ,"\u0069nt":3,"x":{}}`,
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
		case json.Unmarshal(body, &want) == nil && !reflect.DeepEqual(got, want):
			t.Fatalf("got  %+v\nwant %+v", got, want)
		}
	})
}
