package api

import (
	"context"

	"github.com/wireloom/wireloom/resolver"

	"github.com/wireloom/wireloom/examples/conduit/internal/article"
	"github.com/wireloom/wireloom/examples/conduit/internal/fault"
	"github.com/wireloom/wireloom/examples/conduit/internal/user"
)

// ArticleController has the actions for articles.
type ArticleController struct {
	articles article.Store
	editor   *article.Editor
}

// NewArticleController returns the controller.
func NewArticleController(articles article.Store, editor *article.Editor) *ArticleController {
	return &ArticleController{articles, editor}
}

// ArticleResponse is one article.
type ArticleResponse struct {
	Article article.Article `json:"article"`
}

// ArticlesResponse is a page of articles.
type ArticlesResponse struct {
	Articles []article.Article `json:"articles"`
	Count    int               `json:"articlesCount"`
}

// Page is the part of a list that a client asks for.
type Page struct {
	Limit  int `query:"limit" default:"20" validate:"min=1,max=100"`
	Offset int `query:"offset" validate:"min=0"`
}

// ListRequest is the input of List.
type ListRequest struct {
	Page
	Tag       string `query:"tag"`
	Author    string `query:"author"`
	Favorited string `query:"favorited"`
}

// List returns everyone's articles.
func (c *ArticleController) List(ctx context.Context, viewer Viewer, in ListRequest) (ArticlesResponse, error) {
	filter := article.Filter{Tag: in.Tag, Author: in.Author, FavoritedBy: in.Favorited, Limit: in.Limit, Offset: in.Offset}
	page, total, err := c.articles.List(ctx, viewer.Value.ID, filter)
	return ArticlesResponse{page, total}, err
}

// Feed returns the articles of those whom the user follows.
func (c *ArticleController) Feed(ctx context.Context, me user.User, in Page) (ArticlesResponse, error) {
	page, total, err := c.articles.List(ctx, me.ID, article.Filter{Followed: true, Limit: in.Limit, Offset: in.Offset})
	return ArticlesResponse{page, total}, err
}

// Show returns one article.
func (c *ArticleController) Show(a article.Article) ArticleResponse { return ArticleResponse{a} }

// CreateArticleRequest is the input of Create.
type CreateArticleRequest struct {
	Article struct {
		Title       string   `json:"title" validate:"notblank,max=200"`
		Description string   `json:"description" validate:"notblank,max=2000"`
		Body        string   `json:"body" validate:"notblank"`
		Tags        []string `json:"tagList" validate:"max=20,dive,max=64"`
	} `json:"article"`
}

// Create publishes an article.
//
//wireloom:status 201
func (c *ArticleController) Create(ctx context.Context, me user.User, in CreateArticleRequest) (resolver.Response[ArticleResponse], error) {
	a, err := c.editor.Publish(ctx, me.ID, article.Draft(in.Article))
	return created(ArticleResponse{a}), err
}

// UpdateArticleRequest is the input of Update.
type UpdateArticleRequest struct {
	Article struct {
		Title       resolver.Optional[string]   `json:"title" validate:"omitnil,notblank,max=200"`
		Description resolver.Optional[string]   `json:"description" validate:"omitnil,notblank,max=2000"`
		Body        resolver.Optional[string]   `json:"body" validate:"omitnil,notblank"`
		Tags        resolver.Optional[[]string] `json:"tagList" validate:"omitnil,max=20,dive,max=64"`
	} `json:"article" validate:"required"`
}

// Update changes one's own article. Fields that are not sent stay as they are.
//
//wireloom:errors 403
func (c *ArticleController) Update(ctx context.Context, me user.User, a article.Article, in UpdateArticleRequest) (ArticleResponse, error) {
	sent := in.Article
	if sent.Tags.Present && sent.Tags.Value == nil {
		return ArticleResponse{}, fault.Invalid("tagList", "must not be null")
	}
	a, err := c.editor.Revise(ctx, me.ID, a, article.Changes{
		Title: sent.Title.Pointer(), Description: sent.Description.Pointer(), Body: sent.Body.Pointer(), Tags: sent.Tags.Pointer(),
	})
	return ArticleResponse{a}, err
}

// Delete removes one's own article.
//
//wireloom:errors 403
func (c *ArticleController) Delete(ctx context.Context, me user.User, a article.Article) error {
	return c.editor.Delete(ctx, me.ID, a)
}

// Favorite marks an article as a favorite.
func (c *ArticleController) Favorite(ctx context.Context, me user.User, a article.Article) (ArticleResponse, error) {
	a, err := c.articles.SetFavorite(ctx, me.ID, a.ID, true)
	return ArticleResponse{a}, err
}

// Unfavorite takes an article off the favorites.
func (c *ArticleController) Unfavorite(ctx context.Context, me user.User, a article.Article) (ArticleResponse, error) {
	a, err := c.articles.SetFavorite(ctx, me.ID, a.ID, false)
	return ArticleResponse{a}, err
}

// TagsResponse is a list of tags.
type TagsResponse struct {
	Tags []string `json:"tags"`
}

// Tags returns the tags in use.
func (c *ArticleController) Tags(ctx context.Context) (TagsResponse, error) {
	tags, err := c.articles.Tags(ctx)
	return TagsResponse{tags}, err
}
