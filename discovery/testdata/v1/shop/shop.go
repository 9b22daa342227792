package shop

import (
	"context"

	shared "github.com/wireloom/wireloom/discovery/testdata/v1/base"
)

type Mailer interface {
	Send(to, subject string) error
}

type Relay struct{ Host string }

func (*Relay) Send(to, subject string) error { return nil }

// NewRelay returns the mailer of last resort.
//
//wireloom:name relay
//wireloom:priority -10
//wireloom:lifetime transient
//wireloom:tag mailer key=relay label="Last resort"
//wireloom:arg host localhost
func NewRelay(host string) *Relay { return &Relay{Host: host} }

type Controller struct {
	shared.Lister[int, string]
	Mailer   Mailer
	PageSize int
}

func NewController(mailer Mailer, pageSize int) (*Controller, func(), error) {
	return &Controller{Mailer: mailer, PageSize: pageSize}, func() {}, nil
}

//wireloom:route GET /products/{id} name=product_show
func (c *Controller) Show(ctx context.Context, id int) string { return "" }

type Report = struct{ Rows [2]map[string]chan int }

func NewReport(_ interface{ Print(width int) }, options ...func(*Report)) *Report { return &Report{} }

type ByHand struct{}

func (ByHand) Archive(year, month int) {}
