// Plain is hello on net/http alone. examples/benchmarks compares their sizes.
package main

import (
	"encoding/json"
	"log"
	"net/http"
	"strconv"

	"github.com/wireloom/wireloom/examples/hello/internal/blog"
	"github.com/wireloom/wireloom/examples/hello/internal/memory"
)

func main() {
	posts := blog.NewPostController(memory.NewStore(), 20)
	http.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		list, _ := posts.List(r.Context())
		_ = json.NewEncoder(w).Encode(list)
	})
	http.HandleFunc("GET /posts/{id}", func(w http.ResponseWriter, r *http.Request) {
		id, _ := strconv.Atoi(r.PathValue("id"))
		if post, _ := posts.Show(r.Context(), id); post != nil {
			_ = json.NewEncoder(w).Encode(post)
		} else {
			http.NotFound(w, r)
		}
	})
	log.Fatal(http.ListenAndServe("localhost:8080", nil))
}
