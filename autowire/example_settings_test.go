package autowire_test

import (
	"context"
	"fmt"

	"github.com/wireloom/wireloom/autowire"
)

func ExampleOptions() {
	storage := autowire.Options(autowire.Provide(NewMemory, NewCache), autowire.Bind[Store, *Cache]())
	fmt.Println(must(autowire.Get[Store](must(autowire.New(storage)))).Name())
	// Output: cache(memory)
}

func ExampleEnvironment() {
	fmt.Println(must(autowire.New(autowire.Environment("staging"))).Environment())
	// Output: staging
}

func ExampleAlias() {
	c := must(autowire.New(autowire.Service(NewMemory, autowire.Name("scratch")), autowire.Alias("default", "scratch")))
	fmt.Println(must(autowire.GetByID[Store](c, "default")).Name())
	// Output: memory
}

func ExampleArg() {
	// Without Literal, this would name a service and a parameter.
	c := must(autowire.New(autowire.Service(NewPostgres, autowire.Arg("0", autowire.Literal("@db/%name%")))))
	fmt.Println(must(autowire.Get[Store](c)).Name())
	// Output: postgres(@db/%name%)
}

func ExampleCall() {
	// Rename gets its first argument from here, and its Store by autowiring.
	c := must(autowire.New(autowire.Provide(NewMemory), autowire.Service(NewBlog, autowire.Call("Rename", "in "))))
	fmt.Println(must(autowire.Get[*Blog](c)).posts.Name())
	// Output: in memory
}

func ExampleTag() {
	c := must(autowire.New(
		autowire.Service(NewMemory, autowire.Tag("store", nil)),
		autowire.Service(NewReplica, autowire.Tag("store", map[string]string{"priority": "10"})),
		autowire.Service(NewChain, autowire.Arg("0", autowire.Tagged("store"))),
	))
	fmt.Println(must(autowire.Get[*Chain](c)).Name())
	// Output: postgres(replica) memory
}

func ExampleTransient() {
	c := must(autowire.New(autowire.Service(NewMemory, autowire.Transient())))
	first, second := must(autowire.Get[*Memory](c)), must(autowire.Get[*Memory](c))
	fmt.Println(first == second)
	// Output: false
}

func ExampleOptional() {
	newBlog := func(store autowire.Optional[Store]) *Blog {
		if !store.Present {
			return NewBlog(NewMemory())
		}
		return NewBlog(store.Value)
	}
	fmt.Println(must(autowire.Get[*Blog](must(autowire.New(autowire.Provide(newBlog))))).posts.Name())
	// Output: memory
}

type Connection string

func (c Connection) Close() error { _, err := fmt.Println("closed", c); return err }

func ExampleKeepOpen() {
	c := must(autowire.New(
		autowire.Service(func() Connection { return "own" }, autowire.Name("own")),
		autowire.Service(func() Connection { return "borrowed" }, autowire.Name("borrowed"), autowire.KeepOpen()),
	))
	must(autowire.Get[[]interface{ Close() error }](c))
	fmt.Println(c.Close(context.Background()))
	// Output:
	// closed own
	// <nil>
}
