package admin

import "github.com/wireloom/wireloom/discovery"

type Admin struct{}

// New uses a catalog of this package's own, which is not generated yet.
func New(title string) *Admin {
	_ = discovery.Register(Catalog)
	return &Admin{}
}
