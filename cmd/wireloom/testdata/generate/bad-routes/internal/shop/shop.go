package shop

type Orphan struct{}

//wireloom:route GET /orphan
func (*Orphan) Show() {}

type ByValue struct{}

func NewByValue() ByValue { return ByValue{} }

//wireloom:route GET /pointer
func (*ByValue) Show() {}

type Shower interface{ Show() }

type behind struct{}

func NewShower() Shower { return behind{} }

//wireloom:route GET /behind
func (behind) Show() {}

//wireloom:status 201
func (behind) Create() {}

//wireloom:status 201,202
//wireloom:status
//wireloom:errors 302
func (ByValue) Update() {}
