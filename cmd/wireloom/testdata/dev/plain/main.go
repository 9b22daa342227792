// This application has no catalog.
package main

import (
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/exec"
	"testing/fstest"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/kernel"
)

type Site struct{ *http.ServeMux }

func NewSite(word string) (*Site, func()) {
	mux := http.NewServeMux()
	mux.HandleFunc("/word", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, word) })
	mux.HandleFunc("/crash", func(http.ResponseWriter, *http.Request) {
		log.Print("last words")
		os.Exit(3)
	})
	mux.HandleFunc("/stream", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "open")
		http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	mux.HandleFunc("/hold", func(_ http.ResponseWriter, r *http.Request) {
		if err := hold(r.FormValue("addr")); err != nil {
			panic(err)
		}
	})
	return &Site{mux}, func() { log.Print("closed in good order") }
}

var held *os.File

// hold shares a connection with a child that ignores SIGTERM.
func hold(addr string) error {
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		return err
	}
	if held, err = conn.(*net.TCPConn).File(); err != nil {
		return err
	}
	child := exec.Command("sh", "-c", "trap '' TERM; sleep 120")
	child.ExtraFiles = []*os.File{held}
	return child.Start()
}

func main() {
	kernel.Main(autowire.Provide(NewSite), kernel.Config(fstest.MapFS{"services.toml": {Data: []byte(`
[kernel]
fallback = "main.Site"

[services."main.Site"]
arguments = { 0 = "%env(WORD:-none)%" }
`)}}))
}
