// Package seat holds seats for those who are about to pay.
package seat

import (
	"context"
	"maps"
	"net/http"
	"sync"
	"time"

	"github.com/wireloom/wireloom/resolver"
)

// Holds are kept in memory. Yours would be in a database.
type Holds struct {
	holdFor time.Duration
	mu      sync.Mutex
	since   map[string]time.Time
}

// NewHolds starts with every seat free.
func NewHolds(holdFor time.Duration) *Holds {
	return &Holds{holdFor: holdFor, since: map[string]time.Time{}}
}

// Take holds a seat that is free.
func (h *Holds) Take(seat string) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if _, held := h.since[seat]; held {
		return resolver.Errorf(http.StatusConflict, "the seat is held")
	}
	h.since[seat] = time.Now()
	return nil
}

// ReleaseExpired frees the seats that have been held for too long.
func (h *Holds) ReleaseExpired(context.Context) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	maps.DeleteFunc(h.since, func(_ string, since time.Time) bool { return time.Since(since) > h.holdFor })
	return nil
}
