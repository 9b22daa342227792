package profiler_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/profiler"
	"github.com/wireloom/wireloom/autowire/kernel"
)

func ExampleBundle() {
	app, err := kernel.New(
		autowire.Use(profiler.Bundle()),
		kernel.Config(os.DirFS("testdata/config")),
		autowire.Environment("dev"), // or APP_ENV=dev
	)
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())
	server := httptest.NewServer(app)
	defer server.Close()

	response, err := http.Get(server.URL + "/_profiler")
	if err != nil {
		log.Fatal(err)
	}
	defer response.Body.Close()
	fmt.Println(response.Status, response.Header.Get("Content-Type"))
	// Output: 200 OK text/html; charset=utf-8
}
