package view

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// install is the command assets:install.
type install struct{ sources sources }

func newInstall(all sources) *install { return &install{all} }

func (*install) Describe() (usage, summary string) {
	return "assets:install DIR", "Copy the assets of the application and its bundles into a folder"
}

type usageError struct{ error }

func (usageError) ExitCode() int { return 2 }

func (c *install) Run(ctx context.Context, args []string, out io.Writer) error {
	if len(args) != 1 || args[0] == "" {
		return usageError{errors.New("name one folder to copy into, as in: assets:install dist/assets")}
	}
	dir := args[0]
	if err := c.checkOutside(dir); err != nil {
		return err
	}
	names, err := c.sources.list()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	var copied, unchanged int
	for _, name := range names {
		file, ok := c.sources.find(name)
		if !ok {
			fmt.Fprintf(out, "skipped %s: not a plain file with a portable name\n", name)
			continue
		}
		changed, err := copyAsset(root, name, file)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return fmt.Errorf("copying %s: %w", name, err)
		}
		if changed {
			copied++
		} else {
			unchanged++
		}
	}
	_, err = fmt.Fprintf(out, "%s: %d copied, %d unchanged\n", dir, copied, unchanged)
	return err
}

// checkOutside refuses a folder within the application's public one, where the
// copies would override the bundles' files from then on.
func (c *install) checkOutside(dir string) error {
	files := c.sources[len(c.sources)-1].files
	if files == nil {
		return nil
	}
	public, missing := fs.Stat(files, publicDir)
	at, err := filepath.Abs(dir)
	for ; missing == nil && err == nil && at != filepath.Dir(at); at = filepath.Dir(at) {
		if info, err := os.Stat(at); err == nil && os.SameFile(info, public) {
			return fmt.Errorf("%s is where the assets come from; name a folder outside %s/", dir, publicDir)
		}
	}
	return err
}

// copyAsset replaces a file in one step, since a web server may be reading it.
func copyAsset(root *os.Root, name string, file asset) (changed bool, err error) {
	data, err := fs.ReadFile(file.files, file.path)
	if err != nil {
		return false, err
	}
	if old, err := root.ReadFile(name); err == nil && bytes.Equal(old, data) {
		return false, nil
	}
	if err := root.MkdirAll(path.Dir(name), 0o755); err != nil {
		return false, err
	}
	draft := path.Join(path.Dir(name), "."+path.Base(name)+".new")
	if err = root.WriteFile(draft, data, 0o644); err == nil {
		err = root.Rename(draft, name)
	}
	if err != nil {
		_ = root.Remove(draft)
	}
	return true, err
}
