package output

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/header"
	"github.com/wireloom/wireloom/resolver/internal/protocol"
)

// PrefersHTML reports whether Accept gives HTML more weight than JSON, or the
// same weight by a more precise name.
func PrefersHTML(r *http.Request) bool {
	var page, data preference
	for element := range header.Elements(r.Header["Accept"]) {
		m, ok := parseMediaRange(element)
		if ok {
			page.consider(m.fitToPage(), m.weight)
			data.consider(m.fitToData(), m.weight)
		}
	}
	return page.weight > data.weight || page.weight > 0 && page.weight == data.weight && min(page.fit, byName) > data.fit
}

// A fit is how precisely a media range names what we would send.
type fit int

const (
	noFit      fit = iota
	byAnything     // */*
	byType         // text/*
	byName         // text/html
	exactly        // text/html;charset=utf-8
)

// preference is the weight of the range that fits most precisely.
type preference struct {
	fit    fit
	weight float64
}

func (p *preference) consider(f fit, weight float64) {
	if f != noFit && cmp.Or(cmp.Compare(f, p.fit), cmp.Compare(weight, p.weight)) > 0 {
		*p = preference{f, weight}
	}
}

type mediaRange struct {
	name   string // in lower case
	weight float64
	utf8   bool // it has charset=utf-8
	narrow bool // it has any other parameter
}

// parseMediaRange fails for a weight that is no number from 0 to 1.
func parseMediaRange(element string) (m mediaRange, ok bool) {
	name, _, _ := strings.Cut(element, ";")
	m.name = strings.ToLower(strings.TrimSpace(name))
	weight := "1"
	for name, value := range header.Parameters(element) {
		switch {
		case name == "q": // what follows it is no part of the range
			weight, m.utf8, m.narrow = value, false, false
		case name == "charset" && strings.EqualFold(value, "utf-8"):
			m.utf8 = true
		default:
			m.narrow = true
		}
	}
	var err error
	m.weight, err = strconv.ParseFloat(weight, 64)
	return m, err == nil && m.weight >= 0 && m.weight <= 1
}

func (m mediaRange) fitToPage() fit {
	switch {
	case m.narrow:
		return noFit
	case m.name == "text/html" && m.utf8:
		return exactly
	case m.name == "text/html":
		return byName
	}
	return m.fitByWildcard("text/*")
}

// fitToData takes a client that asks for any kind of JSON to read a problem too.
func (m mediaRange) fitToData() fit {
	switch {
	case m.name == "application/problem+json":
		return exactly
	case protocol.IsJSON(m.name):
		return byName
	}
	return m.fitByWildcard("application/*")
}

func (m mediaRange) fitByWildcard(ofType string) fit {
	switch m.name {
	case ofType:
		return byType
	case "*/*":
		return byAnything
	}
	return noFit
}
