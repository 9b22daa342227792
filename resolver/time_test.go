package resolver_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"
)

func TestTimesAsTheyArePrinted(t *testing.T) {
	s := serve(t, func(in struct {
		Query time.Time `query:"t"`
		Body  time.Time `json:"t"`
	},
	) string {
		return in.Query.Format(time.RFC3339Nano) + " " + in.Body.Format(time.RFC3339Nano)
	})
	send := func(text string) []reply {
		body := fmt.Sprintf(`{"t":%q}`, text)
		escaped := url.QueryEscape(text)
		typed := strings.ReplaceAll(escaped, "%2B", "+")
		return []reply{s.post("/?t="+escaped, jsonType, body), s.post("/?t="+typed, jsonType, body)}
	}
	for want, texts := range map[string][]string{
		"2026-12-06T10:30:00+08:00": {
			"2026-12-06T10:30:00+08:00", "2026-12-06 10:30:00+08:00", "2026-12-06T10:30+08:00", "2026-12-06T10:30:00+0800", "20261206T103000+0800",
			"2026-12-06 10:30:00+08",                                   // PostgreSQL
			"2026-12-06 10:30:00.0000000 +08:00",                       // SQL Server
			"2026-12-06 10:30:00 +0800",                                // Ruby
			"2026-12-06 10:30:00 +0800 CST m=+0.000012",                // Go
			"2026-12-06 10:30:00 +0800 +08",                            // Go, in a zone without a name
			"2026-12-06T10:30+08:00[Asia/Shanghai]",                    // Java
			"Sun Dec 06 2026 10:30:00 GMT+0800 (中国标准时间)",               // JavaScript
			"Sun, 6 Dec 2026 10:30:00 +0800", "6 Dec 2026 10:30 +0800", // mail
			"Sun Dec 6 10:30:00 2026 +0800", "Sun Dec 06 10:30:00 +0800 2026", // git, old Ruby
		},
		"2026-12-06T10:30:00Z": {
			"2026-12-06 10:30:00", "2026/12/06 10:30:00", "2026-12-06 10:30", "2026-12-06T10:30", "2026-12-06t10:30:00z", "2026-12-06T10:30Z", "2026-12-06 10:30:00 UTC",
			"2026-12-06 10:30:00 +0000 UTC", "2026-12-06T10:30Z[UTC]", "20261206T103000Z",
			"Sun, 06 Dec 2026 10:30:00 GMT", "Sunday, 06-Dec-26 10:30:00 GMT", "Sun Dec  6 10:30:00 2026", // HTTP's three
			"Sun Dec  6 10:30:00 UTC 2026", // date
		},
		"2026-12-06T10:30:00.25-03:30": {"2026-12-06 10:30:00.250000-03:30", "2026-12-06T10:30:00,25-0330"},
		"2026-12-06T00:00:00Z":         {"2026-12-06", "2026/12/06", "6 Dec 2026", "Sun Dec 06 2026"},
	} {
		for _, text := range texts {
			for _, got := range send(text) {
				got.is(200, want+" "+want)
			}
		}
	}
	for _, text := range []string{
		"06/12/2026", "06/12/2026 10:30", "1796553000", "2026-12-06 10:30:00 CST", "Sun, 06 Dec 2026 10:30:00 EST", "Sun Dec  6 10:30:00 IST 2026",
		"2026-12-06T10:30[Asia/Shanghai]", "2026-12-06 10:30 PM", "2026-12-06 10:30:00 (CET)", "2026-02-30 10:30", "2026-12-06 25:00",
		"2026-12-06T10:30:00+99:00", "2026-12-06T10:30:00+08:", "10:30",
	} {
		for _, got := range send(text) {
			got.has(400, `"field":"t","in":"query"`, `"field":"t","in":"body"`)
		}
	}
}
