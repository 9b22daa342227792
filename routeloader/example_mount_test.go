package routeloader_test

import (
	"fmt"
	"log"
	"net/http"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

func ExampleRoute_mount() {
	admin := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, "admin sees ", r.URL.Path) })
	router, err := routeloader.New(
		[]routeloader.Route{{Name: "admin", Path: "/admin", Mount: "admin.Router"}},
		routeloader.Config{Services: resolver.Instances(map[string]any{"admin.Router": admin})},
	)
	if err != nil {
		log.Fatal(err)
	}
	site, err := router.Handler()
	if err != nil {
		log.Fatal(err)
	}
	show(site, "GET", "/admin/users")
	show(site, "GET", "/admin")
	// Output:
	// 200 admin sees /users
	// 200 admin sees /
}

func ExampleConfig_fallback() {
	moved := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "new") })
	old := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "old") })
	router, err := routeloader.New(
		[]routeloader.Route{{Name: "post_list", Path: "/posts", Methods: []string{"GET"}, Handler: moved}},
		routeloader.Config{Fallback: old},
	)
	if err != nil {
		log.Fatal(err)
	}
	site, err := router.Handler()
	if err != nil {
		log.Fatal(err)
	}
	show(site, "GET", "/posts")
	show(site, "POST", "/posts") // without a fallback, 405
	// Output:
	// 200 new
	// 200 old
}
