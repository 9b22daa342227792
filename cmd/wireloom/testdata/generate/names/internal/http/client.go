package http

import "net/http"

type Client struct{ Method string }

func NewClient() Client { return Client{http.MethodGet} }
