package session_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"testing/fstest"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/session"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

// browse prints the pages that one visitor gets.
func browse(application autowire.Option, paths ...string) {
	app, err := kernel.New(application, autowire.Environment("test"))
	if err != nil {
		log.Fatal(err)
	}
	defer app.Close(context.Background())
	server := httptest.NewServer(app)
	defer server.Close()
	client := server.Client()
	client.Jar, _ = cookiejar.New(nil)
	for _, path := range paths {
		response, err := client.Get(server.URL + path)
		if err != nil {
			log.Fatal(err)
		}
		page, _ := io.ReadAll(response.Body)
		response.Body.Close()
		fmt.Println(string(page))
	}
}

type Cart struct{}

func (Cart) Add(s *sessions.Session, item string) http.Handler {
	s.Values["item"] = item
	s.AddFlash("Added to your cart.", "success")
	return resolver.RedirectToRoute("cart", nil)
}

func (Cart) Show(s *sessions.Session) http.Handler { return view.Render("cart.html", s.Values["item"]) }

func ExampleBundle() {
	browse(autowire.Options(
		autowire.Use(session.Bundle(), view.Bundle()),
		autowire.Value(Cart{}),
		view.Files(fstest.MapFS{"templates/cart.html": {Data: []byte(`{{range flashes "success"}}<p>{{.}}</p>{{end}}{{.}}`)}}),
		kernel.Routes(
			routeloader.Route{Name: "add", Path: "/add/{item}", Controller: "Cart:Add"},
			routeloader.Route{Name: "cart", Path: "/cart", Controller: "Cart:Show"},
		),
	), "/add/tea", "/cart")
	// Output:
	// <p>Added to your cart.</p>tea
	// tea
}

func ExampleFrom() {
	counter := resolver.HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		s, err := session.From(r.Context())
		if err != nil {
			return err
		}
		visits, _ := s.Values["visits"].(int)
		s.Values["visits"] = visits + 1
		_, err = fmt.Fprint(w, "visit ", visits+1)
		return err
	})
	browse(autowire.Options(autowire.Use(session.Bundle()), kernel.Routes(routeloader.Route{Name: "home", Path: "/", Handler: counter})), "/", "/")
	// Output:
	// visit 1
	// visit 2
}
