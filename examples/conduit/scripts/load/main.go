// Load is the client of the scale-out script. It talks to 127.0.0.1 alone, and
// never repeats a request.
//
//	load -port PORT -acknowledged FILE write    publishes and reads articles until SIGTERM
//	load -port PORT -acknowledged FILE verify   checks that exactly those articles exist
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// The load ends at these bounds even if nobody stops it.
const (
	workers   = 8
	maxWrites = 50_000
	maxTime   = 3 * time.Minute
)

func main() {
	log.SetFlags(0)
	port := flag.Int("port", 0, "the API's port on 127.0.0.1")
	file := flag.String("acknowledged", "", "the `file` that lists the acknowledged writes")
	flag.Parse()
	// A connection that is kept alive would let net/http repeat a failed GET unseen.
	c := &client{port: *port, http: http.Client{Timeout: 20 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}}
	run := map[string]func(file string) error{"write": c.write, "verify": c.verify}[flag.Arg(0)]
	if run == nil || *port == 0 || *file == "" {
		log.Fatal("usage: load -port PORT -acknowledged FILE write|verify")
	}
	if err := run(*file); err != nil {
		log.Fatal(err)
	}
}

type client struct {
	port         int
	http         http.Client
	token        string
	sent, failed atomic.Int64
}

// answer has the fields of all the responses that matter here.
type answer struct {
	User          struct{ Token string }
	Article       struct{ Slug string }
	Articles      []struct{ Slug string }
	ArticlesCount int
}

// call sends one request, and counts and logs a failure.
func (c *client) call(method, path, body string, want int) (a answer, ok bool) {
	c.sent.Add(1)
	err := c.try(method, path, body, want, &a)
	if err != nil && c.failed.Add(1) <= 10 {
		log.Printf("%s %s: %v", method, path, err)
	}
	return a, err == nil
}

func (c *client) try(method, path, body string, want int, into *answer) error {
	r, err := http.NewRequest(method, fmt.Sprintf("http://127.0.0.1:%d/api%s", c.port, path), strings.NewReader(body))
	if err != nil {
		return err
	}
	r.Header.Set("Content-Type", "application/json")
	if c.token != "" {
		r.Header.Set("Authorization", "Token "+c.token)
	}
	response, err := c.http.Do(r)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return err
	}
	if response.StatusCode != want {
		return fmt.Errorf("got %d, want %d: %.100q", response.StatusCode, want, text)
	}
	return json.Unmarshal(text, into)
}

func (c *client) write(file string) error {
	stopped, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, os.Interrupt)
	defer stop()
	a, ok := c.call("POST", "/users", `{"user": {"username": "author", "email": "author@example.com", "password": "a long password"}}`, 201)
	if !ok {
		return errors.New("cannot register")
	}
	c.token = a.User.Token

	var (
		running sync.WaitGroup
		mu      sync.Mutex
		slugs   []string
	)
	deadline := time.Now().Add(maxTime)
	for range workers {
		running.Go(func() {
			for n := 0; n < maxWrites/workers && stopped.Err() == nil && time.Now().Before(deadline); n++ {
				if a, ok := c.call("POST", "/articles", `{"article": {"title": "Load", "description": "d", "body": "b", "tagList": ["load"]}}`, 201); ok {
					mu.Lock()
					slugs = append(slugs, a.Article.Slug)
					mu.Unlock()
					c.call("GET", "/articles/"+a.Article.Slug, "", 200)
				}
			}
		})
	}
	running.Wait()
	fmt.Printf("load: %d requests, %d failed, %d writes acknowledged\n", c.sent.Load(), c.failed.Load(), len(slugs))
	switch {
	case stopped.Err() == nil:
		return errors.New("the load reached its bounds before it was stopped")
	case c.failed.Load() > 0:
		return errors.New("requests failed")
	}
	return os.WriteFile(file, []byte(strings.Join(slugs, "\n")), 0o600)
}

func (c *client) verify(file string) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	stored := map[string]bool{}
	for offset, total := 0, 1; offset < min(total, maxWrites); offset += 100 {
		a, ok := c.call("GET", fmt.Sprintf("/articles?tag=load&limit=100&offset=%d", offset), "", 200)
		if !ok {
			return errors.New("cannot list the articles")
		}
		total = a.ArticlesCount
		for _, article := range a.Articles {
			stored[article.Slug] = true
		}
	}
	acknowledged, lost := strings.Fields(string(text)), 0
	for _, slug := range acknowledged {
		if !stored[slug] {
			lost++
		}
		delete(stored, slug)
	}
	fmt.Printf("writes: %d acknowledged, %d lost, %d stored without an acknowledgement\n", len(acknowledged), lost, len(stored))
	if len(acknowledged) == 0 || lost > 0 || len(stored) > 0 {
		return errors.New("the database does not hold exactly what was acknowledged")
	}
	return nil
}
