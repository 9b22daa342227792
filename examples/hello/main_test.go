package main

import (
	"context"
	"net/http"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/discovery"
	"github.com/wireloom/wireloom/examples/hello/internal/blog"
	"github.com/wireloom/wireloom/testkit"
)

func TestList(t *testing.T) {
	client := testkit.App(t, discovery.Register(Catalog), kernel.Config(config))

	var posts []blog.Post
	client.Get("/").Expect(http.StatusOK).Decode(&posts)
	if len(posts) != 2 {
		t.Errorf("got %v, want a page of 2 posts", posts)
	}
	client.Get("/posts/9").Expect(http.StatusNotFound)
}

type fakeStore struct{ blog.Store }

func (fakeStore) Find(_ context.Context, id int) (*blog.Post, error) {
	return &blog.Post{ID: id, Title: "Fake"}, nil
}

func TestShowWithOneServiceSwapped(t *testing.T) {
	client := testkit.App(t, discovery.Register(Catalog), kernel.Config(config),
		testkit.Mock[blog.Store](fakeStore{}))

	var post blog.Post
	client.Get("/posts/9").Expect(http.StatusOK).Decode(&post)
	if post.Title != "Fake" {
		t.Errorf("got %v, want the fake post", post)
	}
}

func TestOneConstructorAmongMocks(t *testing.T) {
	c := testkit.Container(t,
		autowire.Service(blog.NewPostController, autowire.Arg("1", 10)),
		testkit.Mock[blog.Store](fakeStore{}),
	)
	post, err := testkit.Get[*blog.PostController](t, c).Show(t.Context(), 7)
	if err != nil || post.ID != 7 {
		t.Errorf("got %v, %v", post, err)
	}
}

func TestLint(t *testing.T) {
	for _, environment := range []string{"dev", "test", "prod"} {
		var out strings.Builder
		if kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, discovery.Register(Catalog), kernel.Config(config), autowire.Environment(environment)) != 0 {
			t.Errorf("in %s:\n%s", environment, &out)
		}
	}
}
