package problem_test

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/internal/problem"
)

func TestAReportIsSortedAndWithoutRepeats(t *testing.T) {
	var list problem.List
	list.Add(problem.Pos{File: "b.toml", Line: 10}, "late")
	list.Add(problem.Pos{File: "b.toml", Line: 9}, "early").With("", "a fix\nin two lines")
	list.Add(problem.Pos{File: "b.toml", Line: 10}, "late")
	list.MergeAt(problem.Pos{File: "c.go", Line: 1}, "prefix: ", errors.Join(io.EOF, errors.New("a.html:3: placed")))
	list.Merge(nil)
	want := "4 problems\n\na.html:3: placed\n\nb.toml:9: early\n    a fix\n    in two lines\n\nb.toml:10: late\n\nc.go:1: prefix: EOF"
	if err := list.Err(); err.Error() != want || !errors.Is(err, io.EOF) {
		t.Errorf("got:\n%v", err)
	}
	if err := problem.List(nil).Err(); err != nil {
		t.Errorf("an empty list is the error %v", err)
	}
}

func TestWrappingWordsAreKept(t *testing.T) {
	var list problem.List
	list.Merge(fmt.Errorf("while reading: %w", problem.New(problem.Pos{}, "boom")))
	list.Merge(fmt.Errorf("%w and %w", io.EOF, io.ErrClosedPipe))
	if len(list) != 2 || list[0].Message != "while reading: boom" || !strings.Contains(list[1].Message, "EOF and") {
		t.Errorf("got:\n%v", list)
	}
}

func TestNear(t *testing.T) {
	names := []string{"Show", "List", "methods", "blog.Store", "blog.Stores", "id"}
	for name, want := range map[string]string{
		"Shw": "[Show]", "Lsit": "[List]", "show": "[Show]", "method": "[methods]", "blog.Stor": "[blog.Store]", "blog.Cache": "[]", "Delete": "[]",
	} {
		if got := fmt.Sprint(problem.Near(name, names)); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func one() int { return 1 }

// leaf has no prologue, and its first statement is inlined.
func leaf() int {
	return one()
}

func TestFuncGivesTheLineOfTheDeclaration(t *testing.T) {
	_, before := problem.Func(reflect.ValueOf(one))
	if name, pos := problem.Func(reflect.ValueOf(leaf)); !strings.HasSuffix(name, ".leaf") || name != problem.FuncName(reflect.ValueOf(leaf)) || pos.Line != before.Line+3 {
		t.Errorf("got %s at %s, and one is at %s", name, pos, before)
	}
}
