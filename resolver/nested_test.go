package resolver_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/resolver"
)

type (
	row struct {
		Name string   `query:"name" form:"name"`
		Qty  int      `query:"qty" form:"qty" default:"1"`
		Tags []string `query:"tags" form:"tags"`
	}
	nestedQuery struct {
		IDs    []int             `query:"ids" json:",omitempty"`
		Page   int               `query:"page" json:",omitempty"`
		Filter map[string]string `query:"filter" json:",omitempty"`
		Items  []row             `query:"items" json:",omitempty"`
		Grid   [][]int           `query:"grid" json:",omitempty"`
		Owner  *row              `query:"owner" json:",omitempty"`
		ByID   map[int]*row      `query:"by_id" json:",omitempty"`
	}
	nestedForm struct {
		IDs    []int             `form:"ids" json:",omitempty"`
		Page   int               `form:"page" json:",omitempty"`
		Filter map[string]string `form:"filter" json:",omitempty"`
		Items  []formRow         `form:"items" json:",omitempty"`
		Grid   [][]int           `form:"grid" json:",omitempty"`
		Owner  *formRow          `form:"owner" json:",omitempty"`
		ByID   map[int]*formRow  `form:"by_id" json:",omitempty"`
	}
	formRow struct {
		Name string   `form:"name" json:"Name"`
		Qty  int      `form:"qty" json:"Qty" default:"1"`
		Tags []string `form:"tags" json:"Tags"`
	}
)

// parts spells pairs as a multipart form. A value that begins with @ is a file.
func parts(t *testing.T, pairs string) (contentType, body string) {
	t.Helper()
	var buf bytes.Buffer
	w := multipart.NewWriter(&buf)
	for pair := range strings.SplitSeq(pairs, "&") {
		key, value, _ := strings.Cut(pair, "=")
		var err error
		if name, isFile := strings.CutPrefix(value, "@"); isFile {
			_, err = w.CreateFormFile(key, name)
		} else {
			err = w.WriteField(key, value)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return w.FormDataContentType(), buf.String()
}

func before(first func(*http.Request)) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			first(r)
			next.ServeHTTP(w, r)
		})
	}
}

func readsToken(r *http.Request) { r.FormValue("token") }

// inEverySource returns a way to send pairs as a query, and as both kinds of
// form with and without middleware that reads them first.
func inEverySource(t *testing.T) func(pairs string) []reply {
	query, form := serve(t, echo[nestedQuery]), serve(t, echo[nestedForm])
	parsed := setup{action: echo[nestedForm], wrap: before(readsToken)}.start(t)
	return func(pairs string) []reply {
		escaped := strings.NewReplacer("%3D", "=", "%26", "&").Replace(url.QueryEscape(pairs))
		contentType, body := parts(t, pairs)
		return []reply{
			query.get("/?" + escaped), form.post("/", formType, escaped), parsed.post("/", formType, escaped),
			form.post("/", contentType, body), parsed.post("/", contentType, body),
		}
	}
}

func TestSpellingsOfClients(t *testing.T) {
	const whole = `{"IDs":[1,2],"Filter":{"status":"open"},"Items":[{"Name":"a","Qty":3,"Tags":["x","y"]},{"Name":"b","Qty":1,"Tags":null}],"Grid":[[1,2],[3]]}`
	const rows = `{"Items":[{"Name":"a","Qty":3,"Tags":null},{"Name":"b","Qty":4,"Tags":null}]}`
	send := inEverySource(t)
	for _, c := range []struct{ client, pairs, want string }{
		{"axios", "ids[]=1&ids[]=2&filter[status]=open&items[0][name]=a&items[0][qty]=3&items[0][tags][0]=x&items[0][tags][1]=y&items[1][name]=b&grid[0][0]=1&grid[0][1]=2&grid[1][0]=3", whole},
		{"axios with dots", "ids[]=1&ids[]=2&filter.status=open&items.0.name=a&items.0.qty=3&items.0.tags.0=x&items.0.tags.1=y&items.1.name=b&grid.0.0=1&grid.0.1=2&grid.1.0=3", whole},
		{"jQuery", "ids[]=1&ids[]=2&filter[status]=open&items[0][name]=a&items[0][qty]=3&items[0][tags][]=x&items[0][tags][]=y&items[1][name]=b&grid[0][]=1&grid[0][]=2&grid[1][]=3&owner=", whole},
		{"qs and PHP", "ids[0]=1&ids[1]=2&filter[status]=open&items[0][name]=a&items[0][qty]=3&items[0][tags][0]=x&items[0][tags][1]=y&items[1][name]=b&grid[0][0]=1&grid[0][1]=2&grid[1][0]=3&by_id[]", whole},
		{"qs with dots", "ids[0]=1&ids[1]=2&filter.status=open&items[0].name=a&items[0].qty=3&items[0].tags[0]=x&items[0].tags[1]=y&items[1].name=b&grid[0][0]=1&grid[0][1]=2&grid[1][0]=3", whole},
		{"values in JSON, as htmx 2 sends an object", `ids=1&ids=2&filter={"status":"open"}&items={"name":"a","qty":3,"tags":["x","y"]}&items={"name":"b"}&grid=[[1,2],[3]]`, whole},
		{"Rails", "ids[]=&items[][name]=a&items[][qty]=3&items[][name]=b&items[][qty]=4", rows},
		{"rows that were moved and removed", "items[10][qty]=4&items[9][name]=a&items[10][name]=b&items[9][qty]=3&items[2]=&items[9][other]=x", rows},
		{"indexes out of order", "ids[10]=3&ids[9]=2&ids[0]=1&ids[0]=1&ids[]=4", `{"IDs":[1,2,3,4]}`},
		{"rows by id", "by_id[1700000000000][name]=a&owner[qty]=", `{"Owner":{"Name":"","Qty":1,"Tags":null},"ByID":{"1700000000000":{"Name":"a","Qty":1,"Tags":null}}}`},
		{"keys of a map", "filter[a.b]=1&filter[é]=&filter[0]=2", `{"Filter":{"0":"2","a.b":"1","é":""}}`},
		{"keys of others", "page=2&page.x=7&page[size]=9&ids.mode=any&idsx=1&filters[a]=1", `{"Page":2}`},
	} {
		for _, got := range send(c.pairs) {
			got.request = c.client + ": " + got.request
			got.is(200, c.want)
		}
	}
}

