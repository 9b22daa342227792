package main

import (
	"bufio"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/routeinfo"
)

// matchAnswer is a line of "match -json".
type matchAnswer struct {
	routeinfo.Match
	Error string `json:"error,omitempty"`
}

func (a matchAnswer) String() string {
	text := fmt.Sprint(a.Status, " ", printable(a.Route), a.Location, a.Error)
	for _, name := range slices.Sorted(maps.Keys(a.Values)) {
		text += fmt.Sprintf(" %s=%q", name, a.Values[name])
	}
	if a.Allow != nil {
		text += "allow " + strings.Join(a.Allow, ", ")
	}
	if text = strings.TrimSpace(text); a.Assumed != nil {
		text += " (if " + strings.Join(a.Assumed, " and ") + ")"
	}
	return text
}

func (c *routesCommand) match(f routeFile) error {
	if len(f.problems) > 0 {
		return f.problems.Err()
	}
	if c.printNotes(f); len(f.leftOut) > 0 && !c.partial {
		return problem.New(problem.Pos{File: c.file}, "without these routes the answers could be wrong").
			With("ask the application's router:match, or add -partial to match against the rest")
	}
	var problems problem.List
	lines := bufio.NewReader(transform.NewReader(c.stdin, unicode.BOMOverride(transform.Nop)))
	for number := 1; ; number++ {
		line, readErr := lines.ReadString('\n')
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			r, err := c.request(line)
			answer := matchAnswer{Match: routeinfo.Match{Status: http.StatusBadRequest}}
			if err != nil {
				answer.Error = err.Error()
				problems.Add(problem.Pos{File: "standard input", Line: number}, "%v", err)
			} else {
				answer.Match = routeinfo.OfMatch(f.router.Match(r))
			}
			if err := c.printAnswer(answer); err != nil {
				return err
			}
		}
		if errors.Is(readErr, io.EOF) {
			return problems.Err()
		}
		if readErr != nil {
			return readErr
		}
	}
}

func (c *routesCommand) printAnswer(answer matchAnswer) error {
	if c.json {
		return c.printJSON(answer)
	}
	_, err := fmt.Fprintln(c.stdout, answer)
	return err
}

// request reads "METHOD URL" as a server would read the request.
func (c *routesCommand) request(line string) (*http.Request, error) {
	words := strings.Fields(line)
	if len(words) != 2 {
		return nil, fmt.Errorf(`%q is not a method and a URL, as in "GET /posts/7"; write a space as %%20`, line)
	}
	target, _, _ := strings.Cut(words[1], "#")
	u, err := url.ParseRequestURI(target)
	if err != nil {
		return nil, fmt.Errorf("%q is not a path or a URL: %w", target, errors.Unwrap(err))
	}
	if u.Scheme != "" && (u.Host == "" || u.Scheme != "http" && u.Scheme != "https") {
		return nil, fmt.Errorf("%q does not start with /, http:// or https://", target)
	}
	r := &http.Request{Method: strings.ToUpper(words[0]), URL: u, Host: u.Host, Header: c.header, RequestURI: target}
	if r.Host == "" {
		r.Host = "localhost"
	}
	if u.Scheme == "https" {
		r.TLS = &tls.ConnectionState{}
	}
	return r, nil
}
