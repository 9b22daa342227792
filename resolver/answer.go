package resolver

import (
	"context"
	"net/http"

	"github.com/wireloom/wireloom/internal/request"
)

// answer is what results and errors need to know of the response in the making.
type answer struct {
	res       *Resolver
	action    *Action   // nil outside an action
	forwarded []*Action // the actions that led here
	rendering bool      // an error is being rendered
	// undo takes back the headers of the Responses around a handler that fails.
	undo func(http.Header)
}

type answerKey struct{}

func (ans answer) into(r *http.Request) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), answerKey{}, ans))
}

// answerOf looks in the request, and then in the writer: an action that takes
// (w, r) is spared the copy of r that a context value costs.
func answerOf(w http.ResponseWriter, r *http.Request) answer {
	ans, _ := r.Context().Value(answerKey{}).(answer)
	for w != nil {
		if out, ok := w.(*writer); ok && out.action != nil {
			ans.res, ans.action = out.action.res, out.action
			break
		}
		wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter })
		if !ok {
			break
		}
		w = wrapper.Unwrap()
	}
	if ans.res == nil {
		ans.res, _ = r.Context().Value(request.ResolverKey{}).(*Resolver)
	}
	return ans
}

// resolver returns the answer's resolver, or one with nothing configured.
func (ans answer) resolver() *Resolver {
	if ans.res == nil {
		return New(Config{})
	}
	return ans.res
}

// undoing returns an answer whose errors set the added headers back to before.
func (ans answer) undoing(added, before http.Header) answer {
	outer := ans.undo
	ans.undo = func(header http.Header) {
		for name := range added {
			name = http.CanonicalHeaderKey(name)
			delete(header, name)
			if before[name] != nil {
				header[name] = before[name]
			}
		}
		if outer != nil {
			outer(header)
		}
	}
	return ans
}
