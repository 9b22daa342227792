package main

import (
	"context"
	"encoding/json"
	"math"
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing/fstest"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

type post struct {
	ID    int    `json:"id"`
	Page  int    `json:"page"`
	Title string `json:"title"`
}

type paging struct {
	Page int `query:"page"`
}

// Posts is the typed controller.
type Posts struct{}

// Show is the work that every contender does.
func (*Posts) Show(_ context.Context, id int, in paging) (*post, error) {
	return &post{ID: id, Page: in.Page, Title: "Hello"}, nil
}

// byHand is the handler that one writes without a framework.
func byHand(posts *Posts, placeholder func(*http.Request, string) string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		id, idErr := strconv.Atoi(placeholder(r, "id"))
		page, pageErr := strconv.Atoi(r.URL.Query().Get("page"))
		if idErr != nil || pageErr != nil {
			http.Error(w, "bad request", http.StatusBadRequest)
			return
		}
		found, err := posts.Show(r.Context(), id, paging{page})
		if err != nil {
			http.Error(w, "server error", http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(found)
	}
}

func withHuma(posts *Posts) http.Handler {
	type input struct {
		ID   int `path:"id"`
		Page int `query:"page"`
	}
	type output struct{ Body *post }
	router, config := http.NewServeMux(), huma.DefaultConfig("Posts", "1")
	config.CreateHooks = nil // they would add a $schema to each answer
	huma.Get(humago.New(router, config), "/posts/{id}", func(ctx context.Context, in *input) (*output, error) {
		found, err := posts.Show(ctx, in.ID, paging{in.Page})
		return &output{found}, err
	})
	return router
}

func withGin(posts *Posts) http.Handler {
	gin.SetMode(gin.ReleaseMode)
	router := gin.New()
	router.GET("/posts/:id", func(c *gin.Context) {
		var in struct {
			ID   int `uri:"id"`
			Page int `form:"page"`
		}
		if c.BindUri(&in) != nil || c.BindQuery(&in) != nil {
			return
		}
		found, err := posts.Show(c.Request.Context(), in.ID, paging{in.Page})
		if err != nil {
			c.Status(http.StatusInternalServerError)
			return
		}
		c.JSON(http.StatusOK, found)
	})
	return router
}

func actions(r *report, s scale) error {
	posts := &Posts{}
	routes := `show = { path = "/posts/{id}", methods = ["GET"], controller = "Posts:Show" }`
	app, err := kernel.New(autowire.Value(posts), kernel.Config(fstest.MapFS{"routes.toml": {Data: []byte(routes)}}))
	if err != nil {
		return err
	}
	defer app.Close(context.Background())
	standard, chiRouter := http.NewServeMux(), chi.NewRouter()
	standard.Handle("GET /posts/{id}", byHand(posts, (*http.Request).PathValue))
	chiRouter.Get("/posts/{id}", byHand(posts, chi.URLParam))

	of := func(name string, h http.Handler) contender {
		return serving(name, s, h, []*http.Request{httptest.NewRequest("GET", "/posts/1347?page=2", nil)})
	}
	m, err := r.race("A typed action: path int and query int in, small JSON out", s,
		of("Wireloom", app), of("net/http ServeMux, by hand", standard), of("huma", withHuma(posts)),
		of("gin, with its binding", withGin(posts)), of("chi, by hand", chiRouter))
	if err != nil {
		return err
	}
	r.atLeast("typed action: speed against a hand-written ServeMux handler", slower(m[1], m[0]), 1)
	r.atLeast("typed action: speed against huma", slower(m[2], m[0]), 2)
	r.atLeast("typed action: speed against gin", slower(m[3], m[0]), 2)
	r.atMost("typed action: allocations", math.Round(m[0].Allocations), 6)
	return nil
}
