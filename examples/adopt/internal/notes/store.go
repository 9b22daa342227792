// Package notes keeps notes, and serves them with gin.
package notes

import (
	"slices"
	"sync"
)

// A Note is a line of text.
type Note struct {
	ID     int    `json:"id"`
	Author string `json:"author"`
	Text   string `json:"text"`
}

// A Store keeps notes.
type Store interface {
	All() []Note
	Find(id int) (Note, bool)
	Add(author, text string) Note
	Remove(id int)
}

// Memory is a Store that forgets when the process ends.
type Memory struct {
	mu    sync.Mutex
	notes []Note
	last  int
}

// NewMemory returns an empty store.
func NewMemory() *Memory { return &Memory{} }

// All returns the notes, the oldest first.
func (m *Memory) All() []Note {
	m.mu.Lock()
	defer m.mu.Unlock()
	return append([]Note{}, m.notes...)
}

// Find returns one note.
func (m *Memory) Find(id int) (Note, bool) {
	for _, note := range m.All() {
		if note.ID == id {
			return note, true
		}
	}
	return Note{}, false
}

// Add keeps a new note.
func (m *Memory) Add(author, text string) Note {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.last++
	m.notes = append(m.notes, Note{m.last, author, text})
	return m.notes[len(m.notes)-1]
}

// Remove forgets a note.
func (m *Memory) Remove(id int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.notes = slices.DeleteFunc(m.notes, func(note Note) bool { return note.ID == id })
}
