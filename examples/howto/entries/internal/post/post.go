// Package post keeps what the feeds show.
package post

// Store has a few posts. Yours would use a database.
type Store struct{ byTopic map[string][]string }

// NewStore returns the store, which all feeds share.
func NewStore() *Store {
	return &Store{map[string][]string{"news": {"We have moved", "We are hiring", "Hello"}, "release": {"1.1", "1.0"}}}
}

// Latest returns at most limit titles, the newest first.
func (s *Store) Latest(topic string, limit int) []string {
	titles := s.byTopic[topic]
	return titles[:min(limit, len(titles))]
}
