package shop

type Controller struct{}

func NewController() *Controller { return &Controller{} }

// Show returns one "item",
// e.g. a hat. The rest is for programmers.
func (*Controller) Show(id int) {}

// Home is the front page.
func (*Controller) Home() {}

// Delete an item.
//
//wireloom:status 202
//wireloom:errors 403 409
func (*Controller) Delete(id int) {}

// Search: items by their words
func (*Controller) Search() {}

// Lists what is new.
func (*Controller) List() {}

// Über übersetzt.
func (*Controller) Über() {}

// Bare
func (*Controller) Bare() {}

// String implements [fmt.Stringer].
func (*Controller) String() string { return "" }

// ByHand has no constructor.
type ByHand struct{}

// Add stores an item.
//
//wireloom:status 201
func (*ByHand) Add() {}
