package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/wireloom/wireloom/internal/problem"
)

// checkEmpty accepts a folder that is empty or does not exist.
func checkEmpty(dir string) error {
	const fix = "name a folder that is new or empty"
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return problem.New(problem.Pos{}, "%s is a file", dir).With(fix)
	}
	entries, err := os.ReadDir(dir)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return problem.New(problem.Pos{}, "%s cannot be the folder: %v", dir, errors.Unwrap(err)).With(fix)
	case len(entries) > 0:
		return problem.New(problem.Pos{}, "the folder %s is not empty: it holds %s", dir, entries[0].Name()).With(fix)
	}
	return nil
}

// deliver copies the staged files to dir. It overwrites nothing, and after a
// failure removes what it has made, and only that.
func deliver(stage, dir string) error {
	if err := checkEmpty(dir); err != nil { // preparing took a while
		return err
	}
	var made creations
	err := fs.WalkDir(os.DirFS(stage), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return made.folder(filepath.Join(dir, name))
		}
		return made.copy(filepath.Join(stage, name), filepath.Join(dir, name))
	})
	if err == nil {
		return nil
	}
	failure := problem.New(problem.Pos{}, "cannot write %s: %v", dir, err)
	for _, path := range slices.Backward(made) {
		if err := os.Remove(path); err != nil {
			failure.With(fmt.Sprintf("delete %s yourself: %v", path, errors.Unwrap(err)))
		}
	}
	if len(failure.Details) == 0 {
		failure.With("nothing was left there")
	}
	return failure
}

// creations are the files and folders made so far, in order.
type creations []string

func (c *creations) folder(dir string) error {
	if _, err := os.Stat(dir); err == nil || dir == filepath.Dir(dir) {
		return err
	}
	if err := c.folder(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	*c = append(*c, dir)
	return nil
}

func (c *creations) copy(from, to string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	*c = append(*c, to)
	_, err = file.Write(data)
	return errors.Join(err, file.Close())
}
