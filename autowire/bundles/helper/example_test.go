package helper_test

import (
	"context"
	"fmt"
	"html/template"
	"log"
	"os"
	"strings"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/helper"
)

type Prices struct{}

//wireloom:tag helper
func NewPrices() *Prices { return &Prices{} }

func (*Prices) Money(cents int) string { return fmt.Sprintf("$%d.%02d", cents/100, cents%100) }

type Text struct{}

func NewText() *Text { return &Text{} }

func (*Text) HelperMethods() []string { return []string{"Shout"} }

func (*Text) Shout(s string) string   { return strings.ToUpper(s) }
func (*Text) Whisper(s string) string { return strings.ToLower(s) }

func config(services string) autowire.Option {
	return autowire.File(fstest.MapFS{"services.toml": {Data: []byte(services)}}, "services.toml")
}

// defaultBroker stands for a constructor's parameter of the type *helper.Broker.
func defaultBroker(constructor any) (broker *helper.Broker, done func()) {
	c, err := autowire.New(autowire.Use(helper.Bundle()), autowire.Service(constructor, autowire.Tag("helper", nil)))
	if err != nil {
		log.Fatal(err)
	}
	if broker, err = autowire.Get[*helper.Broker](c); err != nil {
		log.Fatal(err)
	}
	return broker, func() { _ = c.Close(context.Background()) }
}

type Mailer struct{ helpers *helper.Broker }

func NewMailer(helpers *helper.Broker) *Mailer { return &Mailer{helpers} }

func ExampleBundle() {
	const services = `
[services.Prices]
tags = ["helper", { name = "helper", broker = "mail" }]

[services.Text]
tags = [{ name = "helper", set = "wording" }]

[helper.brokers.mail]
sets = ["wording"]

[services.Mailer]
arguments = ["@helper.mail"]
`
	c, err := autowire.New(autowire.Use(helper.Bundle()), autowire.Provide(NewPrices, NewText, NewMailer), config(services))
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	mailer, err := autowire.Get[*Mailer](c)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mailer.helpers.Call("Money", 250))
	fmt.Println(mailer.helpers.Call("Shout", "paid"))
	// Output:
	// $2.50 <nil>
	// PAID <nil>
}

func ExampleBroker_Call() {
	broker, done := defaultBroker(NewPrices)
	defer done()

	fmt.Println(broker.Call("Money", 250))
	fmt.Println(broker.Call("Money", "250"))
	// Output:
	// $2.50 <nil>
	// <nil> helper_test.Prices.Money: argument 1 must be of type int, but is of type string
}

func ExampleBroker_FuncMap() {
	broker, done := defaultBroker(NewText)
	defer done()

	page := template.Must(template.New("page").Funcs(broker.FuncMap()).Parse(`<p>{{Shout .}}</p>`))
	if err := page.Execute(os.Stdout, "<b>sale</b>"); err != nil {
		log.Fatal(err)
	}
	// Output: <p>&lt;B&gt;SALE&lt;/B&gt;</p>
}

func ExampleLister() {
	broker, done := defaultBroker(NewText)
	defer done()

	_, err := broker.Call("Whisper", "SALE")
	fmt.Println(err)
	// Output: the broker "default" has no method "Whisper"; its methods: Shout
}
