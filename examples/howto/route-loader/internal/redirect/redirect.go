// Package redirect sends the addresses of an old site to their new places.
package redirect

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"

	"github.com/wireloom/wireloom/routeloader"
)

// Loader makes routes from CSV files.
type Loader struct{ files fs.FS }

// NewLoader returns a loader that reads from files.
func NewLoader(files fs.FS) *Loader { return &Loader{files} }

// LoadRoutes makes a route of each row: an old path and a new address.
func (l *Loader) LoadRoutes(resource string) ([]routeloader.Route, error) {
	file, err := l.files.Open(resource)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows := csv.NewReader(file)
	rows.Comment, rows.FieldsPerRecord, rows.TrimLeadingSpace = '#', 2, true
	var routes []routeloader.Route
	for {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return routes, nil
		} else if err != nil {
			return nil, err
		}
		line, _ := rows.FieldPos(0)
		if row[0] == "" || row[1] == "" {
			return nil, fmt.Errorf("line %d needs an old path and a new address", line)
		}
		routes = append(routes, routeloader.Route{
			Name: row[0], Path: row[0], Handler: http.RedirectHandler(row[1], http.StatusMovedPermanently),
			File: resource, Line: line, // for errors, warnings and debug:router
		})
	}
}
