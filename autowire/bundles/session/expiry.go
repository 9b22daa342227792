package session

import (
	"maps"
	"net/http"
	"strconv"
	"time"

	"github.com/gorilla/sessions"
)

// sinceKey holds, among a session's stored values, the second from which
// max_age counts. Both are text, which any store's encoding keeps.
const sinceKey = "_wireloom_since"

// cookieStoreInUse is a service where the bundle has registered its own store,
// whose codecs enforce max_age without taking room from the values.
type cookieStoreInUse struct{}

// expiringStore enforces max_age on an application's store. gorilla's stores
// give a session's MaxAge to the browser, and go by their own.
type expiringStore struct {
	sessions.Store
	maxAge int64 // in seconds
}

func newExpiringStore(store sessions.Store, maxAge time.Duration) expiringStore {
	const gorillaMaxAge = 30 * 24 * time.Hour
	if limited, ok := store.(interface{ MaxAge(seconds int) }); ok && maxAge > gorillaMaxAge {
		limited.MaxAge(int(maxAge / time.Second))
	}
	return expiringStore{store, int64(maxAge / time.Second)}
}

// New returns no session for one that has expired, and erases it. One that was
// saved without a time lasts as long as the store lets it.
func (e expiringStore) New(r *http.Request, name string) (*sessions.Session, error) {
	s, err := e.Store.New(r, name)
	if err != nil || s == nil {
		return s, err
	}
	text, _ := s.Values[sinceKey].(string)
	s = copyFor(e, s) // so that its own Save keeps the time too
	delete(s.Values, sinceKey)
	if since, err := strconv.ParseInt(text, 10, 64); err != nil || time.Now().Unix()-since <= e.maxAge {
		return s, nil
	}
	clear(s.Values)
	s.Options = &sessions.Options{MaxAge: -1}
	return nil, e.Store.Save(r, headerOnly{}, s)
}

func (e expiringStore) Save(r *http.Request, w http.ResponseWriter, s *sessions.Session) error {
	if s.Options.MaxAge < 0 {
		return e.Store.Save(r, w, s)
	}
	since := time.Now().Unix()
	if own := int64(s.Options.MaxAge); own > 0 { // an action may have changed it
		since += own - e.maxAge
	}
	dated := copyFor(e.Store, s)
	dated.Values[sinceKey] = strconv.FormatInt(since, 10)
	err := e.Store.Save(r, w, dated)
	s.ID, s.IsNew = dated.ID, dated.IsNew
	return err
}

// copyFor leaves s alone, since a store in memory may keep its very map.
func copyFor(store sessions.Store, s *sessions.Session) *sessions.Session {
	copied := sessions.NewSession(store, s.Name())
	copied.ID, copied.IsNew, copied.Options = s.ID, s.IsNew, s.Options
	maps.Copy(copied.Values, s.Values)
	return copied
}