func TestWrongNestedKeysAreNamed(t *testing.T) {
	send := inEverySource(t)
	for pairs, want := range map[string]string{
		"page[]=1":                            "page must be a single value",
		"page[size]=1":                        "page must be a single value",
		"page=1&page[0]=2":                    "page must be a single value",
		"ids[a]=1":                            "ids must be a list, whose indexes are whole numbers",
		"ids[-1]=1":                           "ids must be a list, whose indexes are whole numbers",
		"ids[0][a]=1":                         "ids must be a list of single values",
		"ids[0]=1&ids[0]=2":                   "ids must be given only once",
		"ids=1,2":                             "ids must be a whole number",
		"ids[10000]=1":                        "ids has an index over the limit of 9999",
		"items[99999999999999999999][name]=a": "items has an index over the limit of 9999",
		"items[0=a":                           "items has a malformed key",
		"items[0]name=a":                      "items has a malformed key",
		"items[0][qty]=x&items[1][qty]=y":     "items[0].qty must be a whole number; items[1].qty must be a whole number",
		"items[name]=a":                       "items must be a list",
		"items=[object Object]":               "items must be sent in parts",
		"grid[][]=1&grid[][]=2":               "grid has items that cannot be told apart",
		"items[][name]=a&items[][qty]=1&items[][qty]=2": "items has items that cannot be told apart",
		"filter=open":                        "filter must be sent in parts",
		"filter[]=open":                      "filter must be an object",
		"filter[a][b]=1":                     "filter[a] must be a single value",
		"filter[a]=1&filter.a=2":             "filter[a] must be given only once",
		`filter={"a":"1"}&filter[b]=2`:       "filter must be given only once",
		`filter={"a":1}`:                     "filter[a] must be a string",
		"filter[\xff]=1":                     "has a key that must be text in UTF-8",
		"owner[0][name]=a":                   "owner must be an object",
		"by_id[x][name]=a":                   "by_id[x] has a key that must be a whole number",
		"by_id[1][name]=a&by_id[01][name]=b": "by_id[1] must be given only once",
	} {
		for _, got := range send(pairs) {
			got.has(400, want)
		}
	}
}

func TestRaggedRowsNeedTheOrderOfKeys(t *testing.T) {
	replies := inEverySource(t)("items[][name]=a&items[][name]=b&items[][qty]=4&items[][tags][]=x&items[][tags][]=y")
	for _, got := range replies[:2] {
		got.is(200, `{"Items":[{"Name":"a","Qty":1,"Tags":null},{"Name":"b","Qty":4,"Tags":["x","y"]}]}`)
	}
	for _, got := range replies[2:] {
		got.has(400, "put an index into each []")
	}
}

func TestNamesWithBracketsOfTheirOwn(t *testing.T) {
	type input struct {
		Old    []int          `query:"ids[]"`
		New    []int          `query:"ids"`
		Size   int            `query:"page[size]"`
		Page   map[string]int `query:"page"`
		Dotted string         `query:"user.name"`
		User   row            `query:"user"`
	}
	serve(t, func(in input) string { return fmt.Sprint(in) }).get("/?ids[]=1&ids=2&page[size]=3&page[number]=4&user.name=a").
		is(200, "{[1] [2] 3 map[number:4] a { 1 []}}")
}

