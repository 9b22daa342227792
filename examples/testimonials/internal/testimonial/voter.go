package testimonial

import (
	"context"
	"crypto/rand"

	"github.com/gorilla/sessions"

	"github.com/wireloom/wireloom/autowire/bundles/session"
)

const ownerKey = "owner"

// ownerOf returns the key that marks a visitor's testimonials, and makes one
// for the first.
func ownerOf(s *sessions.Session) string {
	owner, ok := s.Values[ownerKey].(string)
	if !ok {
		owner = rand.Text()
		s.Values[ownerKey] = owner
	}
	return owner
}

// OwnerVoter lets visitors edit what they have written.
type OwnerVoter struct{}

// NewOwnerVoter returns the voter.
func NewOwnerVoter() *OwnerVoter { return &OwnerVoter{} }

// VoteOnAccess grants "edit" on a testimonial to its author.
func (*OwnerVoter) VoteOnAccess(ctx context.Context, attribute string, subject any) (bool, error) {
	t, ok := subject.(Testimonial)
	if !ok || attribute != "edit" {
		return false, nil
	}
	s, err := session.From(ctx)
	if err != nil {
		return false, err
	}
	return s.Values[ownerKey] == t.Owner, nil
}
