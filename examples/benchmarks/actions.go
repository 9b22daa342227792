package main

import (
	"context"
	"math"
	"net/http"
	"strconv"

	"github.com/danielgtaylor/huma/v2"
	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"

	"github.com/wireloom/wireloom/examples/benchmarks/internal/blog"
)

// teaserByHand is the handler that one writes without a framework.
func teaserByHand(posts *blog.PostController, placeholder func(*http.Request, string) string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		id, idErr := strconv.Atoi(placeholder(r, "id"))
		page, pageErr := strconv.Atoi(r.URL.Query().Get("page"))
		if idErr != nil || pageErr != nil {
			http.Error(w, "bad request", http.StatusBadRequest)
			return
		}
		teaser, err := posts.Teaser(r.Context(), id, blog.Paging{Page: page})
		respond(w, teaser, err)
	}
}

func teaserWithHuma(posts *blog.PostController) http.Handler {
	type input struct {
		ID   int `path:"id"`
		Page int `query:"page"`
	}
	router := http.NewServeMux()
	huma.Get(newHuma(router), "/teasers/{id}", func(ctx context.Context, in *input) (*humaOutput[*blog.Teaser], error) {
		teaser, err := posts.Teaser(ctx, in.ID, blog.Paging{Page: in.Page})
		return &humaOutput[*blog.Teaser]{teaser}, err
	})
	return router
}

func teaserWithGin(posts *blog.PostController) http.Handler {
	gin.SetMode(gin.ReleaseMode)
	router := gin.New()
	router.GET("/teasers/:id", func(c *gin.Context) {
		var in struct {
			ID   int `uri:"id"`
			Page int `form:"page"`
		}
		if c.BindUri(&in) == nil && c.BindQuery(&in) == nil {
			teaser, err := posts.Teaser(c.Request.Context(), in.ID, blog.Paging{Page: in.Page})
			respondWithGin(c, teaser, err)
		}
	})
	return router
}

// actions measures a typed action that has no middleware and no value resolver.
func actions(r *report, s scale) error {
	app, err := newBlog("")
	if err != nil {
		return err
	}
	defer app.Close(context.Background())
	posts, standard, chiRouter := blog.NewPostController(), http.NewServeMux(), chi.NewRouter()
	standard.Handle("GET /teasers/{id}", teaserByHand(posts, (*http.Request).PathValue))
	chiRouter.Get("/teasers/{id}", teaserByHand(posts, chi.URLParam))

	of := func(name string, h http.Handler) contender {
		return sending(name, s, h, "GET", "/teasers/1347?page=2", "")
	}
	m, err := r.race("A bare typed action: path int and query int in, small JSON out", s,
		of("Wireloom", app), of("net/http ServeMux, by hand", standard), of("huma", teaserWithHuma(posts)),
		of("gin, with its binding", teaserWithGin(posts)), of("chi, by hand", chiRouter))
	if err != nil {
		return err
	}
	r.atMost("bare typed action: time over a hand-written ServeMux handler's", slower(m[0], m[1]), 0.9)
	r.atLeast("bare typed action: speed against huma", slower(m[2], m[0]), 2)
	r.atLeast("bare typed action: speed against gin", slower(m[3], m[0]), 2)
	r.atMost("bare typed action: allocations", math.Round(m[0].Allocations), 6)
	return nil
}
