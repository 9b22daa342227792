package main

import (
	"context"
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"github.com/gin-gonic/gin"
	"github.com/go-playground/validator/v10"

	"github.com/wireloom/wireloom/examples/benchmarks/internal/blog"
)

// The peers serve package blog the cheapest way that each offers: they look the
// user up in the handler, and put nothing into the request's context.

func respond[T any](w http.ResponseWriter, result T, err error) {
	if err != nil {
		http.Error(w, "not found", http.StatusNotFound)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(result)
}

func byHand(posts *blog.PostController, users *blog.Users) http.Handler {
	router, validate := http.NewServeMux(), validator.New()
	handle := func(pattern string, h func(http.ResponseWriter, *http.Request, *blog.User)) {
		router.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if user := users.Find(r.Header.Get("Authorization")); user != nil {
				h(w, r, user)
			} else {
				http.Error(w, "unauthorized", http.StatusUnauthorized)
			}
		})
	}
	handle("GET /posts/{id}", func(w http.ResponseWriter, r *http.Request, user *blog.User) {
		id, err := strconv.Atoi(r.PathValue("id"))
		if err != nil {
			http.NotFound(w, r)
			return
		}
		post, err := posts.Show(r.Context(), user, id)
		respond(w, post, err)
	})
	handle("GET /posts", func(w http.ResponseWriter, r *http.Request, user *blog.User) {
		list, err := posts.List(r.Context(), user)
		respond(w, list, err)
	})
	handle("POST /posts", func(w http.ResponseWriter, r *http.Request, user *blog.User) {
		var draft blog.Draft
		if json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<20)).Decode(&draft) != nil || validate.StructCtx(r.Context(), &draft) != nil {
			http.Error(w, "bad request", http.StatusBadRequest)
			return
		}
		post, err := posts.Create(r.Context(), user, draft)
		respond(w, post, err)
	})
	return blog.NewNoStore().Middleware(router)
}

func withGin(posts *blog.PostController, users *blog.Users) http.Handler {
	gin.SetMode(gin.ReleaseMode)
	router := gin.New()
	router.Use(func(c *gin.Context) { c.Header("Cache-Control", "no-store") })
	handle := func(method, path string, h func(*gin.Context, *blog.User)) {
		router.Handle(method, path, func(c *gin.Context) {
			if user := users.Find(c.GetHeader("Authorization")); user != nil {
				h(c, user)
			} else {
				c.Status(http.StatusUnauthorized)
			}
		})
	}
	handle("GET", "/posts/:id", func(c *gin.Context, user *blog.User) {
		id, err := strconv.Atoi(c.Param("id"))
		if err != nil {
			c.Status(http.StatusNotFound)
			return
		}
		post, err := posts.Show(c.Request.Context(), user, id)
		respondWithGin(c, post, err)
	})
	handle("GET", "/posts", func(c *gin.Context, user *blog.User) {
		list, err := posts.List(c.Request.Context(), user)
		respondWithGin(c, list, err)
	})
	handle("POST", "/posts", func(c *gin.Context, user *blog.User) {
		var draft blog.Draft
		if c.BindJSON(&draft) == nil {
			post, err := posts.Create(c.Request.Context(), user, draft)
			respondWithGin(c, post, err)
		}
	})
	return router
}

func respondWithGin[T any](c *gin.Context, result T, err error) {
	if err != nil {
		c.Status(http.StatusNotFound)
		return
	}
	c.JSON(http.StatusOK, result)
}

type humaOutput[T any] struct{ Body T }

func newHuma(router *http.ServeMux) huma.API {
	config := huma.DefaultConfig("Posts", "1")
	config.CreateHooks = nil // they would add a $schema to each answer
	return humago.New(router, config)
}

func asUser[T any](users *blog.Users, authorization string, do func(*blog.User) (T, error)) (*humaOutput[T], error) {
	user := users.Find(authorization)
	if user == nil {
		return nil, huma.Error401Unauthorized("the token is not valid")
	}
	result, err := do(user)
	return &humaOutput[T]{result}, err
}

func withHuma(posts *blog.PostController, users *blog.Users) http.Handler {
	type Signed struct {
		Authorization string `header:"Authorization"`
	}
	type byID struct {
		Signed
		ID int `path:"id"`
	}
	type withDraft struct {
		Signed
		Body blog.Draft
	}
	router := http.NewServeMux()
	api := newHuma(router)
	huma.Get(api, "/posts/{id}", func(ctx context.Context, in *byID) (*humaOutput[*blog.Post], error) {
		return asUser(users, in.Authorization, func(user *blog.User) (*blog.Post, error) { return posts.Show(ctx, user, in.ID) })
	})
	huma.Get(api, "/posts", func(ctx context.Context, in *Signed) (*humaOutput[[]blog.Post], error) {
		return asUser(users, in.Authorization, func(user *blog.User) ([]blog.Post, error) { return posts.List(ctx, user) })
	})
	huma.Post(api, "/posts", func(ctx context.Context, in *withDraft) (*humaOutput[*blog.Post], error) {
		return asUser(users, in.Authorization, func(user *blog.User) (*blog.Post, error) { return posts.Create(ctx, user, in.Body) })
	})
	return blog.NewNoStore().Middleware(router)
}
