package match

// Result is the answer to a request. It costs nothing to make for one that a
// route takes.
type Result struct {
	Status  int
	Route   *Route   // the route that fits, or that a redirect leads to
	Values  []string // by Route.Placeholders, with defaults filled in
	Present int      // how many of the values the request gave
	Refusal *Refusal // nil with status 200
}

// Refusal is what the router has to say to a request that no route takes.
type Refusal struct {
	Location string   // of a redirect
	Allow    []string // sorted, with status 204 and 405
	Err      error    // a condition's failure, with status 500
}

// Named returns the values by name, less the absent {page?}.
func (res *Result) Named() map[string]string {
	named := make(map[string]string, len(res.Values))
	for i, value := range res.Values {
		if i < res.Present || !res.Route.placeholder(i).Nullable {
			named[res.Route.Placeholders[i]] = value
		}
	}
	return named
}
