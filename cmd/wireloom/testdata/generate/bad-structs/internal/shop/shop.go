package shop

//wireloom:struct
type Names []string

//wireloom:struct
type hidden struct{}

//wireloom:struct pointer
//wireloom:arg Size 1
type Shop struct{ Name string }

//wireloom:methods all
type Till struct{}

//wireloom:struct
func NewTill() *Till { return nil }
