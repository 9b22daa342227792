package browser_test

import (
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
)

const orderPage = `<!doctype html><meta charset="utf-8">
<form method="post" action="/order">
<input name="address[city]" value="Zürich">
<input name="due" type="datetime-local" value="2026-12-20T10:30">
<select name="tags[]" multiple><option selected>a</option><option>b</option><option selected>c</option></select>
<div id="rows"></div>
<button id="add" type="button">Add a row</button> <button id="save">Save</button>
</form>
<script>
let next = 0
add.onclick = () => rows.insertAdjacentHTML("beforeend", ` + "`" + `<p>
<input id="name#" name="rows[#][name]"> <input id="qty#" name="rows[#][qty]" type="number">
<input name="rows[#][gift]" type="hidden" value="0"><input id="gift#" name="rows[#][gift]" type="checkbox" value="1">
<button id="remove#" type="button" onclick="this.parentNode.remove()">Remove</button></p>` + "`" + `.replaceAll("#", next++))
</script>`

type order struct {
	Address struct {
		City string `form:"city"`
	} `form:"address"`
	Due  time.Time `form:"due"`
	Tags []string  `form:"tags"`
	Rows []struct {
		Name  string                `form:"name" validate:"required"`
		Qty   int                   `form:"qty" default:"1"`
		Gift  bool                  `form:"gift"`
		Photo *multipart.FileHeader `form:"photo"`
	} `form:"rows" validate:"dive"`
	Files []*multipart.FileHeader `form:"files"`
}

func describeOrder(o order) (string, error) {
	words := []string{o.Address.City, o.Due.Format(time.DateTime), fmt.Sprint(o.Tags)}
	for _, row := range o.Rows {
		words = append(words, fmt.Sprintf("%d×%s/%t/%t", row.Qty, row.Name, row.Gift, row.Photo != nil))
	}
	for _, header := range o.Files {
		file, err := header.Open()
		if err != nil {
			return "", err
		}
		defer file.Close()
		size, err := io.Copy(io.Discard, file)
		if err != nil {
			return "", err
		}
		words = append(words, fmt.Sprintf("%s:%d", header.Filename, size))
	}
	return strings.Join(words, " "), nil
}

func TestAFormOfRepeatedRows(t *testing.T) {
	b := newTab(t)
	app, err := kernel.New(autowire.Value(describeOrder, autowire.Name("order")), kernel.Routes(
		routeloader.Route{Name: "order", Path: "/order", Controller: "order"},
		routeloader.Route{Name: "page", Path: "/", Handler: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, orderPage) })},
	))
	if err != nil {
		t.Fatal(err)
	}
	defer app.Close(t.Context())
	server := httptest.NewServer(app)
	defer server.Close()

	click := func(id string) chromedp.Action[chromedp.Void] { return chromedp.Click(chromedp.ID(id)) }
	fill := func(id, text string) chromedp.Action[chromedp.Void] { return chromedp.SendKeys(chromedp.ID(id), text) }
	b.load(chromedp.Navigate(server.URL))
	b.do(click("add"), click("add"), click("add"), fill("name0", "pen"), fill("name2", "ink & nib"), fill("qty2", "3"), click("gift2"))

	post := func(script string) string {
		return eval[string](b, `(async () => {
			const body = new FormData(document.forms[0]);`+script+`
			const response = await fetch("/order", {method: "POST", body})
			return response.status + " " + await response.text()
		})()`)
	}
	if got := post(""); !strings.HasPrefix(got, "422") || !strings.Contains(got, "rows[1].name is required") {
		t.Errorf("with an empty row: %s", got)
	}
	b.do(click("remove1"))
	const start = "Zürich 2026-12-20 10:30:00 [a c] 1×pen/false/false 3×ink & nib/true/"
	if got, want := post(`
		body.append("rows[2][photo]", new Blob(["png"]))
		body.append("files[]", new File(["abc"], "café.txt"))
		body.append("files[]", new File([new Uint8Array(2 << 20)], "large.bin"))`), "200 "+start+"true café.txt:3 large.bin:2097152"; got != want {
		t.Errorf("FormData gives\n%s, want\n%s", got, want)
	}
	if got := post(`body.set("address[city]", new Blob(["Bern"]))`); !strings.Contains(got, "address.city must be text, not a file") {
		t.Errorf("with a Blob for a string: %s", got)
	}
	status := b.load(click("save"))
	if got := eval[string](b, "document.body.textContent"); status != http.StatusOK || got != start+"false" {
		t.Errorf("the form gives %d %s", status, got)
	}
}
