package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"time"
)

// connections is how many requests are on their way at a time.
const connections = 4

// loopback sends "GET one small object" over real sockets, from this process.
func loopback(r *report, s scale) error {
	app, err := newBlog(withMiddleware)
	if err != nil {
		return err
	}
	defer app.Close(context.Background())
	servers := append([]peer{{"Wireloom", app}}, peers()...)
	var contenders []contender
	latencies := make([][]time.Duration, len(servers))
	for i, p := range servers {
		server := httptest.NewServer(p)
		defer server.Close()
		server.Client().Transport.(*http.Transport).MaxIdleConnsPerHost = connections
		contenders = append(contenders, contender{p.name, func() (sample, error) {
			began := time.Now()
			taken, answer, err := load(server, s.turn)
			latencies[i] = append(latencies[i], taken...)
			return sample{Nanoseconds: float64(time.Since(began)) / float64(max(len(taken), 1)), Answer: answer}, err
		}})
	}
	if _, err := r.race(fmt.Sprintf("GET one small object over loopback, %d connections: time a request", connections), s, contenders...); err != nil {
		return err
	}
	fmt.Fprintln(r.out, "\nIts latency")
	for i, p := range servers {
		slices.Sort(latencies[i])
		fmt.Fprintf(r.out, "  %-36s", p.name)
		for _, percent := range []int{50, 90, 99} {
			at := func(sorted []time.Duration) time.Duration { return sorted[len(sorted)*percent/100] }
			fmt.Fprintf(r.out, "  p%d %5.2f x %8s", percent, float64(at(latencies[i]))/float64(at(latencies[0])), at(latencies[i]).Round(time.Microsecond))
		}
		fmt.Fprintln(r.out)
	}
	return nil
}

// load keeps the connections busy for a while, and returns how long each request took.
func load(server *httptest.Server, length time.Duration) (taken []time.Duration, answer string, err error) {
	var (
		clients sync.WaitGroup
		mu      sync.Mutex
	)
	end := time.Now().Add(length)
	for range connections {
		clients.Go(func() {
			for more := true; more; {
				began := time.Now()
				body, failure := fetch(server)
				elapsed := time.Since(began)
				mu.Lock()
				taken, answer, err = append(taken, elapsed), body, errors.Join(err, failure)
				mu.Unlock()
				more = failure == nil && began.Before(end)
			}
		})
	}
	clients.Wait()
	return taken, answer, err
}

func fetch(server *httptest.Server) (string, error) {
	r, err := http.NewRequest("GET", server.URL+"/posts/47", nil)
	if err != nil {
		return "", err
	}
	r.Header.Set("Authorization", "Bearer secret")
	response, err := server.Client().Do(r)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = errors.New(response.Status)
	}
	return strings.TrimSpace(string(body)), err
}
