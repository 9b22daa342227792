// Package helper gathers small services into brokers, which call their methods
// by name, from Go or from a template.
//
// A helper is any service with the tag "helper":
//
//	//wireloom:tag helper
//	func NewPrices(currency string) *Prices
//
//	func (p *Prices) Money(cents int) string
//
// With autowire.Use(helper.Bundle()), a constructor that takes a *[Broker] gets
// the default one. broker.Call("Money", 250) builds the helper, if this is its
// first use, and calls it. The view bundle's templates can write {{Money 250}}.
package helper

import (
	"embed"
	"fmt"
	"strings"

	"github.com/wireloom/wireloom/autowire"
)

//go:embed services.toml
var files embed.FS

const (
	tagName       = "helper"
	defaultBroker = "default"
)

// Bundle returns the bundle "helper", for [autowire.Use].
func Bundle() autowire.Bundle {
	return autowire.Bundle{Name: "helper", Files: files, Options: []autowire.Option{
		autowire.Section("helper", settings{Templates: []string{defaultBroker}}, func(s settings) autowire.Option {
			// Late, so that the application's passes can add tags.
			return autowire.Pass(-1000, s.defineBrokers)
		}),
	}}
}

// A Lister is a helper that offers only some of its methods. Any other offers
// all that are exported, except Close, OnStart and OnStop.
type Lister interface {
	// HelperMethods returns the methods' names. So that the boot builds no
	// helper, it is called on a zero value.
	HelperMethods() []string
}

// settings is the section [helper].
type settings struct {
	// Templates are the brokers whose methods become template functions.
	Templates []string
	Brokers   map[string]brokerSettings
}

type brokerSettings struct {
	Sets []string
}

// checkName keeps a broker's id apart from those that the bundle's own
// constructors derive, which have a capital.
func checkName(kind, name string) error {
	if name == "" || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789_-") != "" {
		return fmt.Errorf("%q cannot be the name of a %s\nuse lower-case letters, digits, _ and -", name, kind)
	}
	return nil
}
