package api

import (
	"context"

	"github.com/wireloom/wireloom/resolver"

	"github.com/wireloom/wireloom/examples/conduit/internal/article"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// CommentController has the actions for an article's comments.
type CommentController struct {
	comments  article.CommentStore
	moderator *article.Moderator
}

// NewCommentController returns the controller.
func NewCommentController(comments article.CommentStore, moderator *article.Moderator) *CommentController {
	return &CommentController{comments, moderator}
}

// CommentResponse is one comment.
type CommentResponse struct {
	Comment article.Comment `json:"comment"`
}

// CommentsResponse is a list of comments.
type CommentsResponse struct {
	Comments []article.Comment `json:"comments"`
}

// List returns an article's comments.
func (c *CommentController) List(ctx context.Context, viewer Viewer, on article.Article) (CommentsResponse, error) {
	comments, err := c.comments.List(ctx, viewer.Value.ID, on.ID)
	return CommentsResponse{comments}, err
}

// CreateCommentRequest is the input of Create.
type CreateCommentRequest struct {
	Comment struct {
		Body string `json:"body" validate:"notblank,max=10000"`
	} `json:"comment"`
}

// Create adds a comment.
//
//wireloom:status 201
func (c *CommentController) Create(ctx context.Context, me user.User, on article.Article, in CreateCommentRequest) (resolver.Response[CommentResponse], error) {
	comment, err := c.comments.Add(ctx, me.ID, on.ID, in.Comment.Body)
	return created(CommentResponse{comment}), err
}

// Delete removes one's own comment.
//
//wireloom:errors 403
func (c *CommentController) Delete(ctx context.Context, me user.User, on article.Article, id article.CommentID) error {
	return c.moderator.Delete(ctx, me.ID, on.ID, id)
}
