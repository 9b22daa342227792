// Package server shares its name with another.
package server

type Server struct{ URL string }

func New(url string) *Server { return &Server{url} }
