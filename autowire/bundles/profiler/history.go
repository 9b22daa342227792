package profiler

import (
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/internal/redact"
	"github.com/wireloom/wireloom/routeloader"
)

// A record is what the page shows of one request. It holds only masked text of
// bounded length, and nothing of the request itself.
type record struct {
	ID                          string // on the page
	RequestID                   string // the kernel's, if it gives any
	Began                       time.Time
	Duration                    time.Duration
	Status                      int
	Method, Path, Route, Action string
	Query                       []redact.Row
	Calls                       []call // more than one after a forward
	Error                       string
	Log, Events                 timeline
}

type call struct {
	Action    string
	Arguments []redact.Row
}

// history keeps the latest records.
type history struct {
	settings     settings
	container    *autowire.Container
	router       func() (*routeloader.Router, error)
	serviceTypes func() map[string]string

	mu      sync.Mutex
	records []record // oldest first
	total   int
}

func newHistory(s settings, c *autowire.Container, router func() (*routeloader.Router, error)) *history {
	return &history{settings: s, container: c, router: router, serviceTypes: sync.OnceValue(func() map[string]string {
		ids := map[string]string{}
		for _, service := range c.Services() {
			if _, several := ids[service.Type]; service.Used && several {
				ids[service.Type] = service.Type
			} else if service.Used {
				ids[service.Type] = service.ID
			}
		}
		return ids
	})}
}

func (h *history) masker() *redact.Masker {
	return redact.New(h.container.Mask, h.settings.SecretNames)
}

func (h *history) serviceOf(t reflect.Type) string { return h.serviceTypes()[t.String()] }

func (h *history) add(r record) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.records) == h.settings.Requests {
		h.records = slices.Delete(h.records, 0, 1)
	}
	h.records = append(h.records, r)
	h.total++
}

// amend gives a record, if it is still kept, what has happened since it was added.
func (h *history) amend(id string, log, events timeline) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if i := slices.IndexFunc(h.records, func(r record) bool { return r.ID == id }); i >= 0 {
		h.records[i].Log, h.records[i].Events = log, events
	}
}

// latest returns the records, newest first, and how many there have been.
func (h *history) latest() ([]record, int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	records := slices.Clone(h.records)
	slices.Reverse(records)
	return records, h.total
}
