package resolver_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/resolver"
)

type Post struct {
	ID    int    `json:"id"`
	Title string `json:"title"`
}

type PostController struct{ posts map[int]*Post }

func (c *PostController) Show(ctx context.Context, id int) (*Post, error) {
	return c.posts[id], ctx.Err()
}

func Example() {
	posts := &PostController{posts: map[int]*Post{7: {ID: 7, Title: "Hello"}}}

	res := resolver.New(resolver.Config{Services: resolver.Instances(map[string]any{"posts": posts})})
	show, err := res.Action(resolver.Route{Controller: "posts:Show", Placeholders: []string{"id"}})
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.Handle("GET /posts/{id}", show)

	try(mux, "GET /posts/7", "")
	try(mux, "GET /posts/8", "")
	try(mux, "GET /posts/x", "")
	// Output:
	// 200 {"id":7,"title":"Hello"}
	// 404 {"title":"Not Found","status":404,"detail":"nothing was found at this address"}
	// 404 {"title":"Not Found","status":404,"detail":"id must be a whole number"}
}

// try prints the answer to a request such as "GET /". headers are names and values in turn.
func try(h http.Handler, request, body string, headers ...string) {
	method, target, _ := strings.Cut(request, " ")
	r, w := httptest.NewRequest(method, target, strings.NewReader(body)), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	h.ServeHTTP(w, r)
	fmt.Println(strings.Join(strings.Fields(fmt.Sprintln(w.Code, w.Header().Get("Location"), w.Header().Get("Content-Disposition"), w.Body)), " "))
}

// mount serves a function as an action, at "/" and at "/{id}" if the route has that placeholder.
func mount(action any, config resolver.Config, route resolver.Route) http.Handler {
	config.Services, route.Controller = resolver.Instances(map[string]any{"action": action, "posts": &PostController{posts: map[int]*Post{7: {ID: 7}}}}), "action"
	h, err := resolver.New(config).Action(route)
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.Handle("/", h)
	mux.Handle("/{id}", h)
	return mux
}

func handler(action any) http.Handler { return mount(action, resolver.Config{}, resolver.Route{}) }

type User struct{ Name string }

type CurrentUser struct{ byToken map[string]*User }

func (*CurrentUser) Supports(arg resolver.Argument) bool {
	return arg.Type == reflect.TypeFor[*User]()
}

func (c *CurrentUser) Resolve(r *http.Request, arg resolver.Argument) (any, error) {
	if user, ok := c.byToken[r.Header.Get("Authorization")]; ok {
		return user, nil
	}
	if arg.Optional {
		return nil, resolver.ErrSkip
	}
	return nil, resolver.Errorf(http.StatusUnauthorized, "sign in first")
}

type AccountController struct{}

func (*AccountController) Profile(user *User) string { return user.Name }

func (*AccountController) Greet(user resolver.Optional[*User]) string {
	if !user.Present {
		return "Hello, stranger"
	}
	return "Hello, " + user.Value.Name
}

func ExampleValueResolver_currentUser() {
	current := &CurrentUser{byToken: map[string]*User{"Bearer t": {Name: "Reader"}}}
	config := resolver.Config{ValueResolvers: []resolver.Registration{{ID: "current_user", Resolver: current}}}
	for _, action := range []any{new(AccountController).Profile, new(AccountController).Greet} {
		h := mount(action, config, resolver.Route{})
		try(h, "GET /", "", "Authorization", "Bearer t")
		try(h, "GET /", "")
	}
	// Output:
	// 200 Reader
	// 401 {"title":"Unauthorized","status":401,"detail":"sign in first"}
	// 200 Hello, Reader
	// 200 Hello, stranger
}

type PostLoader struct{ byID map[string]*Post }

func (*PostLoader) Supports(arg resolver.Argument) bool {
	return arg.Type == reflect.TypeFor[*Post]() && slices.Contains(arg.Route.Placeholders, "id")
}

func (l *PostLoader) Resolve(r *http.Request, _ resolver.Argument) (any, error) {
	post, ok := l.byID[r.PathValue("id")]
	if !ok {
		return nil, resolver.Errorf(http.StatusNotFound, "there is no such post")
	}
	return post, nil
}

func ExampleValueResolver_entity() {
	loader := &PostLoader{byID: map[string]*Post{"7": {ID: 7, Title: "Hello"}}}
	config := resolver.Config{ValueResolvers: []resolver.Registration{{ID: "post", Resolver: loader}}}
	h := mount(func(post *Post) string { return post.Title }, config, resolver.Route{Placeholders: []string{"id"}})
	try(h, "GET /7", "")
	try(h, "GET /8", "")
	// Output:
	// 200 Hello
	// 404 {"title":"Not Found","status":404,"detail":"there is no such post"}
}

func Example_input() {
	type NewComment struct {
		PostID int      `path:"id"`
		Notify bool     `query:"notify" default:"true"`
		Text   string   `json:"text" form:"text"`
		Tags   []string `json:"tags" form:"tag"`
	}
	h := mount(func(in NewComment) string { return fmt.Sprint(in) }, resolver.Config{}, resolver.Route{Placeholders: []string{"id"}})
	try(h, "POST /7", `{"text":"Nice","PostID":8}`, "Content-Type", "application/json")
	try(h, "POST /7?notify=off", "text=Nice&tag=a&tag=b", "Content-Type", "application/x-www-form-urlencoded")
	// Output:
	// 200 {7 true Nice []}
	// 200 {7 false Nice [a b]}
}

