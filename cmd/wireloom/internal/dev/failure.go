package dev

import (
	_ "embed"
	"fmt"
	"html/template"
	"net"
	"net/http"
	"net/netip"
	"regexp"
	"strings"
)

// A failure is why there is no application to answer.
type failure struct {
	Title, Output string
	printed       bool // the terminal has shown the output as it came
}

func (f *failure) Error() string { return strings.TrimSpace(f.Title + "\n\n" + f.Output) }

//go:embed failure.html
var failurePage string

func (f *failure) serve(w http.ResponseWriter, r *http.Request, status int, version string) {
	if !namesThisMachine(r) {
		f = &failure{Title: "The application is not running", Output: "The terminal says why. So does this page, at localhost."}
	}
	w.Header().Set("Cache-Control", "no-store")
	if !wantsPage(r) {
		http.Error(w, f.Error(), status)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_ = template.Must(template.New("").Parse(failurePage)).Execute(w, struct { // only a client that has left fails it
		Title string
		Lines []line
	}{f.Title, linesOf(f.Output)})
	fmt.Fprint(w, reloadScript(r, version))
}

// A line of output may begin with a place, such as main.go:12:3.
type line struct{ Place, Text string }

func linesOf(output string) (lines []line) {
	places := regexp.MustCompile(`^\S+\.\w+:\d+(:\d+)?:`)
	for text := range strings.Lines(output) {
		place := places.FindString(text)
		lines = append(lines, line{place, text[len(place):]})
	}
	return lines
}

// namesThisMachine is false for a site that has pointed its own name at this
// machine, and whose scripts could then read the answer.
func namesThisMachine(r *http.Request) bool {
	host := strings.TrimSuffix(strings.ToLower(hostOf(r.Host)), ".")
	ip, _ := netip.ParseAddr(host)
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || ip.IsLoopback() || host == dialledHost(r)
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return strings.Trim(address, "[]")
}