func TestCommaLists(t *testing.T) {
	type input struct {
		IDs    []int               `query:"ids,comma"`
		Filter map[string][]string `query:"filter,comma"`
		Tags   []string            `form:"tags,comma"`
		Seen   []int               `cookie:"seen,comma"`
	}
	s := serve(t, func(in input) string { return fmt.Sprint(in) })
	s.send("POST", "/?ids=1,2&ids[]=3%2C+4,&filter[tag]=a,b", strings.NewReader("tags=x,y"), "Content-Type", formType, "Cookie", "seen=5,6").
		is(200, "{[1 2 3 4] map[tag:[a b]] [x y] [5 6]}")
	s.post("/?ids=1,x", formType, "").has(400, "ids must be a whole number")
	s.post("/?ids="+strings.Repeat("1,", 10_000)+"1", formType, "").has(400, "ids has more items than the limit of 10000")
}

func TestNestedUploads(t *testing.T) {
	type input struct {
		Title  string                  `form:"title"`
		Files  []*multipart.FileHeader `form:"files"`
		Photos []struct {
			Caption string                `form:"caption"`
			Public  bool                  `form:"public"`
			File    *multipart.FileHeader `form:"file"`
		} `form:"photos"`
	}
	s := serve(t, func(in input) (names []string) {
		for _, f := range in.Files {
			names = append(names, f.Filename)
		}
		for _, p := range in.Photos {
			names = append(names, fmt.Sprintln(p.Caption, p.Public, p.File != nil))
		}
		return names
	})
	post := func(pairs string) reply {
		contentType, body := parts(t, pairs)
		return s.post("/", contentType, body)
	}
	post("files[]=@a&files[]=&files[]=@b").is(200, `["a","b"]`)
	post("files[1]=@b&files[0]=@a").is(200, `["a","b"]`)
	post("photos[0][caption]=x&photos[0][file]=&photos[0][public]=0&photos[1][file]=@c&photos[1][public]=0&photos[1][public]=1").
		is(200, `["x false false\n"," true true\n"]`)
	post("title=@blob&photos[0][caption]=@blob&photos[1]=@blob&files[]=a.txt").has(400, "title must be text, not a file; files must be a file, sent as multipart/form-data; "+
		"photos[0].caption must be text, not a file; photos[1] must be text, not a file")
}

// FuzzPairs holds queries and forms to net/url: both refuse the same texts, and
// read the same values from the rest.
func FuzzPairs(f *testing.F) {
	for _, seed := range []string{
		"", "a=1&a=2&b=3", "%61=%C3%A9+x&&a&=&a==", "a=1;a=2", "a=%zz", "%=1", "a=%ff", "a[]=1&a[0]=2&a.1=3", "a=1" + strings.Repeat("&", 10_000),
		"tree[kids][0][kids][][name]=x&tree.by.k.name=y", `tree={"kids":[{}]}`, "tree[by][=1", "tree" + strings.Repeat("[kids][0]", 60) + "=1",
	} {
		f.Add(seed)
	}
	type tree struct {
		Name string           `query:"name" form:"name"`
		Kids []tree           `query:"kids" form:"kids"`
		By   map[string]*tree `query:"by" form:"by"`
	}
	type query struct {
		A    []string `query:"a"`
		Tree tree     `query:"tree"`
	}
	type form struct {
		A    []string `form:"a"`
		Tree tree     `form:"tree"`
	}
	var got []string
	inQuery, queryErr := setup{action: func(in query) { got = in.A }}.analyse()
	inForm, formErr := setup{action: func(in form) { got = in.A }}.analyse()
	if err := errors.Join(queryErr, formErr); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := url.ParseQuery(text)
		items := slices.DeleteFunc(slices.Clone(want["a"]), func(item string) bool { return item == "" })
		respelt := false
		for key := range want {
			respelt = respelt || strings.HasPrefix(key, "a[") || strings.HasPrefix(key, "a.")
		}
		for _, action := range []*resolver.Action{inQuery, inForm} {
			r, w := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(text)), httptest.NewRecorder()
			r.URL.RawQuery = text
			r.Header.Set("Content-Type", formType)
			action.ServeHTTP(w, r)
			var p resolver.Problem
			_ = json.Unmarshal(w.Body.Bytes(), &p) // a success has no body
			switch refused := w.Code == http.StatusBadRequest && len(p.Fields) == 0; {
			case w.Code == http.StatusUnsupportedMediaType && action == inForm:
			case w.Code >= 500, refused != (err != nil):
				t.Fatalf("got %d %s, and net/url says %v", w.Code, w.Body, err)
			case w.Code == http.StatusNoContent && !respelt && !slices.Equal(got, items):
				t.Fatalf("got %q, want %q", got, items)
			}
		}
	})
}
