package base

type Crud[T any] struct{ hidden }

//wireloom:route DELETE /items/{id}
func (*Crud[T]) Delete(id int) {}

func (*Crud[T]) Show(hiddenByController int) {}

type hidden struct{}

func (hidden) Ping(host string, port int) {}

type Finder interface {
	//wireloom:route GET /find/{term}
	Find(term string, limit int) []string
}
