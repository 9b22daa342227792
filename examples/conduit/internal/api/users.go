package api

import (
	"context"
	"net/http"

	"github.com/wireloom/wireloom/resolver"

	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// UserController has the actions for one's own account.
type UserController struct{ accounts *user.Accounts }

// NewUserController returns the controller.
func NewUserController(accounts *user.Accounts) *UserController { return &UserController{accounts} }

// UserResponse is an account, for its owner.
type UserResponse struct {
	User struct {
		Email    string  `json:"email"`
		Username string  `json:"username"`
		Bio      *string `json:"bio"`
		Image    *string `json:"image"`
		Token    string  `json:"token"`
	} `json:"user"`
}

// Show returns the current user, with a fresh token.
func (c *UserController) Show(me user.User) (out UserResponse, err error) {
	out.User.Email, out.User.Username, out.User.Bio, out.User.Image = me.Email, me.Username, me.Bio, me.Image
	out.User.Token, err = c.accounts.Token(me)
	return out, err
}

// RegisterRequest is the input of Register.
type RegisterRequest struct {
	User struct {
		Email    string `json:"email" validate:"notblank,email,max=254"`
		Username string `json:"username" validate:"notblank,max=64"`
		Password string `json:"password" validate:"required,min=8"`
	} `json:"user"`
}

// Register creates an account.
//
//wireloom:status 201
//wireloom:errors 409
func (c *UserController) Register(ctx context.Context, in RegisterRequest) (resolver.Response[UserResponse], error) {
	me, err := c.accounts.Register(ctx, in.User.Email, in.User.Username, in.User.Password)
	if err != nil {
		return resolver.Response[UserResponse]{}, err
	}
	out, err := c.Show(me)
	return created(out), err
}

// LoginRequest is the input of Login.
type LoginRequest struct {
	User struct {
		Email    string `json:"email" validate:"required"`
		Password string `json:"password" validate:"required"`
	} `json:"user"`
}

// Login trades an email and a password for a token.
//
//wireloom:errors 401
func (c *UserController) Login(ctx context.Context, in LoginRequest) (UserResponse, error) {
	me, err := c.accounts.Login(ctx, in.User.Email, in.User.Password)
	if err != nil {
		return UserResponse{}, err
	}
	return c.Show(me)
}

// UpdateUserRequest is the input of Update. Only bio and image may be null.
type UpdateUserRequest struct {
	User struct {
		Email    resolver.Optional[string]  `json:"email" validate:"omitnil,notblank,email,max=254"`
		Username resolver.Optional[string]  `json:"username" validate:"omitnil,notblank,max=64"`
		Password resolver.Optional[string]  `json:"password" validate:"omitnil,min=8"`
		Bio      resolver.Optional[*string] `json:"bio" validate:"omitnil,max=2000"`
		Image    resolver.Optional[*string] `json:"image" validate:"omitnil,max=2000"`
	} `json:"user" validate:"required"`
}

// Update changes the current user. Fields that are not sent stay as they are.
//
//wireloom:errors 409
func (c *UserController) Update(ctx context.Context, me user.User, in UpdateUserRequest) (UserResponse, error) {
	u := in.User
	changes := user.Changes{Email: u.Email.Pointer(), Username: u.Username.Pointer(), Bio: emptyForNull(u.Bio), Image: emptyForNull(u.Image)}
	me, err := c.accounts.Update(ctx, me.ID, changes, u.Password.Pointer())
	if err != nil {
		return UserResponse{}, err
	}
	return c.Show(me)
}

func emptyForNull(field resolver.Optional[*string]) *string {
	if field.Present && field.Value == nil {
		return new("")
	}
	return field.Value
}

func created[T any](body T) resolver.Response[T] {
	return resolver.Response[T]{Status: http.StatusCreated, Body: body}
}
