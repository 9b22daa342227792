package resolver

import (
	"fmt"
	"net/http"

	"github.com/wireloom/wireloom/resolver/internal/output"
)

// Redirect sends the client to url: with 302 after a GET or HEAD, and 303 after
// anything else. A [Response] around it chooses another status.
//
// The url is used as it is, so check one that came from the client.
func Redirect(url string) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		output.Redirect(w, r, url)
		return nil
	})
}

// RedirectToRoute is [Redirect] to a named route, on its own host and scheme if
// it has them. Values that are not its placeholders go into the query.
func RedirectToRoute(name string, values map[string]any) http.Handler {
	return HandlerFunc(func(w http.ResponseWriter, r *http.Request) error {
		urls := answerOf(w, r).resolver().config.URLs
		if urls == nil {
			return fmt.Errorf("redirect to route %q: the resolver has no Config.URLs", name)
		}
		var address string
		var err error
		if l, ok := urls.(linker); ok {
			address, err = l.Link(r, name, values)
		} else {
			address, err = urls.Path(name, values)
		}
		if err != nil {
			return fmt.Errorf("redirect to route %q: %w", name, err)
		}
		output.Redirect(w, r, address)
		return nil
	})
}

type linker interface {
	Link(r *http.Request, name string, values map[string]any) (string, error)
}
