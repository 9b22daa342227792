package autowire_test

import (
	"context"
	"fmt"
	"reflect"
	"strings"

	"go.uber.org/dig"

	"github.com/wireloom/wireloom/autowire"
)

// AtExit is how some other framework lets a constructor schedule its end.
type AtExit func(stop func(context.Context) error) error

type Spool struct{}

func NewSpool(atExit AtExit) (*Spool, error) {
	return &Spool{}, atExit(func(context.Context) error {
		fmt.Println("spool flushed")
		return nil
	})
}

func ExampleAdaptLifecycle() {
	c, err := autowire.New(
		autowire.AdaptLifecycle(func(own *autowire.Lifecycle) AtExit {
			return func(stop func(context.Context) error) error { return own.Append(nil, stop) }
		}),
		autowire.Service(NewSpool, autowire.Start("always")),
	)
	if err != nil {
		panic(err)
	}
	fmt.Println("start:", c.Start(context.Background()))
	fmt.Println("close:", c.Close(context.Background()))
	// Output:
	// start: <nil>
	// spool flushed
	// close: <nil>
}

func ExampleContainer_ShutdownRequest() {
	type Exit func(code int)
	c, err := autowire.New(
		autowire.AdaptLifecycle(func(own *autowire.Lifecycle) Exit { return own.Shutdown }),
		autowire.Service(func(exit Exit) *Spool {
			go exit(3)
			return &Spool{}
		}, autowire.Start("always")),
	)
	if err != nil {
		panic(err)
	}
	defer c.Close(context.Background())
	if err := c.Start(context.Background()); err != nil {
		panic(err)
	}
	fmt.Println("exit code", <-c.ShutdownRequest())
	// Output: exit code 3
}

func ExampleServiceAt() {
	type needs struct {
		dig.In
		Spool *Spool `for:"the rule on line 9"`
	}
	made := reflect.MakeFunc(reflect.TypeFor[func(needs) int](), func([]reflect.Value) []reflect.Value {
		return []reflect.Value{reflect.ValueOf(1)}
	})
	_, err := autowire.New(autowire.ServiceAt("rules.Count", "rules.conf", 3, made.Interface()))
	fmt.Println(strings.Split(err.Error(), "\n")[2])
	// Output:
	// rules.conf:3: rules.Count needs Spool *autowire_test.Spool for the rule on line 9, which no service provides
}
