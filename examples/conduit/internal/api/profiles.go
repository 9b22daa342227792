package api

import (
	"context"

	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// ProfileController has the actions for other users.
type ProfileController struct{ users user.Store }

// NewProfileController returns the controller.
func NewProfileController(users user.Store) *ProfileController { return &ProfileController{users} }

// ProfileResponse is one profile.
type ProfileResponse struct {
	Profile user.Profile `json:"profile"`
}

// Show returns a user's profile.
func (c *ProfileController) Show(ctx context.Context, viewer Viewer, username string) (ProfileResponse, error) {
	p, err := c.users.Profile(ctx, viewer.Value.ID, username)
	return ProfileResponse{p}, err
}

// Follow adds a user's articles to the feed.
func (c *ProfileController) Follow(ctx context.Context, me user.User, username string) (ProfileResponse, error) {
	return c.setFollowing(ctx, me, username, true)
}

// Unfollow takes a user's articles off the feed.
func (c *ProfileController) Unfollow(ctx context.Context, me user.User, username string) (ProfileResponse, error) {
	return c.setFollowing(ctx, me, username, false)
}

func (c *ProfileController) setFollowing(ctx context.Context, me user.User, username string, following bool) (ProfileResponse, error) {
	p, err := c.users.Profile(ctx, me.ID, username)
	if err != nil {
		return ProfileResponse{}, err
	}
	p.Following = following
	return ProfileResponse{p}, c.users.SetFollowing(ctx, me.ID, p.ID, following)
}
