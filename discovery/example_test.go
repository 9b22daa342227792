package discovery_test

import (
	"fmt"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/discovery"
)

type Greeter struct{ Greeting string }

func NewGreeter(greeting string) *Greeter { return &Greeter{greeting} }

type Stub struct{}

func NewStub() *Stub { return &Stub{} }

// Catalog stands for the variable in wireloom_gen.go.
var Catalog = discovery.Catalog{
	Format: 1,
	Packages: []discovery.Package{
		{Path: "example.com/shop/internal/greet", Name: "greet", Constructors: []discovery.Constructor{
			{Func: NewGreeter, Params: []string{"greeting"}},
		}},
		{Path: "example.com/shop/internal/dev/stub", Name: "stub", Constructors: []discovery.Constructor{
			{Func: NewStub},
		}},
	},
}

func ExampleRegister() {
	c, err := autowire.New(discovery.Register(Catalog), autowire.Param("greeting", "Hello"))
	if err != nil {
		panic(err)
	}
	greeter, err := autowire.Get[*Greeter](c)
	fmt.Println(greeter.Greeting, err)
	// Output: Hello <nil>
}

func ExampleOnly() {
	services := discovery.Register(Catalog, discovery.Only("internal/dev"))
	c, err := autowire.New(services, autowire.Param("greeting", "Hello"))
	if err != nil {
		panic(err)
	}
	_, stubErr := autowire.Get[*Stub](c)
	_, greeterErr := autowire.Get[*Greeter](c)
	fmt.Println("stub:", stubErr == nil, "greeter:", greeterErr == nil)
	// Output: stub: true greeter: false
}

func ExampleExclude() {
	services := discovery.Register(Catalog, discovery.Only("internal"), discovery.Exclude("dev"))
	c, err := autowire.New(services, autowire.Param("greeting", "Hello"))
	if err != nil {
		panic(err)
	}
	_, stubErr := autowire.Get[*Stub](c)
	_, greeterErr := autowire.Get[*Greeter](c)
	fmt.Println("stub:", stubErr == nil, "greeter:", greeterErr == nil)
	// Output: stub: false greeter: true
}
