package pages

import (
	"embed"
	"io/fs"

	"example.com/words"
)

//go:embed texts
var texts embed.FS

type Controller struct{}

func ProvideController() *Controller { return &Controller{} }

func (*Controller) Index() (string, error) {
	page := words.Greeting + ":"
	err := fs.WalkDir(texts, ".", func(name string, _ fs.DirEntry, err error) error {
		if text, err := texts.ReadFile(name); err == nil {
			page += " " + string(text)
		}
		return err
	})
	return page, err
}
