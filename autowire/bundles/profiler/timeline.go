package profiler

import (
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/internal/redact"
)

// A timeline is a request's log lines, or its events.
type timeline struct {
	Entries []entry
	Dropped int
}

type entry struct {
	at    time.Time
	After time.Duration // since the request began
	// Class is that of Level in the style sheet.
	Level, Class string
	Text, Note   string
	Values       []redact.Row
}

const mostEntries = 100

// add keeps the first entries and the latest, which is apt to tell of a failure.
func (l *timeline) add(e entry) {
	if len(l.Entries) == mostEntries {
		l.Entries = slices.Delete(l.Entries, mostEntries/2, mostEntries/2+1)
		l.Dropped++
	}
	l.Entries = append(l.Entries, e)
}

// finish returns a copy that is masked, bounded and in the order of time.
func (l *timeline) finish(m *redact.Masker, began time.Time) timeline {
	done := timeline{slices.Clone(l.Entries), l.Dropped}
	for i, e := range done.Entries {
		e.After, e.Text, e.Values = max(0, e.at.Sub(began)), redact.Clip(m.Text(e.Text), redact.LongestValue), m.Finish(e.Values)
		done.Entries[i] = e
	}
	slices.SortStableFunc(done.Entries, func(a, b entry) int { return a.at.Compare(b.at) })
	return done
}

// logged notes a line of the log.
func (t *trace) logged(record slog.Record, requestID string) {
	attrs := flatAttrs("", slices.Collect(record.Attrs)) // without the lock: a LogValue method may log
	t.mu.Lock()
	defer t.mu.Unlock()
	e := entry{at: record.Time, Level: record.Level.String(), Text: record.Message}
	e.Class = strings.ToLower(strings.TrimRight(e.Level, "+-0123456789"))
	for _, attr := range attrs {
		if attr.Key == "request_id" && attr.Value.String() == requestID { // the row shows it once
			continue
		}
		rows := t.masker.Value(attr.Key, attr.Value.Any(), t.history.serviceOf)
		if long := attr.Key == "error" || attr.Key == "err" || attr.Key == "stack"; long && len(rows) == 1 && rows[0].Kind == redact.KindText {
			rows[0].Kind = redact.KindLong
		}
		e.Values = append(e.Values, rows...)
	}
	t.log.add(e)
}

// flatAttrs names the members of groups "group.key", and turns errors into text.
func flatAttrs(prefix string, attrs []slog.Attr) []slog.Attr {
	var flat []slog.Attr
	for _, attr := range attrs {
		name, value := strings.Trim(prefix+"."+attr.Key, "."), attr.Value.Resolve()
		if err, failed := value.Any().(error); failed {
			value = slog.StringValue(fmt.Sprint(err))
		}
		if value.Kind() == slog.KindGroup {
			flat = append(flat, flatAttrs(name, value.Group())...)
		} else if !attr.Equal(slog.Attr{}) {
			flat = append(flat, slog.Attr{Key: name, Value: value})
		}
	}
	return flat
}

// dispatched notes an event, unless it is the kernel's and only the profiler listens.
func (t *trace) dispatched(event any, began time.Time, listeners []string, err error) {
	took := time.Since(began)
	listeners = slices.DeleteFunc(listeners, func(name string) bool { return strings.HasPrefix(name, bundleName+".") })
	e := entry{at: began, Level: "sent", Class: "sent", Text: strings.TrimPrefix(fmt.Sprintf("%T", event), "*"), Note: "no listener"}
	fromKernel := isFromKernel(event)
	if len(listeners) > 0 {
		e.Note = "to " + strings.Join(listeners, ", ") + " in " + duration(took)
	} else if fromKernel {
		return
	}
	var failure []redact.Row
	if err != nil {
		e.Level, e.Class, failure = "failed", "error", []redact.Row{{Name: "error", Text: fmt.Sprint(err), Kind: redact.KindLong}}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if !fromKernel { // whose events repeat what the row shows
		e.Values = t.masker.Fields(event, t.history.serviceOf)
	}
	e.Values = append(failure, e.Values...)
	t.events.add(e)
}

func isFromKernel(event any) bool {
	t := reflect.TypeOf(event)
	return t != nil && t.Kind() == reflect.Pointer && t.Elem().PkgPath() == reflect.TypeFor[kernel.App]().PkgPath()
}
