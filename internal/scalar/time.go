package scalar

import (
	"cmp"
	"errors"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"time"
)

// parseTime reads times as languages, databases, HTML and HTTP print them. One
// without a zone is in UTC. What has two readings is refused: 01/02/2026, a bare
// number, and a zone such as CST without its offset.
func parseTime(dst reflect.Value, text string) error {
	const longest = 128
	if len(text) <= longest {
		t, err := time.Parse(time.RFC3339, text)
		if err != nil {
			t, err = time.Parse(dateLayout(text), text)
		}
		if err != nil {
			t, err = parseOtherTime(text)
		}
		if err == nil {
			*dst.Addr().Interface().(*time.Time) = t
			return nil
		}
	}
	return errTime
}

var errTime = errors.New("must be a date such as 2006-01-02, or an RFC 3339 time")

// In a query, a + that was not escaped arrives as a space.
const (
	offsetPattern = `(?: ?(?:GMT|UTC))? ?([-+ ])(\d\d)(?::?(\d\d))?(?: [A-Z]{3,5}| [-+ ]\d+)?`
	zonePattern   = `(?:(?: ?(?:[Zz]|GMT|UTC?)|` + offsetPattern + `)(?: \(.*\)|\[[\w/+-]+\]| m=.*)?)?`
)

var (
	// The groups are the date, hour, minute, second, and the offset's sign, hours and minutes.
	timePattern = lazyPattern(`^(.+?)[Tt ](\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?` + zonePattern + `$`)
	// ISO 8601 without its separators, and C's order, with the year after the clock.
	basicPattern    = lazyPattern(`^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)`)
	lateYearPattern = lazyPattern(`^(\w{3} \w{3}) +(\d\d?)( \d\d:.*?) (\d{4})( [-+ ]\d{4})?$`)
)

func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

func parseOtherTime(text string) (time.Time, error) {
	switch {
	case len(text) > 8 && text[8] == 'T':
		text = basicPattern().ReplaceAllString(text, "$1-$2-${3}T$4:$5:$6")
	case len(text) > 3 && text[3] == ' ':
		text = lateYearPattern().ReplaceAllString(text, "$1 $2 $4$3$5")
	}
	m := timePattern().FindStringSubmatch(text)
	if m == nil {
		return time.Time{}, errTime
	}
	zone := "Z"
	if m[5] != "" {
		zone = strings.Replace(m[5], " ", "+", 1) + m[6] + ":" + cmp.Or(m[7], "00")
	}
	return time.Parse(dateLayout(m[1])+" 15:04:05Z07:00", m[1]+" "+m[2]+":"+m[3]+":"+cmp.Or(m[4], "00")+zone)
}

func dateLayout(date string) string {
	weekday, _, hasComma := strings.Cut(date, ",")
	switch spaces := strings.Count(date, " "); {
	case spaces == 0 && strings.Contains(date, "/"):
		return "2006/01/02"
	case spaces == 0:
		return time.DateOnly
	case len(weekday) > 3 && hasComma:
		return "Monday, 02-Jan-06"
	case hasComma:
		return "Mon, 2 Jan 2006"
	case spaces == 2:
		return "2 Jan 2006"
	}
	return "Mon Jan 2 2006"
}
