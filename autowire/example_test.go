package autowire_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
)

// must stands for the handling of an error.
func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func Example() {
	c, err := autowire.New(autowire.Provide(NewBlog, NewMemory))
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(context.Background())

	blog, err := autowire.Get[*Blog](c)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(blog.posts.Name())
	// Output: memory
}

func ExampleNew() {
	_, err := autowire.New(autowire.Provide(NewBlog))
	fmt.Println(err)
	// Output:
	// 1 problem
	//
	// fixtures_test.go:27: autowire_test.NewBlog needs autowire_test.Store, which no service implements
	//     write a constructor that returns it, then run wireloom generate or pass it to autowire.Provide
}

func ExampleProvide() {
	c := must(autowire.New(autowire.Provide(NewSite, NewBlog, NewMemory)))
	fmt.Println(must(autowire.Get[*Site](c)).blog.posts.Name())
	// Output: memory
}

func ExampleService() {
	c := must(autowire.New(
		autowire.Service(NewPostgres, autowire.Name("primary"), autowire.Arg("0", "db1")),
		autowire.Service(NewPostgres, autowire.Name("replica"), autowire.Arg("0", "db2")),
		autowire.Service(NewBlog, autowire.Arg("0", "@replica")),
	))
	fmt.Println(must(autowire.Get[*Blog](c)).posts.Name())
	// Output: postgres(db2)
}

func ExampleValue() {
	c := must(autowire.New(autowire.Value(&Memory{}), autowire.Provide(NewBlog)))
	fmt.Println(must(autowire.Get[*Blog](c)).posts.Name())
	// Output: memory
}

func ExampleBind() {
	// NewCache takes a Store too, and gets the other one.
	c := must(autowire.New(autowire.Provide(NewBlog, NewCache, NewMemory), autowire.Bind[Store, *Cache]()))
	fmt.Println(must(autowire.Get[*Blog](c)).posts.Name())
	// Output: cache(memory)
}

func ExampleDecorate() {
	c := must(autowire.New(
		autowire.Provide(NewBlog, NewMemory),
		autowire.Decorate(func(inner Store) Store { return NewCache(inner) }),
	))
	fmt.Println(must(autowire.Get[*Blog](c)).posts.Name())
	// Output: cache(memory)
}

func ExampleParam() {
	c := must(autowire.New(
		autowire.Param("database_url", "%env(EXAMPLE_URL:-localhost)%"),
		autowire.Service(NewPostgres, autowire.Arg("0", "%database_url%")),
	))
	fmt.Println(must(autowire.Get[Store](c)).Name())
	// Output: postgres(localhost)
}

func ExampleGet() {
	c := must(autowire.New(autowire.Provide(NewMemory), autowire.Service(NewReplica, autowire.Priority(1))))
	for _, store := range must(autowire.Get[[]Store](c)) {
		fmt.Println(store.Name())
	}
	fmt.Println(must(autowire.Get[autowire.Optional[*Blog]](c)).Present)
	// Output:
	// postgres(replica)
	// memory
	// false
}

func ExampleGetByID() {
	c := must(autowire.New(autowire.Provide(NewMemory, NewReplica), autowire.Alias("reports", "Replica")))
	fmt.Println(must(autowire.GetByID[Store](c, "reports")).Name())
	// Output: postgres(replica)
}

func ExampleFactory() {
	c := must(autowire.New(
		autowire.Value(&Pool{prefix: "db1/"}),
		autowire.Factory("Pool:Open", autowire.Arg("0", "blog")),
	))
	fmt.Println(must(autowire.Get[*Postgres](c)).Name())
	// Output: postgres(db1/blog)
}

func ExampleAutoconfigure() {
	c := must(autowire.New(
		autowire.Provide(NewMemory, NewReplica),
		autowire.Autoconfigure[Store](autowire.Tag("store", nil)),
		autowire.Service(NewChain, autowire.Arg("0", autowire.Tagged("store"))),
	))
	fmt.Println(must(autowire.Get[*Chain](c)).Name())
	// Output: memory postgres(replica)
}

func ExamplePass() {
	useTagged := autowire.Pass(0, func(definitions *autowire.Definitions) error {
		blog, err := definitions.Find("Blog")
		if err != nil {
			return err
		}
		for _, store := range definitions.Tagged("blog.store") {
			blog.Apply(autowire.Call("Use", "@"+store.ID()))
		}
		return nil
	})
	c := must(autowire.New(useTagged, autowire.Value(&Blog{}), autowire.Service(NewMemory, autowire.Tag("blog.store", nil))))
	fmt.Println(must(autowire.Get[*Blog](c)).posts.Name())
	// Output: memory
}

func ExampleFile() {
	files := fstest.MapFS{"services.toml": {Data: []byte(`
[services.Postgres]
arguments = ["db1"]

["when@dev".services.Postgres]
arguments = ["localhost"]
`)}}
	c := must(autowire.New(autowire.Provide(NewPostgres), autowire.File(files, "services.toml"), autowire.Environment("dev")))
	fmt.Println(must(autowire.Get[Store](c)).Name())
	// Output: postgres(localhost)
}

type StorageConfig struct {
	Driver string
	URL    string
}

func StorageBundle() autowire.Bundle {
	wire := func(config StorageConfig) autowire.Option {
		if config.Driver == "postgres" {
			return autowire.Service(NewPostgres, autowire.Arg("0", autowire.Literal(config.URL)))
		}
		return autowire.Provide(NewMemory)
	}
	return autowire.Bundle{
		Name:    "storage",
		Options: []autowire.Option{autowire.Section("storage", StorageConfig{Driver: "memory"}, wire)},
	}
}

func ExampleUse() {
	c := must(autowire.New(autowire.Use(StorageBundle())))
	fmt.Println(c.Bundles()[0].Name, must(autowire.Get[Store](c)).Name())
	// Output: storage memory
}

func ExampleSection() {
	files := fstest.MapFS{"services.toml": {Data: []byte(`
[storage]
url = "db1"
`)}}
	c := must(autowire.New(autowire.Section("storage", StorageConfig{Driver: "memory"}, nil), autowire.File(files, "services.toml")))
	fmt.Println(must(autowire.Get[StorageConfig](c)))
	// Output: {memory db1}
}

func ExampleContainer_Scope() {
	c := must(autowire.New(autowire.Service(func(r *http.Request) *Visitor { return &Visitor{r.URL.Path} }, autowire.PerRequest())))

	scope := c.Scope(httptest.NewRequest("GET", "/about", nil))
	defer scope.Close(context.Background())
	fmt.Println(must(autowire.Get[*Visitor](scope)).path)
	// Output: /about
}

type Queue struct{}

func (Queue) OnStart(context.Context) error { _, err := fmt.Println("started"); return err }
func (Queue) OnStop(context.Context) error  { _, err := fmt.Println("stopped"); return err }

func ExampleContainer_Start() {
	c := must(autowire.New(autowire.Value(Queue{})))
	defer c.Close(context.Background())

	if err := c.Start(context.Background()); err != nil {
		fmt.Println(err)
	}
	// Output:
	// started
	// stopped
}

func ExampleContainer_Services() {
	c := must(autowire.New(autowire.Provide(NewBlog, NewMemory)))
	for _, service := range c.Services() {
		for _, need := range service.Needs {
			fmt.Printf("%s gets %s: %s\n", service.ID, need.Service, need.Reason)
		}
	}
	// Output: autowire_test.Blog gets autowire_test.Memory: the only service that implements it
}
