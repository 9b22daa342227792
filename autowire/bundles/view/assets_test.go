package view_test

import (
	"io/fs"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/view"
	"github.com/wireloom/wireloom/testkit"
)

func TestAssetsAreServedAndCachedByTheirContents(t *testing.T) {
	fsys := files{
		"templates/page.html": `{{asset .name}}`, "public/css/a b.css": "own", "public/bundles/blog/b.js": "override",
	}.fs()
	client := testkit.App(t, site(""), view.Files(fsys), blog(files{"public/a.js": "bundle", "public/b.js": "original"}))
	address := func(name string) string { return client.Get("/page?name=" + name).Expect(http.StatusOK).Body }
	wantPage(t, client, address("@blog/a.js"), "bundle")
	wantPage(t, client, address("@blog/b.js"), "override")

	old := address("css/a+b.css")
	sheet := client.Get(old).Expect(http.StatusOK)
	wantText(t, old, "/assets/css/a%20b.css?v=")
	wantText(t, sheet.Header.Get("Content-Type"), "text/css")
	wantText(t, sheet.Header.Get("Cache-Control"), "immutable")
	client.Header.Set("If-None-Match", sheet.Header.Get("Etag"))
	client.Get("/assets/css/a%20b.css").Expect(http.StatusNotModified)

	fsys["public/css/a b.css"].Data = []byte("changed")
	if address("css/a+b.css") == old {
		t.Error("a changed file keeps its address")
	}
	if got := client.Get(old).Expect(http.StatusOK).Header.Get("Cache-Control"); got != "no-cache" {
		t.Errorf("an old address has Cache-Control %q", got)
	}
}

func TestAssetsURL(t *testing.T) {
	client := testkit.App(t, site("[view]\nassets_url = \"https://cdn.example.com/s/\""),
		view.Files(files{"templates/page.html": `{{asset "@blog/a#.js"}}`}.fs()), blog(files{"public/a#.js": ""}))
	wantPage(t, client, "/page", "https://cdn.example.com/s/bundles/blog/a%23.js?v=e3b0c44298fc1c14")
}

// onDisk returns a folder whose public one has links to what lies beside it.
func onDisk(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	err := os.CopyFS(dir, files{"public/css/a.css": "a", "public/.env": "private", "public/.git/config": "private", "notes/a.txt": "private"}.fs())
	if err != nil {
		t.Fatal(err)
	}
	for link, target := range map[string]string{"file.txt": "../notes/a.txt", "folder": "../notes"} {
		if err := os.Symlink(target, filepath.Join(dir, "public", link)); err != nil {
			t.Skipf("no symbolic links: %v", err)
		}
	}
	return dir
}

func TestAssetsCannotLeaveTheirFolder(t *testing.T) {
	client := testkit.App(t, site(""), view.Files(os.DirFS(onDisk(t))), blog(files{"public/a.js": "", "services.toml": "# private"}))
	wantPage(t, client, "/assets/css/a.css", "a")
	for _, name := range []string{
		"css", ".env", ".git/config", "file.txt", "folder/a.txt", "..%2Fnotes%2Fa.txt", "css%2F..%2F..%2Fnotes%2Fa.txt", "..%5Cnotes%5Ca.txt",
		"css/a.css%00", "a.js", "bundles", "bundles/blog", "bundles/blog%2F", "bundles/blog/..%2Fservices.toml", "bundles/view/..%2Froutes.toml",
	} {
		client.Get("/assets/" + name).Expect(http.StatusNotFound)
	}
}

func TestInstall(t *testing.T) {
	source, target := onDisk(t), filepath.Join(t.TempDir(), "dist")
	app := autowire.Options(site(""), view.Files(os.DirFS(source)), blog(files{"public/a.js": "js"}))
	install := func(dir string, wantCode int, want ...string) {
		t.Helper()
		code, out := run(t, app, "assets:install", dir)
		if wantText(t, out, want...); code != wantCode {
			t.Fatalf("exit code %d, want %d:\n%s", code, wantCode, out)
		}
	}
	install(target, 0, "2 copied, 0 unchanged", "skipped file.txt")
	for name, text := range map[string]string{"css/a.css": "old", "mine.txt": "kept"} {
		if err := os.WriteFile(filepath.Join(target, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	install(target, 0, "1 copied, 1 unchanged")

	got := files{}
	_ = fs.WalkDir(os.DirFS(target), ".", func(name string, _ fs.DirEntry, _ error) error {
		if data, err := os.ReadFile(filepath.Join(target, name)); err == nil {
			got[name] = string(data)
		}
		return nil
	})
	if want := (files{"css/a.css": "a", "bundles/blog/a.js": "js", "mine.txt": "kept"}); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}

	install(filepath.Join(source, "public", "copy"), 1, "where the assets come from")
	if code, out := run(t, app, "assets:install"); code != 2 || !strings.Contains(out, "name one folder") {
		t.Errorf("without a folder: exit code %d, %s", code, out)
	}
}
