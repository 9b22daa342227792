package output

import (
	"fmt"
	"html"
	"strings"
)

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
