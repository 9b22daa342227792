package app

import (
	"fmt"

	"example.com/cases/wire/internal/shop"
	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/discovery"
)

func Run() (text string) {
	c, err := autowire.New(discovery.Register(Catalog), autowire.Environment("test"), autowire.Param("page_size", 5))
	if err != nil {
		return err.Error()
	}
	for _, id := range []string{"shop.Store", "shop.Clock", "handlers", "shop.Limits", "shop.Writer", "shop.Tracer"} {
		service, err := autowire.GetByID[any](c, id)
		text += fmt.Sprintf("%s: %T %v\n", id, service, err)
	}
	handlers, _ := autowire.Get[*shop.Handlers](c)
	_, broken := autowire.Get[*shop.Broken](c)
	return text + fmt.Sprintln(handlers.SMTP, handlers.Limits, handlers.Title, handlers.Skipped == nil) + broken.Error() + "\n"
}
