package redact

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// The bounds of what is shown.
const (
	MostRows     = 60
	LongestValue = 300
	LongestError = 6000
)

// LearnHeaders finds the secrets that are never shown, but that an error or an
// argument may repeat.
func (m *Masker) LearnHeaders(r *http.Request) {
	for name, values := range r.Header {
		if !m.Secret(name) {
			continue
		}
		for _, v := range values {
			_, credentials, _ := strings.Cut(v, " ")
			m.learn(v)
			m.learn(credentials)
		}
	}
	_, password, _ := r.BasicAuth()
	m.learn(password)
	for _, cookie := range r.Cookies() {
		// Browsers send localhost the cookies of every project, such as theme=dark.
		if len(cookie.Value) >= 12 || m.Secret(cookie.Name) {
			m.learn(cookie.Value)
		}
	}
}

// Query returns the rows of a query in their order, with the pairs that
// url.ParseQuery would drop. Pass them to Finish.
func (m *Masker) Query(raw string) []Row {
	unescape := func(text string) string {
		if plain, err := url.QueryUnescape(text); err == nil {
			return plain
		}
		return text
	}
	var rows []Row
	for pair := range strings.SplitSeq(raw, "&") {
		name, text, _ := strings.Cut(pair, "=")
		switch name, text = unescape(name), unescape(text); {
		case m.Secret(name):
			m.learn(text)
			rows = append(rows, Row{name, Masked, KindSecret})
		case pair != "":
			rows = append(rows, Row{name, text, KindText})
		}
	}
	return rows
}

// Path hides the values of the placeholders with secret names. Pass it to Text.
func (m *Masker) Path(path string, placeholders map[string]string) string {
	path = m.environment(path)
	for _, name := range slices.Sorted(maps.Keys(placeholders)) {
		if v := placeholders[name]; v != "" && m.Secret(name) {
			if m.learn(v); len(v) < shortestSecret {
				m.learn(path) // which a log line may repeat
				path = strings.ReplaceAll(path, v, Masked)
			}
		}
	}
	return path
}

// Finish masks rows and bounds them. Call it once all of a request's secrets
// have been met.
func (m *Masker) Finish(rows []Row) []Row {
	var done []Row
	for _, row := range rows[:min(len(rows), MostRows)] {
		limit := LongestValue
		if row.Kind == KindLong {
			limit = LongestError
		}
		if row.Kind == KindText || row.Kind == KindLiteral || row.Kind == KindLong {
			row.Text = m.Text(row.Text)
		}
		done = append(done, Row{Clip(m.Text(row.Name), LongestValue), Clip(row.Text, limit), row.Kind})
	}
	if len(rows) > MostRows {
		done = append(done, Row{"…", "the rest is left out", KindNote})
	}
	return done
}
