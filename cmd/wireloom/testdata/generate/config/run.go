package app

import (
	"fmt"
	"net/http/httptest"
	"os"

	"example.com/cases/config/internal/shop"
	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/routeloader"
)

func route(name, placeholders string) autowire.Option {
	return kernel.Routes(routeloader.Route{Name: name, Path: "/" + name + placeholders, Controller: name + ":Show"})
}

func Run() (text string) {
	base := autowire.Options(discovery.Register(Catalog), kernel.Config(os.DirFS("config/config")), autowire.Environment("test"))
	app, err := kernel.New(base, autowire.Value(&shop.ByHand{}), route("Asked", "/{year}/{month}"), route("ByHand", "/{year}/{month}"))
	if err != nil {
		return err.Error()
	}
	for _, name := range []string{"routed", "aliased", "made", "directed", "Asked", "ByHand"} {
		w := httptest.NewRecorder()
		app.ServeHTTP(w, httptest.NewRequest("GET", "/"+name+"/1999/7", nil))
		text += fmt.Sprintln(name, w.Body)
	}
	_, err = kernel.New(base, autowire.Service(shop.NewForgotten, autowire.Call("Set")), route("Forgotten", "/{id}"),
		autowire.Value(&shop.Unlisted{}), route("Unlisted", "/{year}/{month}"))
	return text + fmt.Sprintln(err)
}
