// Package autowire builds an application's services from plain constructors.
//
//	type Store interface{ Titles() []string }
//
//	func NewMemory() *Memory          { ... } // implements Store
//	func NewBlog(posts Store) *Blog   { ... }
//
//	func main() {
//		c, err := autowire.New(autowire.Provide(NewBlog, NewMemory))
//		if err != nil {
//			log.Fatal(err) // every mistake at once, with file, line and fix
//		}
//		defer c.Close(context.Background())
//
//		blog, err := autowire.Get[*Blog](c)
//		...
//	}
//
// [New] decides every binding once, after all registration, and checks the
// result. go.uber.org/dig then builds what is asked for.
//
// A constructor's parameter receives, by its type:
//
//	a concrete type        the service of that type
//	an interface           what [Bind] chose, else the result of a constructor
//	                       that returns it, else its only implementer
//	[]I, map[string]I      all implementers, by [Priority] and then id
//	a scalar or duration   the parameter of the same name (see [Param])
//	func() (T, error)      T, built on the first call
//	Optional[T]            T, if anything provides it
//	context.Context        the container's context, cancelled by Close
//	dig.In                 its fields, as in dig
//
// [Arg] overrides any of these, and a variadic parameter receives only what
// it configures.
//
// A service's id is its constructor's import path and name, less "New":
// example.com/shop/blog.PostController. Any unambiguous tail of it, such as
// blog.PostController, means the same.
package autowire
