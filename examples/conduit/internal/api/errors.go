package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/wireloom/wireloom/resolver"
)

// ErrorRenderer gives every error the API's shape: {"errors": {"title": ["can't be blank"]}}.
type ErrorRenderer struct{}

// NewErrorRenderer is all it takes to replace Wireloom's own renderer.
func NewErrorRenderer() *ErrorRenderer { return &ErrorRenderer{} }

// ErrorResponse holds messages, by the field or the thing that they are about.
type ErrorResponse struct {
	Errors map[string][]string `json:"errors"`
}

// Body is what a client is told. The OpenAPI document takes its type from here.
func (*ErrorRenderer) Body(p *resolver.Problem) ErrorResponse {
	messages := map[string][]string{}
	for _, f := range p.Fields {
		name := cmp.Or(f.Field[strings.LastIndex(f.Field, ".")+1:], "request") // "user.email" is "email"
		if f.Rule == "required" || f.Rule == "notblank" {
			f.Message = "can't be blank"
		}
		messages[name] = append(messages[name], f.Message)
	}
	if len(messages) == 0 {
		messages["request"] = []string{cmp.Or(p.Detail, p.Title)}
	}
	return ErrorResponse{messages}
}

// RenderError implements [resolver.ErrorRenderer].
func (e *ErrorRenderer) RenderError(w http.ResponseWriter, _ *http.Request, p *resolver.Problem) {
	status := p.Status
	switch status {
	case http.StatusBadRequest: // the API has one status for all bad input
		status = http.StatusUnprocessableEntity
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Token")
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(e.Body(p)) // fails only if the client has left
}
