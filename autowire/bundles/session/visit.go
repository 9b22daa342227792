package session

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/gorilla/securecookie"
	"github.com/gorilla/sessions"
)

type visitKey struct{}

// A visit is one request's use of its session, which is loaded on demand.
type visit struct {
	settings *settings
	store    sessions.Store
	request  *http.Request

	// refusal is set for a cross-origin write. Middleware that runs before it is
	// refused finds an empty session, which is not saved.
	refusal error
	refused atomic.Bool // the guard has answered

	mu      sync.Mutex
	session *sessions.Session // nil until it is asked for
	stored  snapshot
}

// A snapshot is a session as the store has it.
type snapshot struct {
	id      string
	options sessions.Options
	values  map[any]any
	// deep is false if the values could not be copied, so that a change within
	// one of them would go unseen.
	deep bool
}

func snapshotOf(s *sessions.Session) snapshot {
	shot := snapshot{id: s.ID, options: *s.Options, values: map[any]any{}}
	var buffer bytes.Buffer
	shot.deep = len(s.Values) == 0 || gob.NewEncoder(&buffer).Encode(s.Values) == nil && gob.NewDecoder(&buffer).Decode(&shot.values) == nil
	if !shot.deep {
		shot.values = maps.Clone(s.Values)
	}
	return shot
}

func (shot snapshot) matches(s *sessions.Session) bool {
	if shot.id != s.ID || shot.options != *s.Options {
		return false
	}
	return len(shot.values)+len(s.Values) == 0 || reflect.DeepEqual(shot.values, s.Values)
}

func (v *visit) load() (*sessions.Session, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.session != nil {
		return v.session, nil
	}
	var s *sessions.Session
	var err error
	if v.refusal == nil {
		s, err = v.store.New(v.request, v.settings.Name)
	}
	if err != nil && !isStale(err) {
		return nil, fmt.Errorf("loading the session: %w", err)
	}
	if err != nil || s == nil {
		s = sessions.NewSession(v.store, v.settings.Name)
		s.IsNew = true
	}
	s.Options = new(v.settings.cookie(v.request))
	v.session, v.stored = s, snapshotOf(s)
	return s, nil
}

// isStale tells a cookie that is damaged, has expired or names a session that
// is gone from a store that fails, which must not sign anyone out.
func isStale(err error) bool {
	// IsDecode would miss a cookie that is too long.
	cookieErr, ok := errors.AsType[securecookie.Error](err)
	return ok && !cookieErr.IsInternal() || errors.Is(err, fs.ErrNotExist)
}

// changed reports whether the session differs from what was loaded or saved.
func (v *visit) changed() bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	s := v.session
	return s != nil && !v.stored.matches(s) && !v.stored.matchesCopyOf(s)
}

// matchesCopyOf allows for what gob does not keep, such as a pointer to a value.
func (shot snapshot) matchesCopyOf(s *sessions.Session) bool {
	copied := *s
	copied.Values = snapshotOf(s).values
	return shot.matches(&copied)
}

// keepPrivate keeps an answer that may depend on the session out of shared caches.
func (v *visit) keepPrivate(header http.Header) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.session == nil {
		return
	}
	header.Add("Vary", "Cookie")
	if header.Get("Cache-Control") == "" {
		header.Set("Cache-Control", "private, no-cache")
	}
}

// save writes the session to the store if it has changed, and its cookie to header.
func (v *visit) save(header http.Header) error {
	v.mu.Lock()
	defer v.mu.Unlock()
	s := v.session
	if s == nil || v.stored.deep && v.stored.matches(s) {
		return nil
	}
	if s.Options.MaxAge < 0 {
		clear(s.Values)
	}
	var err error
	if len(s.Values) == 0 {
		err = v.erase(header)
	} else if err = v.store.Save(v.request, headerOnly(header), s); err == nil && v.stored.id != "" && v.stored.id != s.ID {
		err = v.erase(http.Header{})
	}
	if err != nil {
		return explain(err)
	}
	v.stored = snapshotOf(s)
	return nil
}

// erase ends the session that the request came with.
func (v *visit) erase(header http.Header) error {
	old := sessions.NewSession(v.store, v.settings.Name)
	old.ID, *old.Options = v.stored.id, *v.session.Options
	old.Options.MaxAge = -1
	return v.store.Save(v.request, headerOnly(header), old)
}

// explain adds the fix to the failures that an application can cause.
// securecookie does not export them.
func explain(err error) error {
	fix := ""
	switch text := err.Error(); {
	case strings.Contains(text, "too long"):
		fix = "\na cookie holds about 2 KB of values: keep less in the session, or register a sessions.Store\n" +
			"a FilesystemStore holds no more until you call its MaxLength"
	case strings.Contains(text, "not registered"):
		fix = "\npass a value of that type to gob.Register when the program starts"
	}
	return fmt.Errorf("saving the session: %w%s", err, fix)
}

// headerOnly lets a store set cookies, but not begin the response.
type headerOnly http.Header

func (h headerOnly) Header() http.Header     { return http.Header(h) }
func (headerOnly) WriteHeader(int)           {}
func (headerOnly) Write([]byte) (int, error) { return 0, http.ErrBodyNotAllowed }
