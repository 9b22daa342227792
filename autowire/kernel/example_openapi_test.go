package kernel_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

func ExampleOpenAPI() {
	newDocument := func(api *kernel.OpenAPI) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			_, _ = w.Write(api.JSON)
		}
	}
	app, err := kernel.New(
		autowire.Service(newDocument, autowire.Name("document")),
		autowire.Value(func() []string { return []string{"go"} }, autowire.Name("tags")),
		kernel.Routes(
			routeloader.Route{Name: "document", Path: "/openapi.json", Methods: []string{"GET"}, Controller: "document"},
			routeloader.Route{Name: "tag_list", Path: "/tags", Methods: []string{"GET"}, Controller: "tags"},
		),
	)
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())

	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest("GET", "/openapi.json", nil))
	var document struct {
		Paths map[string]map[string]struct{ OperationID string }
	}
	if err := json.NewDecoder(w.Body).Decode(&document); err != nil {
		log.Fatal(err)
	}
	fmt.Println(document.Paths["/tags"]["get"].OperationID)
	// Output: tag_list
}
