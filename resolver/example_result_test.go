package resolver_test

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing/fstest"

	"github.com/wireloom/wireloom/resolver"
)

func (c *PostController) Create(post Post) resolver.Response[Post] {
	post.ID = len(c.posts) + 1
	return resolver.Response[Post]{
		Status: http.StatusCreated,
		Header: http.Header{"Location": {"/posts/" + strconv.Itoa(post.ID)}},
		Body:   post,
	}
}

func ExampleResponse() {
	try(handler(new(PostController).Create), "POST /", `{"title":"Hello"}`)
	// Output: 201 /posts/1 {"id":1,"title":"Hello"}
}

func ExampleRedirect() {
	try(handler(func() http.Handler { return resolver.Redirect("/done") }), "POST /", "")
	// Output: 303 /done
}

func ExampleRedirectToRoute() {
	save := func() http.Handler { return resolver.RedirectToRoute("post", map[string]any{"id": 7}) }
	try(mount(save, resolver.Config{URLs: paths{}}, resolver.Route{}), "POST /", "")
	// Output: 303 /posts/7
}

func ExampleForward() {
	latest := func() http.Handler { return resolver.Forward("posts:Show", map[string]any{"id": 7}) }
	try(handler(latest), "GET /", "")
	// Output: 200 {"id":7,"title":""}
}

func ExampleFile() {
	files := fstest.MapFS{"terms.txt": {Data: []byte("Be kind.")}}
	try(handler(func() http.Handler { return resolver.File(files, "terms.txt") }), "GET /", "")
	// Output: 200 Be kind.
}

func ExampleDownload() {
	try(handler(func() http.Handler { return resolver.Download("post.json", Post{ID: 7}) }), "GET /", "")
	// Output: 200 attachment; filename="post.json" {"id":7,"title":""}
}

type ReportController struct{ archive fs.FS }

func (c *ReportController) Show(name string) (http.Handler, error) {
	content, err := c.archive.Open(name)
	if err != nil {
		return nil, err
	}
	return resolver.Download(name, content), nil
}

func ExampleDownload_reader() {
	reports := &ReportController{fstest.MapFS{"may.txt": {Data: []byte("All is well.")}}}
	try(handler(func() (http.Handler, error) { return reports.Show("may.txt") }), "GET /", "")
	// Output: 200 attachment; filename="may.txt" All is well.
}

func (c *PostController) Export() http.Handler {
	return resolver.CSV("posts.csv", func(yield func([]string, error) bool) {
		for _, post := range c.posts {
			if !yield([]string{strconv.Itoa(post.ID), post.Title}, nil) {
				return
			}
		}
	})
}

func ExampleCSV() {
	posts := &PostController{posts: map[int]*Post{7: {ID: 7, Title: "=1+1"}}}
	try(handler(posts.Export), "GET /", "")
	// Output: 200 attachment; filename="posts.csv" 7,'=1+1
}

func XML(value any) http.Handler {
	return resolver.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) error {
		data, err := xml.Marshal(value)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", "application/xml")
		_, err = w.Write(data)
		return err
	})
}

func ExampleHandlerFunc() {
	try(handler(func() http.Handler { return XML(User{Name: "Reader"}) }), "GET /", "")
	// Output: 200 <User><Name>Reader</Name></User>
}

// indented stands for a JSON library.
type indented struct{}

func (indented) Marshal(value any) ([]byte, error) { return json.MarshalIndent(value, "", " ") }

func ExampleConfig_jsonEncoder() {
	res := resolver.New(resolver.Config{
		Services:    resolver.Instances(map[string]any{"list": func() []int { return []int{1, 2} }}),
		JSONEncoder: indented{},
	})
	list, err := res.Action(resolver.Route{Controller: "list"})
	if err != nil {
		log.Fatal(err)
	}
	w := httptest.NewRecorder()
	list.ServeHTTP(w, httptest.NewRequest("GET", "/", nil))
	fmt.Print(w.Body)
	// Output:
	// [
	//  1,
	//  2
	// ]
}
