package access

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/wireloom/wireloom/resolver"
)

// A Voter is a service that can grant access. Every service that implements it
// is asked, by priority.
type Voter interface {
	// VoteOnAccess reports whether the voter grants an attribute, such as
	// "edit", on a subject. It returns false for what it does not know. The
	// subject may be nil; for a route's guard it is the *http.Request.
	//
	// An error denies, whatever the other voters say: [ErrDenied] as a veto,
	// [Unauthenticated] to ask for a login, or any other for a failure.
	VoteOnAccess(ctx context.Context, attribute string, subject any) (bool, error)
}

// ErrDenied is answered with 403: the user may not, and logging in is no remedy.
var ErrDenied = resolver.Errorf(http.StatusForbidden, "access is denied")

// Unauthenticated returns the error with which a voter says that it needs to
// know the user first. It is answered with 401, and the challenge, such as
// `Basic realm="admin"`, as the header WWW-Authenticate.
func Unauthenticated(challenge string) error { return unauthenticated{challenge} }

type unauthenticated struct{ challenge string }

func (unauthenticated) Error() string   { return "authentication is required" }
func (unauthenticated) HTTPStatus() int { return http.StatusUnauthorized }

func (e unauthenticated) HTTPHeader() http.Header {
	if e.challenge == "" {
		return nil
	}
	return http.Header{"Www-Authenticate": {e.challenge}}
}

// Checker asks the voters. It is a service of the bundle, and safe for
// concurrent use. If a voter belongs to one request, so does the checker.
type Checker struct{ voters []Voter }

func newChecker(voters []Voter) *Checker { return &Checker{voters} }

// DenyUnlessGranted returns nil if some voter grants the attribute on the
// subject and none returns an error. Otherwise it returns what an action should
// return: the first voter's error, or else [ErrDenied].
func (c *Checker) DenyUnlessGranted(ctx context.Context, attribute string, subject any) error {
	verdict := ErrDenied
	// A grant does not end the vote, or a veto would depend on the order.
	for _, voter := range c.voters {
		granted, err := voter.VoteOnAccess(ctx, attribute, subject)
		switch {
		case err != nil && statusOf(err) != 0:
			return err
		case err != nil:
			return fmt.Errorf("%T voting on %q: %w", voter, attribute, err)
		case granted:
			verdict = nil
		}
	}
	return verdict
}

// IsGranted is the same decision for code that goes on either way, such as a
// page that hides a button. A denial, with 401 or 403, is false and no error;
// any other error of a voter is returned, with false.
func (c *Checker) IsGranted(ctx context.Context, attribute string, subject any) (bool, error) {
	err := c.DenyUnlessGranted(ctx, attribute, subject)
	if status := statusOf(err); status == http.StatusUnauthorized || status == http.StatusForbidden {
		return false, nil
	}
	return err == nil, err
}

type statusError interface {
	error
	HTTPStatus() int
}

// statusOf returns the status that err asks to be answered with, or 0.
func statusOf(err error) int {
	if e, ok := errors.AsType[statusError](err); ok {
		return e.HTTPStatus()
	}
	return 0
}
