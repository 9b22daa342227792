// Package tomlfile reads a TOML file, however an editor saved it, into a tree
// that keeps the order and the line of every key.
package tomlfile

import (
	"fmt"
	"time"

	"github.com/wireloom/wireloom/internal/problem"
)

// Node is a table, a list or a scalar.
type Node struct {
	Pos problem.Pos
	// Value is a scalar's string, int64, float64, bool or time.Time.
	Value any
	// Items is not nil for a list.
	Items []*Node
	// Fields is not nil for a table, and Keys lists them in file order.
	Fields map[string]*Node
	Keys   []string
}

// Kind names the node's type for a message: "a string", "a table".
func (n *Node) Kind() string {
	switch {
	case n.Fields != nil:
		return "a table"
	case n.Items != nil:
		return "a list"
	}
	switch n.Value.(type) {
	case string:
		return "a string"
	case int64:
		return "an integer"
	case float64:
		return "a decimal number"
	case bool:
		return "a boolean"
	case time.Time:
		return "a date"
	}
	return fmt.Sprintf("a %T", n.Value)
}

// Plain returns the node as a scalar, a []any or a map[string]any.
func (n *Node) Plain() any {
	switch {
	case n.Fields != nil:
		table := make(map[string]any, len(n.Fields))
		for key, field := range n.Fields {
			table[key] = field.Plain()
		}
		return table
	case n.Items != nil:
		list := make([]any, len(n.Items))
		for i, item := range n.Items {
			list[i] = item.Plain()
		}
		return list
	}
	return n.Value
}
