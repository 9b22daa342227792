package install_test

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"
)

const (
	owner      = "github.com/wireloom"
	modulePath = owner + "/wireloom"
	version    = "v0.0.1-installtest" // never published, so no cache has a right to it
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A shell runs commands in a folder, with additions to the environment.
type shell struct {
	dir string
	env []string
}

func (s shell) with(env ...string) shell { return shell{s.dir, slices.Concat(s.env, env)} }

func (s shell) command(t *testing.T, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = s.dir
	// Under a git hook, GIT_DIR and its kin would lead to the user's repository.
	inherited := slices.DeleteFunc(cmd.Environ(), func(v string) bool { return strings.HasPrefix(v, "GIT_") })
	cmd.Env = slices.Concat(inherited, []string{"GOWORK=off", "APP_ENV="}, s.env)
	return cmd
}

func (s shell) run(t *testing.T, name string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := s.command(t, name, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s%s", name, strings.Join(args, " "), err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}

// A release is the checkout as it would be published.
type release struct {
	zip, source  string
	dependencies string // the user's module cache, as a proxy
	cache        string // the test's own module cache
}

func newRelease(t *testing.T) release {
	t.Helper()
	dir := familiarDir(t)
	usersCache := shell{}.run(t, "go", "env", "GOMODCACHE")
	r := release{
		zip: filepath.Join(dir, "release.zip"), source: filepath.Join(dir, "source"),
		dependencies: fileURL(filepath.Join(usersCache, "cache", "download")), cache: filepath.Join(dir, "cache"),
	}
	t.Cleanup(func() {
		for _, pattern := range []string{modulePath + "@" + version, "cache/download/" + modulePath + "/@v/" + version + ".*"} {
			if found, _ := fs.Glob(os.DirFS(usersCache), pattern); len(found) > 0 {
				t.Errorf("the user's module cache has got %q", found)
			}
		}
	})

	var archive bytes.Buffer
	v := module.Version{Path: modulePath, Version: version}
	check(t, zip.Create(&archive, v, checkoutFiles(t)))
	check(t, os.WriteFile(r.zip, archive.Bytes(), 0o666))
	check(t, zip.Unzip(r.source, v, r.zip))

	// Tidying downloads whatever an application's tidying will want, unless the
	// user has it. Should a package of ours be missing, the search for it ends
	// at a repository that does not exist.
	private := shell{}.run(t, "go", "env", "GONOPROXY")
	shell{r.source, redirectGit(owner, filepath.Join(dir, "nowhere"))}.with("GOFLAGS=", "GONOPROXY="+owner+","+private).
		run(t, "go", "mod", "tidy", "-modfile="+copyRequirements(t, r.source))
	return r
}

// familiarDir returns a new folder, if possible with the same path as in the
// last run, since the build cache knows a package by its folder.
func familiarDir(t *testing.T) string {
	for i := range 4 {
		dir := filepath.Join(os.TempDir(), "wireloom-install-test-"+strconv.Itoa(i))
		if os.Mkdir(dir, 0o700) == nil { // otherwise another run has it
			t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
			return dir
		}
	}
	return t.TempDir()
}

// copyRequirements returns a go.mod that may be rewritten.
func copyRequirements(t *testing.T, from string) string {
	dir := t.TempDir()
	for _, name := range []string{"go.mod", "go.sum"} {
		data, err := os.ReadFile(filepath.Join(from, name))
		check(t, errors.Join(err, os.WriteFile(filepath.Join(dir, name), data, 0o666)))
	}
	return filepath.Join(dir, "go.mod")
}

const checkout = "../../.."

// checkoutFiles lists what a commit of everything would hold.
func checkoutFiles(t *testing.T) (files []zip.File) {
	listed := shell{dir: checkout}.run(t, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "--deduplicate")
	for name := range strings.SplitSeq(strings.TrimRight(listed, "\x00"), "\x00") {
		if _, err := file(name).Lstat(); !errors.Is(err, fs.ErrNotExist) {
			files = append(files, file(name))
		}
	}
	return files
}

type file string

func (f file) Path() string                 { return string(f) }
func (f file) Lstat() (fs.FileInfo, error)  { return os.Lstat(filepath.Join(checkout, string(f))) }
func (f file) Open() (io.ReadCloser, error) { return os.Open(filepath.Join(checkout, string(f))) }

func fileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// redirectGit makes git look for an owner's repositories in a folder.
func redirectGit(owner, dir string) []string {
	return []string{"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url." + fileURL(dir) + "/.insteadOf", "GIT_CONFIG_VALUE_0=https://" + owner + "/"}
}

func ignoreGitConfig() []string {
	return []string{"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file"}
}

// asZip publishes the release in a file proxy, and returns the environment that finds it.
func (r release) asZip(t *testing.T) []string {
	proxy := t.TempDir()
	dir := filepath.Join(proxy, modulePath, "@v")
	archive, err1 := os.ReadFile(r.zip)
	mod, err2 := os.ReadFile(filepath.Join(r.source, "go.mod"))
	check(t, errors.Join(err1, err2, os.MkdirAll(dir, 0o777)))
	for name, data := range map[string][]byte{
		"list": []byte(version + "\n"), version + ".info": []byte(`{"Version":"` + version + `"}`), version + ".mod": mod, version + ".zip": archive,
	} {
		check(t, os.WriteFile(filepath.Join(dir, name), data, 0o666))
	}
	return []string{"GOPROXY=" + fileURL(proxy) + "," + r.dependencies}
}

// asRepository publishes the release as a tag, and returns the environment that finds it.
func (r release) asRepository(t *testing.T) []string {
	return append(redirectGit(owner, r.repository(t, "wireloom")), "GOPRIVATE="+modulePath)
}

// repository returns a folder that holds the release as a repository of that name.
func (r release) repository(t *testing.T, name string) (host string) {
	host = t.TempDir()
	git := shell{filepath.Join(host, name), ignoreGitConfig()}
	check(t, os.CopyFS(git.dir, os.DirFS(r.source)))
	git.run(t, "git", "init", "--initial-branch=main")
	git.run(t, "git", "add", "--force", ".")
	git.run(t, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Release")
	git.run(t, "git", "tag", version)
	return host
}

// newUser returns the shell of someone who has never installed Wireloom, and
// who reaches nothing but local files. Whatever tries the network is sent to a
// server of the test's own, which fails the test.
func (r release) newUser(t *testing.T, env []string) shell {
	check(t, os.RemoveAll(filepath.Join(r.cache, owner)))
	check(t, os.RemoveAll(filepath.Join(r.cache, "cache", "download", owner)))
	network := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		t.Errorf("the installation tried to reach %s", req.Host)
		w.WriteHeader(http.StatusForbidden)
	}))
	t.Cleanup(network.Close)
	return shell{env: slices.Concat(ignoreGitConfig(), []string{
		"GOENV=off", "GOTOOLCHAIN=local", "GOCACHE=" + shell{}.run(t, "go", "env", "GOCACHE"),
		// The index takes a cached version to be unchanging, and ours changes with the checkout.
		"GODEBUG=goindex=0", "GOMODCACHE=" + r.cache, "GOPROXY=" + r.dependencies, "GOSUMDB=off", "GOPRIVATE=", "GONOPROXY=", "GOVCS=",
		"GOFLAGS=-modcacherw -buildvcs=false",
		"HTTP_PROXY=" + network.URL, "HTTPS_PROXY=" + network.URL, "http_proxy=" + network.URL, "https_proxy=" + network.URL, "NO_PROXY=", "no_proxy=",
	}, env)}
}
