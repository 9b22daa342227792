package apidocs_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/apidocs"
	"github.com/wireloom/wireloom/autowire/kernel"
)

func ExampleBundle() {
	config := fstest.MapFS{"routes.toml": {Data: []byte(`
[apidocs]
resource = "@apidocs/routes.toml"
prefix = "/api"
`)}}
	app, err := kernel.New(autowire.Use(apidocs.Bundle()), kernel.Config(config))
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())

	for _, path := range []string{"/api/docs", "/api/openapi.json"} {
		w := httptest.NewRecorder()
		app.ServeHTTP(w, httptest.NewRequest("GET", path, nil))
		fmt.Println(w.Code, w.Header().Get("Content-Type"))
	}
	// Output:
	// 200 text/html; charset=utf-8
	// 200 application/json
}