func ExampleOptional() {
	type UpdateUser struct {
		User struct {
			Email resolver.Optional[string]  `json:"email"`
			Bio   resolver.Optional[*string] `json:"bio"`
		} `json:"user"`
	}
	h := handler(func(in UpdateUser) string {
		switch bio := in.User.Bio; {
		case !bio.Present:
			return "keep the bio"
		case bio.Value == nil:
			return "remove the bio"
		default:
			return "set the bio to " + *bio.Value
		}
	})
	try(h, "PATCH /", `{"user":{}}`)
	try(h, "PATCH /", `{"user":{"bio":null}}`)
	try(h, "PATCH /", `{"user":{"bio":"Weaver"}}`)
	// Output:
	// 200 keep the bio
	// 200 remove the bio
	// 200 set the bio to Weaver
}

type Signup struct {
	Name string `form:"name"`
}

func (s Signup) Validate() error {
	if s.Name == "admin" {
		return resolver.FieldErrors{{Field: "name", Message: "is reserved"}}
	}
	return nil
}

func (*AccountController) Signup(r *http.Request, form Signup, errs resolver.FieldErrors) any {
	if r.Method == http.MethodGet || len(errs) > 0 {
		return "Name: " + form.Name + " " + errs.Get("name") // a view, in a real application
	}
	return resolver.Redirect("/welcome")
}

func ExampleFieldErrors() {
	h := handler(new(AccountController).Signup)
	try(h, "GET /", "")
	try(h, "POST /", "name=admin", "Content-Type", "application/x-www-form-urlencoded")
	try(h, "POST /", "name=reader", "Content-Type", "application/x-www-form-urlencoded")
	// Output:
	// 200 Name:
	// 200 Name: admin is reserved
	// 303 /welcome
}

func ExampleWithAttribute() {
	tenants := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(w, resolver.WithAttribute(r, "tenant", r.Host))
		})
	}
	route := resolver.Route{Arguments: []string{"tenant"}, Resolvers: map[string]string{"tenant": "attribute"}}
	try(tenants(mount(func(tenant string) string { return tenant }, resolver.Config{}, route)), "GET /", "")
	// Output: 200 example.com
}

func ExampleAttribute() {
	r := resolver.WithAttribute(httptest.NewRequest("GET", "/", nil), "tenant_id", 7)
	fmt.Println(resolver.Attribute(r, "tenantID"), resolver.Attribute(r, "other"))
	// Output: 7 <nil>
}

func ExampleErrorf() {
	try(handler(func() error { return resolver.Errorf(http.StatusConflict, "the name %q is taken", "reader") }), "POST /", "")
	// Output: 409 {"title":"Conflict","status":409,"detail":"the name \"reader\" is taken"}
}

type APIErrors struct{}

func (APIErrors) RenderError(w http.ResponseWriter, r *http.Request, p *resolver.Problem) {
	if !strings.HasPrefix(r.URL.Path, "/api/") {
		p.ServeHTTP(w, r)
		return
	}
	messages := map[string][]string{}
	for _, f := range p.Fields {
		messages[f.Field] = append(messages[f.Field], f.Message)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(map[string]any{"message": p.Title, "errors": messages})
}

func ExampleErrorRenderer() {
	h := mount(func(Post) {}, resolver.Config{ErrorRenderer: APIErrors{}}, resolver.Route{})
	try(h, "POST /api/posts", `{"title":5}`)
	// Output: 400 {"errors":{"title":["must be a string"]},"message":"Bad Request"}
}

func NewKeyCheck(res *resolver.Resolver) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("X-Key") == "" {
				res.Error(w, r, resolver.Errorf(http.StatusUnauthorized, "send a key"))
				return
			}
			next.ServeHTTP(w, r)
		})
	}
}

func ExampleResolver_Error() {
	try(NewKeyCheck(resolver.New(resolver.Config{}))(http.NotFoundHandler()), "GET /", "")
	// Output: 401 {"title":"Unauthorized","status":401,"detail":"send a key"}
}

func ExampleResolver_Action() {
	res := resolver.New(resolver.Config{Services: resolver.Instances(map[string]any{"posts": &PostController{}})})
	_, err := res.Action(resolver.Route{Name: "post_show", Controller: "posts:Shw", File: "routes.toml", Line: 4})
	fmt.Println(errors.Is(err, resolver.ErrUnresolved), err)
	// Output:
	// false 1 problem
	//
	// routes.toml:4: route "post_show": posts has no method "Shw"
	//     did you mean "Show"?
}

func ExampleAction_Direct() {
	res := resolver.New(resolver.Config{Services: resolver.Instances(map[string]any{"double": func(n int) int { return 2 * n }})})
	action, err := res.Action(resolver.Route{Controller: "double", Placeholders: []string{"n"}})
	if err != nil {
		log.Fatal(err)
	}
	w := httptest.NewRecorder()
	action.Direct(nil)(w, httptest.NewRequest("GET", "/21", nil), []string{"21"})
	fmt.Print(w.Body)
	// Output: 42
}

func Example_nestedInput() {
	type Row struct {
		Name string `form:"name"`
		Qty  int    `form:"qty" default:"1"`
	}
	type Order struct {
		IDs    []int             `query:"ids,comma"`
		Filter map[string]string `query:"filter"`
		Items  []Row             `form:"items"`
	}
	h := handler(func(in Order) string { return fmt.Sprint(in) })
	try(h, "POST /?ids=1,2&filter[status]=open", "items[0][name]=pen&items[1].name=ink&items[1].qty=3", "Content-Type", "application/x-www-form-urlencoded")
	// Output: 200 {[1 2] map[status:open] [{pen 1} {ink 3}]}
}
