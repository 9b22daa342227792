package autowire_test

import (
	"context"
	"fmt"

	"github.com/wireloom/wireloom/autowire"
)

type (
	MailServer struct{ Host string }
	ShopConfig struct{ SMTP MailServer }
)

func ExampleFields() {
	config := &ShopConfig{SMTP: MailServer{Host: "mail.example.com"}}
	c := must(autowire.New(autowire.Value(config, autowire.Fields("SMTP"))))
	fmt.Println(must(autowire.Get[MailServer](c)).Host)
	fmt.Println(must(autowire.Get[*MailServer](c)) == &config.SMTP)
	// Output:
	// mail.example.com
	// true
}

func ExampleStruct() {
	type Archive struct {
		Posts    Store
		PageSize int
		Visits   int `wire:"-"`
	}
	c := must(autowire.New(autowire.Struct[*Archive](), autowire.Provide(NewMemory), autowire.Param("page_size", 20)))
	archive := must(autowire.Get[*Archive](c))
	fmt.Println(archive.Posts.Name(), archive.PageSize, archive.Visits)
	// Output: memory 20 0
}

type SpanExporter struct{}

func (*SpanExporter) Shutdown(context.Context) error {
	fmt.Println("flushed")
	return nil
}

func ExampleClose() {
	c := must(autowire.New(autowire.Service(func() *SpanExporter { return &SpanExporter{} }, autowire.Close("Shutdown"))))
	must(autowire.Get[*SpanExporter](c))
	fmt.Println(c.Close(context.Background()))
	// Output:
	// flushed
	// <nil>
}

type Poller string

func (p Poller) OnStart(context.Context) error {
	fmt.Println("polling", p)
	return nil
}

func ExampleStart() {
	type Source any // hides the hook, so that only "always" starts it
	c := must(autowire.New(
		autowire.Service(func() Source { return Poller("prices") }, autowire.Name("prices"), autowire.Start("always")),
		autowire.Service(func() Poller { return "news" }, autowire.Name("news"), autowire.Start("needed")),
	))
	defer c.Close(context.Background())
	fmt.Println(c.Start(context.Background()))
	must(autowire.GetByID[Poller](c, "news"))
	// Output:
	// polling prices
	// <nil>
	// polling news
}
