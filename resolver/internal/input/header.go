package input

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// maxCookies is net/http's limit, past which it reads no cookie at all.
const maxCookies = 3000

// readHeader fills a member whose source is a header or a cookie.
func (req *Request) readHeader(m *member, dst reflect.Value) {
	t, texts := m.shape.text, req.R.Header[m.header]
	switch {
	case m.source == "cookie":
		texts = req.cookies(m.name, t.list)
	case m.header == "Host": // net/http moves it out of the header
		texts = []string{req.R.Host}
	case t.list || len(texts) < 2:
	case t.item.Kind == reflect.String: // several lines are one list
		texts = []string{strings.Join(texts, ", ")}
	case slices.ContainsFunc(texts, func(text string) bool { return text != texts[0] }):
		req.fail(repeated)
		return
	}
	req.store(m, t, dst, texts)
}

func (req *Request) cookies(name string, all bool) []string {
	req.texts = req.texts[:0]
	for _, cookie := range req.R.CookiesNamed(name) {
		if all || len(req.texts) == 0 { // browsers send the most specific first
			req.texts = append(req.texts, cookie.Value)
		}
	}
	if len(req.texts) == 0 && strings.Count(strings.Join(req.R.Header["Cookie"], ";"), ";") >= maxCookies && len(req.R.Cookies()) == 0 {
		req.fail(fmt.Sprintf("cannot be read from more cookies than the limit of %d", maxCookies))
	}
	return req.texts
}
