package fxhost_test

import (
	"context"
	"fmt"

	"go.uber.org/fx"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/fxhost"
	"github.com/wireloom/wireloom/autowire/kernel"
)

type Broker struct{ Name string }

func NewBroker() *Broker { return &Broker{Name: "orders"} }

type Consumer struct{ broker *Broker }

func (c *Consumer) Subscribe()   { fmt.Println("subscribed to", c.broker.Name) }
func (c *Consumer) Unsubscribe() { fmt.Println("unsubscribed") }

func NewConsumer(lc fx.Lifecycle, broker *Broker) *Consumer {
	c := &Consumer{broker}
	lc.Append(fx.StartStopHook(c.Subscribe, c.Unsubscribe))
	return c
}

func ExampleBundle() {
	app, err := kernel.New(
		autowire.Use(fxhost.Bundle()),
		autowire.Provide(NewBroker),
		autowire.Service(NewConsumer, autowire.Start("always")),
	)
	if err != nil {
		panic(err)
	}
	defer app.Close(context.Background())
	// Output:
	// subscribed to orders
	// unsubscribed
}

func ExampleModule() {
	queue := fx.Module("queue",
		fx.Provide(NewConsumer),
		fx.Invoke(func(*Consumer) {}),
	)
	app, err := kernel.New(
		fxhost.Module(queue),
		autowire.Provide(NewBroker),
	)
	if err != nil {
		panic(err)
	}
	defer app.Close(context.Background())
	// Output:
	// subscribed to orders
	// unsubscribed
}

func ExampleOnly() {
	library := fx.Provide(NewBroker, NewConsumer)
	app, err := kernel.New(
		fxhost.Module(library, fxhost.Only[*Broker]()),
	)
	if err != nil {
		panic(err)
	}
	defer app.Close(context.Background())
	broker, err := autowire.Get[*Broker](app.Container())
	fmt.Println(broker.Name, err)
	// Output: orders <nil>
}
