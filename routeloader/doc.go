// Package routeloader reads routes from TOML files, matches requests to them as
// Symfony does, serves them through gorilla/mux, and builds their URLs.
//
// A program with a mux router of its own adopts a route file in three calls:
//
//	routes, err := routeloader.Load(os.DirFS("config"), "routes.toml", routeloader.LoadOptions{})
//	...
//	services := resolver.Instances(map[string]any{"blog.PostController": posts})
//	router, err := routeloader.New(routes, routeloader.Config{Services: services})
//	...
//	err = router.Mount(existing)
//
// where config/routes.toml holds
//
//	[post_show]
//	path = "/posts/{id}"
//	methods = ["GET"]
//	controller = "blog.PostController:Show"
//
// [Load] reads the text. [New] checks patterns and controllers and runs no
// constructor. [Router.Mount] and [Router.Handler] build what serving needs.
// Each reports all its problems at once, with file and line.
package routeloader

// For contributors: this package serves, over four stages in internal/, each of
// which imports only those before it.
//
//	address    a request's origin and decoded path; escaping
//	pattern    a path's or host's syntax, matching, filling and index
//	routefile  files and directives to a flat list of routes
//	match      routes to a table; a request to a result; warnings
//
// Read router.go for the boot and serve.go for a request.
