package profiler

import (
	"bytes"
	"cmp"
	"crypto/rand"
	_ "embed"
	"fmt"
	"html/template"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS template.CSS
	//go:embed page.js
	pageJS template.JS
)

// page is the controller of /_profiler.
type page struct {
	history  *history
	template *template.Template
}

func newPage(h *history) (*page, error) {
	t, err := template.New("page").Funcs(template.FuncMap{
		"count": redact.Count, "join": strings.Join, "duration": duration,
		"firstLine": func(text string) string { line, _, _ := strings.Cut(text, "\n"); return line },
		"hundreds":  func(status int) int { return status / 100 },
	}).Parse(pageHTML)
	return &page{h, t}, err
}

func (p *page) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	if why := refusal(r); why != "" {
		http.Error(w, "The profiler answers only requests made directly from the same machine; "+why+".", http.StatusForbidden)
		return
	}
	resolver.HandlerFunc(p.render).ServeHTTP(w, r)
}

// report is what the template shows.
type report struct {
	Nonce    string
	Style    template.CSS
	Script   template.JS
	Requests []record
	Total    int
	Routes   []route
	Services []*service
	Unused   []*service
	Graph    graph
	Bundles  []bundle
	// Numbers gives the anchor of a service id. Numbers start at 1.
	Numbers map[string]int
}

type route struct {
	Name, Methods, Path, Action, Source string
	Notes                               []string
}

type service struct {
	autowire.ServiceInfo
	Number int
	// Role is the box's class in the style sheet.
	Role string
}

type bundle struct {
	Name                   string
	Requires, Environments []string
	Services, Routes       int
}

func (p *page) render(w http.ResponseWriter, _ *http.Request) error {
	router, err := p.history.router()
	if err != nil {
		return err
	}
	m := p.history.masker()
	rep := report{Nonce: rand.Text(), Style: pageCSS, Script: pageJS}
	rep.Requests, rep.Total = p.history.latest()
	rep.addRoutes(router, p.history.container.Mask)
	rep.addServices(p.history.container.Services(), router, m)
	rep.addBundles(p.history.container.Bundles())
	var body bytes.Buffer
	if err := p.template.Execute(&body, rep); err != nil {
		return err
	}
	h := w.Header()
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Content-Security-Policy", fmt.Sprintf(
		"default-src 'none'; style-src 'nonce-%[1]s'; script-src 'nonce-%[1]s'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'", rep.Nonce))
	_, _ = body.WriteTo(w) // the browser has gone
	return nil
}

func (rep *report) addRoutes(router *routeloader.Router, mask func(string) string) {
	for _, r := range router.Routes() {
		row := route{
			Name: r.Name, Methods: cmp.Or(strings.Join(r.Methods, " "), "ANY"), Path: mask(r.Host + r.Path),
			Action: "a handler", Source: r.File,
		}
		if action := router.Action(r.Name); action != nil {
			row.Action = action.String()
		}
		if r.Line > 0 {
			row.Source += ":" + strconv.Itoa(r.Line)
		}
		note := func(label string, values ...string) {
			if text := strings.Join(values, ", "); text != "" {
				row.Notes = append(row.Notes, label+" "+mask(text))
			}
		}
		note("only", r.Schemes...)
		note("if", r.Condition)
		note("through", r.Middleware...)
		rep.Routes = append(rep.Routes, row)
	}
}

func (rep *report) addServices(infos []autowire.ServiceInfo, router *routeloader.Router, m *redact.Masker) {
	controllers := map[string]bool{}
	for _, r := range router.Routes() {
		if action := router.Action(r.Name); action != nil {
			controllers[action.Controller.ID] = true
		}
	}
	rep.Numbers = map[string]int{}
	own := map[string]bool{}
	skipOwnDecorator(infos)
	for i, info := range infos {
		s := &service{ServiceInfo: maskService(info, m), Number: i + 1, Role: "own"}
		switch {
		case controllers[info.ID] || slices.ContainsFunc(info.Aliases, func(id string) bool { return controllers[id] }):
			s.Role = "controller"
		case s.Bundle != "" || info.Origin == "default" || info.Origin == "section":
			s.Role = "supplied"
		}
		rep.Numbers[info.ID], own[info.ID] = s.Number, s.Bundle == bundleName
		if info.Used {
			rep.Services = append(rep.Services, s)
		} else {
			rep.Unused = append(rep.Unused, s)
		}
	}
	// The picture leaves out the profiler, and what the kernel offers to nobody else.
	drawn := map[string]bool{}
	for _, s := range rep.Services {
		if !own[s.ID] && s.Role != "supplied" || s.Bundle != "" && !own[s.ID] {
			drawn[s.ID] = true
			for _, need := range s.Needs {
				drawn[need.Service] = true
			}
		}
	}
	rep.Graph = draw(slices.DeleteFunc(slices.Clone(rep.Services), func(s *service) bool { return !drawn[s.ID] }))
}

// skipOwnDecorator shows the logger as the application has it without the profiler.
func skipOwnDecorator(infos []autowire.ServiceInfo) {
	for _, own := range infos {
		if own.Bundle != bundleName || own.Type != "*slog.Logger" || len(own.Needs) == 0 {
			continue
		}
		for _, info := range infos {
			for i, need := range info.Needs {
				if need.Service == own.ID {
					info.Needs[i].Service = own.Needs[0].Service
				}
			}
		}
	}
}

// maskService hides the secrets that configuration holds in plain text.
func maskService(info autowire.ServiceInfo, m *redact.Masker) autowire.ServiceInfo {
	for i, need := range info.Needs {
		switch {
		case need.Value == "":
		case m.Secret(need.Name, need.Type, need.Reason) || need.Name == "" && need.Type != "int" && need.Type != "bool" && need.Type != "time.Duration":
			// Without a name, nothing says that the value is safe to show.
			info.Needs[i].Value = redact.Masked
		default:
			info.Needs[i].Value = redact.Clip(m.Text(need.Value), redact.LongestValue)
		}
	}
	for i, tag := range info.Tags {
		info.Tags[i] = m.Text(tag)
	}
	return info
}

func (rep *report) addBundles(loaded []autowire.Bundle) {
	for _, b := range loaded {
		row := bundle{Name: b.Name, Environments: b.Environments}
		for _, required := range b.Requires {
			row.Requires = append(row.Requires, required.Name)
		}
		for _, s := range rep.Services {
			if s.Bundle == b.Name {
				row.Services++
			}
		}
		for _, r := range rep.Routes {
			if strings.HasPrefix(r.Source, "@"+b.Name+"/") {
				row.Routes++
			}
		}
		rep.Bundles = append(rep.Bundles, row)
	}
}

func duration(d time.Duration) string {
	switch ms := d.Seconds() * 1000; {
	case ms < 10:
		return fmt.Sprintf("%.2f ms", ms)
	case ms < 1000:
		return fmt.Sprintf("%.0f ms", ms)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}
