// Package user keeps users and checks their passwords.
package user

import (
	"crypto/rand"
	"errors"
	"sync"

	"golang.org/x/crypto/bcrypt"
)

// The reasons for which Create refuses a user.
var (
	ErrNameTaken    = errors.New("the name is taken")
	ErrLongPassword = bcrypt.ErrPasswordTooLong
)

// A User is someone who can log in.
type User struct {
	ID, Name string
	hash     []byte
}

// Store keeps users in memory. Yours would use a database.
type Store struct {
	mu           sync.RWMutex
	byID, byName map[string]*User
	decoy        []byte // the hash of a password that nobody has
}

// NewStore returns an empty store.
func NewStore() (*Store, error) {
	decoy, err := bcrypt.GenerateFromPassword([]byte(rand.Text()), bcrypt.DefaultCost)
	return &Store{byID: map[string]*User{}, byName: map[string]*User{}, decoy: decoy}, err
}

// Create adds a user, and keeps only a hash of the password.
func (s *Store) Create(name, password string) (*User, error) {
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.DefaultCost)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byName[name] != nil {
		return nil, ErrNameTaken
	}
	u := &User{ID: rand.Text(), Name: name, hash: hash}
	s.byID[u.ID], s.byName[name] = u, u
	return u, nil
}

// Authenticate returns the user with this name and password, or nil.
func (s *Store) Authenticate(name, password string) *User {
	s.mu.RLock()
	u := s.byName[name]
	s.mu.RUnlock()
	hash := s.decoy // an unknown name takes as long as a wrong password
	if u != nil {
		hash = u.hash
	}
	if bcrypt.CompareHashAndPassword(hash, []byte(password)) != nil {
		return nil
	}
	return u
}

// Find returns the user with this id, or nil.
func (s *Store) Find(id string) *User {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.byID[id]
}
