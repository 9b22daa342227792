package dev

import (
	"context"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httputil"
	"time"
)

// proxy stands between the browser and the application, which sees each request
// as it was sent.
type proxy struct {
	gate      *gate
	catchUp   func() // lets the saves so far shut the gate
	transport *http.Transport
}

func newProxy(g *gate, catchUp func()) *proxy {
	return &proxy{g, catchUp, &http.Transport{DisableCompression: true, MaxIdleConnsPerHost: 64, IdleConnTimeout: time.Minute}}
}

func (p *proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == reloadPath {
		p.serveReload(w, r)
		return
	}
	p.catchUp()
	o, ok := p.gate.enter(r.Context(), "")
	if !ok {
		return
	}
	defer o.leave()
	if o.failure != nil {
		o.failure.serve(w, r, http.StatusInternalServerError, o.version)
		return
	}
	p.forward(w, r, o)
}

// forward dials the interface that the client has dialled. A request from another
// machine thus does not seem to come from loopback, which the profiler would trust.
func (p *proxy) forward(w http.ResponseWriter, r *http.Request, o outcome) {
	ctx, cut := context.WithCancel(r.Context())
	defer cut()
	forwarder := httputil.ReverseProxy{
		Transport: p.transport, FlushInterval: -1,
		ErrorLog: log.New(io.Discard, "", 0), // it would report each stream that a restart cuts
		Rewrite: func(pr *httputil.ProxyRequest) {
			pr.Out.URL.Scheme, pr.Out.URL.Host = "http", net.JoinHostPort(dialledHost(r), o.app.port)
			// ReverseProxy has dropped these, and what it cannot parse of the query.
			pr.Out.URL.RawQuery = r.URL.RawQuery
			for _, name := range []string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto"} {
				if values, ok := r.Header[name]; ok {
					pr.Out.Header[name] = values
				}
			}
		},
		ModifyResponse: func(response *http.Response) error {
			go cutWhenRetired(ctx, o.app, cut)
			return addReloadScript(response, r, o.version)
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, err error) { p.explain(w, r, o, err) },
	}
	forwarder.ServeHTTP(w, r.WithContext(ctx))
}

func dialledHost(r *http.Request) string {
	return hostOf(r.Context().Value(http.LocalAddrContextKey).(net.Addr).String())
}

func cutWhenRetired(request context.Context, app *application, cut func()) {
	select {
	case <-request.Done():
	case <-app.retired.Done():
		time.AfterFunc(streamGrace, cut)
	}
}

// explain answers a request that the application has not. If it has crashed, the
// next outcome says why.
func (p *proxy) explain(w http.ResponseWriter, r *http.Request, o outcome, err error) {
	ctx, cancel := context.WithTimeout(r.Context(), time.Second)
	defer cancel()
	next, _ := p.gate.enter(ctx, o.version)
	defer next.leave()
	if next.failure != nil {
		next.failure.serve(w, r, http.StatusInternalServerError, next.version)
		return
	}
	(&failure{Title: "The application did not answer", Output: err.Error()}).serve(w, r, http.StatusBadGateway, o.version)
}
