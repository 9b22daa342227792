package output

import (
	"fmt"
	"html"
	"net/http"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// PrefersHTML reports whether Accept names HTML, with more weight than JSON.
func PrefersHTML(r *http.Request) bool {
	var page, data float64
	for item := range strings.SplitSeq(strings.ToLower(strings.Join(r.Header["Accept"], ",")), ",") {
		name, params, _ := strings.Cut(item, ";")
		weight := 1.0
		if _, q, ok := strings.Cut(params, "q="); ok {
			weight, _ = strconv.ParseFloat(strings.TrimSpace(q), 64)
		}
		name = strings.TrimSpace(name)
		if name == "text/html" {
			page = weight
		} else if protocol.IsJSON(name) {
			data = max(data, weight)
		}
	}
	return page > data
}

// ErrorPage returns the HTML for an error. What is empty is left out.
func ErrorPage(title, detail string, items []string, stack string) string {
	var b strings.Builder
	element := func(name, text string) {
		if text != "" {
			fmt.Fprintf(&b, "<%s>%s</%[1]s>\n", name, html.EscapeString(text))
		}
	}
	b.WriteString(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>:root{color-scheme:light dark}body{font:1rem/1.5 system-ui,sans-serif;max-width:50rem;margin:4rem auto;padding:0 1rem}p{white-space:pre-wrap}pre{overflow:auto}</style>
`)
	element("title", title)
	element("h1", title)
	element("p", detail)
	if len(items) > 0 {
		b.WriteString("<ul>\n")
		for _, item := range items {
			element("li", item)
		}
		b.WriteString("</ul>\n")
	}
	element("pre", stack)
	return b.String()
}
