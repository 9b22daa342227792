package view

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/wireloom/wireloom/resolver"
	"github.com/wireloom/wireloom/routeloader"
)

const assetRoute = "view_asset"

// assets is the public folders as one tree: the application's at its root, and
// each bundle's under bundles/NAME.
type assets struct {
	sources sources
	baseURL string

	mu       sync.Mutex
	versions map[string]version
}

// A version is a digest of a file, with the signs by which a change is noticed.
type version struct {
	digest   string
	size     int64
	modified time.Time
}

// An asset is a file in one of the public folders.
type asset struct {
	files fs.FS
	path  string
	info  fs.FileInfo
}

func newAssets(s settings, all sources) *assets {
	return &assets{sources: all, baseURL: s.AssetsURL, versions: map[string]version{}}
}

func checkAssetsURL(base string) error {
	u, err := url.Parse(base)
	if base == "" || err == nil && !strings.ContainsAny(base, "?#") &&
		(u.Scheme == "" && strings.HasPrefix(base, "/") || u.Host != "" && (u.Scheme == "https" || u.Scheme == "http")) {
		return nil
	}
	return fmt.Errorf(`assets_url is %q, but must be a path such as "/static" or a URL such as "https://cdn.example.com/static"`, base)
}

// find returns the asset with a name in the tree. The application's file wins.
func (all sources) find(name string) (asset, bool) {
	if !fs.ValidPath(name) || isHidden(name) || strings.ContainsAny(name, `\:`) {
		return asset{}, false
	}
	bundle, within, _ := bundled(name)
	for _, s := range slices.Backward(all) {
		file := name
		if s.bundle != "" {
			file = within
		}
		if s.files != nil && (s.bundle == "" || s.bundle == bundle) {
			if info, ok := plainFile(s.files, file); ok {
				return asset{s.files, path.Join(publicDir, file), info}, true
			}
		}
	}
	return asset{}, false
}

// plainFile describes a regular file in the public folder that no symbolic
// link leads to, since os.DirFS would follow one out of the folder.
func plainFile(files fs.FS, name string) (info fs.FileInfo, ok bool) {
	file := publicDir
	for segment := range strings.SplitSeq(name, "/") {
		file += "/" + segment
		var err error
		if info, err = fs.Lstat(files, file); err != nil || !info.IsDir() && !info.Mode().IsRegular() {
			return nil, false
		}
	}
	return info, !info.IsDir()
}

// list returns the names in the tree, with those that find refuses.
func (all sources) list() ([]string, error) {
	names := map[string]bool{}
	var errs []error
	for _, s := range all {
		errs = append(errs, s.walk(publicDir, func(name string, _ fs.DirEntry) {
			if s.bundle != "" {
				name = path.Join(bundlesDir, s.bundle, name)
			}
			names[name] = true
		}))
	}
	return slices.Sorted(maps.Keys(names)), errors.Join(errs...)
}

func (a asset) digest() (string, error) {
	f, err := a.files.Open(a.path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return hex.EncodeToString(hash.Sum(nil)[:8]), err
}

func (a *assets) version(name string, file asset) (string, error) {
	a.mu.Lock()
	known, ok := a.versions[name]
	a.mu.Unlock()
	if ok && known.size == file.info.Size() && known.modified.Equal(file.info.ModTime()) {
		return known.digest, nil
	}
	digest, err := file.digest()
	// Some file systems ignore case, which gives clients many names for a file.
	const mostVersions = 10_000
	a.mu.Lock()
	defer a.mu.Unlock()
	if err == nil && (ok || len(a.versions) < mostVersions) {
		a.versions[name] = version{digest, file.info.Size(), file.info.ModTime()}
	}
	return digest, err
}

// treeName returns where in the tree "app.css" or "@blog/blog.css" is.
func treeName(name string) string {
	if rest, ok := strings.CutPrefix(name, "@"); ok {
		return bundlesDir + "/" + rest
	}
	return name
}

// url is the template function asset.
func (a *assets) url(name string, build func(string, map[string]any) (string, error)) (string, error) {
	inTree := treeName(name)
	file, ok := a.sources.find(inTree)
	if !ok {
		return "", a.unknown(name)
	}
	digest, err := a.version(inTree, file)
	if err != nil {
		return "", fmt.Errorf("the asset %q: %w", name, err)
	}
	if a.baseURL != "" {
		return strings.TrimSuffix(a.baseURL, "/") + (&url.URL{Path: "/" + inTree}).EscapedPath() + "?v=" + digest, nil
	}
	address, err := build(assetRoute, map[string]any{"file": inTree, "v": digest})
	if errors.Is(err, routeloader.ErrNoRoute) {
		return "", fmt.Errorf("nothing serves the asset %q: there is no route %q\n"+
			"set [view] assets_url, or add to routes.toml:\n    [view]\n    resource = \"@view/routes.toml\"", name, assetRoute)
	}
	return address, err
}

func (a *assets) unknown(name string) error {
	names, _ := a.sources.list() // as many as can be read
	names = slices.DeleteFunc(names, func(known string) bool {
		_, ok := a.sources.find(known)
		return !ok
	})
	for i, known := range names {
		if bundle, file, ok := bundled(known); ok {
			names[i] = "@" + bundle + "/" + file
		}
	}
	return fmt.Errorf("there is no asset %q in %s/ (hidden files and symbolic links do not count)\n%s", name, publicDir, choices("assets", name, names))
}

func (a *assets) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	resolver.HandlerFunc(a.serve).ServeHTTP(w, r)
}

func (a *assets) serve(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("file")
	file, ok := a.sources.find(name)
	if !ok {
		return resolver.Errorf(http.StatusNotFound, "there is no such asset")
	}
	digest, err := a.version(name, file)
	if err != nil {
		return err
	}
	caching := "no-cache"
	if r.URL.Query().Get("v") == digest {
		caching = "public, max-age=31536000, immutable"
	}
	header := http.Header{"Etag": {`"` + digest + `"`}, "Cache-Control": {caching}, "X-Content-Type-Options": {"nosniff"}}
	resolver.Response[http.Handler]{Header: header, Body: resolver.File(file.files, file.path)}.ServeHTTP(w, r)
	return nil
}
