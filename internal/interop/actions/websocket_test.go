package actions_test

import (
	"bytes"
	"errors"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	coder "github.com/coder/websocket"
	gorilla "github.com/gorilla/websocket"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

func echoByGorilla(w http.ResponseWriter, r *http.Request) error {
	conn, err := new(gorilla.Upgrader).Upgrade(w, r, nil)
	if err != nil {
		return err
	}
	defer conn.Close()
	kind, message, err := conn.ReadMessage()
	if err != nil {
		return err
	}
	return conn.WriteMessage(kind, message)
}

func echoByCoder(w http.ResponseWriter, r *http.Request) error {
	conn, err := coder.Accept(w, r, nil)
	if err != nil {
		return err
	}
	defer func() { _ = conn.CloseNow() }()
	kind, message, err := conn.Read(r.Context())
	if err != nil {
		return err
	}
	return conn.Write(r.Context(), kind, message)
}

func TestUpgradeThroughEveryWrapper(t *testing.T) {
	for library, echo := range map[string]resolver.HandlerFunc{"gorilla": echoByGorilla, "coder": echoByCoder} {
		for way, action := range map[string]any{
			"action":   (func(http.ResponseWriter, *http.Request) error)(echo),
			"handler":  echo,
			"result":   func() http.Handler { return echo },
			"response": func() any { return resolver.Response[any]{Status: http.StatusOK, Body: echo} },
			"forward":  func() http.Handler { return resolver.Forward("echo", nil) },
			"failing":  func(w http.ResponseWriter, r *http.Request) error { return errors.Join(echo(w, r), errors.New("late")) },
		} {
			t.Run(library+" "+way, func(t *testing.T) {
				ours, servers := exchange(t, resolver.Instances(map[string]any{"action": action, "echo": echo}))
				if servers != "" || (ours != "") != (way == "failing") {
					t.Errorf("net/http logged %q, and the resolver %q", servers, ours)
				}
			})
		}
	}
}

// exchange sends one message to the service "action", and returns both logs.
func exchange(t *testing.T, services resolver.Services) (ours, servers string) {
	var ourLog, serverLog bytes.Buffer
	res := resolver.New(resolver.Config{Services: services, Logger: slog.New(slog.NewTextHandler(&ourLog, nil))})
	router, err := routeloader.New([]routeloader.Route{{Name: "ws", Path: "/ws", Controller: "action"}}, routeloader.Config{Services: services, Resolver: res})
	if err != nil {
		t.Fatal(err)
	}
	done := make(chan struct{})
	handler, err := router.Handler(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer close(done)
			next.ServeHTTP(w, r)
		})
	})
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(&serverLog, "", 0)
	server.Start()
	defer server.Close()

	conn, response, err := new(gorilla.Dialer).Dial("ws"+strings.TrimPrefix(server.URL, "http")+"/ws", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	defer conn.Close()
	if err := conn.WriteMessage(gorilla.TextMessage, []byte("ping")); err != nil {
		t.Fatal(err)
	}
	if _, message, err := conn.ReadMessage(); err != nil || string(message) != "ping" {
		t.Fatalf("got %q, %v", message, err)
	}
	<-done
	return ourLog.String(), serverLog.String()
}
