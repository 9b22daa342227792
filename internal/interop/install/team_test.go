package install_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// shareWithAClone makes an application beside a clone. A colleague has both
// under another folder.
func (r release) shareWithAClone(t *testing.T) {
	u, mine, theirs := r.newUser(t, nil), filepath.Dir(r.source), t.TempDir()
	u.dir = mine
	u.run(t, r.tool(t, u), "new", "shop")
	u.dir = filepath.Join(mine, "shop")
	wantReplacement(t, u.dir, "../source\n")
	u.wantWorkingApplication(t)

	for _, name := range []string{"source", "shop"} {
		check(t, os.CopyFS(filepath.Join(theirs, name), os.DirFS(filepath.Join(mine, name))))
	}
	u.dir = filepath.Join(theirs, "shop")
	if folders := u.run(t, "go", "list", "-deps", "-f", "{{.Dir}}", ".", "tool"); strings.Contains(folders, r.source) || !strings.Contains(folders, filepath.Join(theirs, "source")) {
		t.Errorf("the colleague builds from:\n%s", folders)
	}
}

// shareWithARepository takes Wireloom from a team's own repository, of which a
// colleague has no clone.
func (r release) shareWithARepository(t *testing.T) {
	const team = "git.example.com/team"
	host := r.repository(t, "wireloom.git")
	// For a host that it does not know, the go command wants https, which git redirects.
	env := append(redirectGit(team, host), "GOPRIVATE="+team, "GIT_ALLOW_PROTOCOL=file:https")
	u := r.newUser(t, env)
	tool := r.tool(t, u)
	u.dir = t.TempDir()
	u.run(t, tool, "new", "-replace", team+"/wireloom.git@main", "shop")
	shop := filepath.Join(u.dir, "shop")
	wantReplacement(t, shop, team+"/wireloom.git "+version+"\n")

	check(t, os.RemoveAll(filepath.Join(r.cache, team)))
	check(t, os.RemoveAll(filepath.Join(r.cache, "cache", "download", team)))
	check(t, os.RemoveAll(filepath.Join(r.cache, "cache", "vcs")))
	u.dir = shop
	u.wantWorkingApplication(t)

	// The manual's way to another commit.
	u.run(t, "go", "mod", "edit", "-replace", modulePath+"="+team+"/wireloom.git@main")
	u.run(t, "go", "mod", "tidy")
	wantReplacement(t, shop, team+"/wireloom.git "+version+"\n")

	// The module's own tool passes the repository on.
	second := filepath.Join(t.TempDir(), "second")
	u.run(t, "go", "tool", "wireloom", "new", second)
	wantReplacement(t, second, team+"/wireloom.git "+version+"\n")
}

func (r release) tool(t *testing.T, u shell) string {
	tool := filepath.Join(t.TempDir(), "wireloom.exe")
	u.dir = r.source
	u.run(t, "go", "build", "-o", tool, "./cmd/wireloom")
	return tool
}

func wantReplacement(t *testing.T, dir, want string) {
	t.Helper()
	mod, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	check(t, err)
	if !strings.Contains(string(mod), "replace "+modulePath+" => "+want) {
		t.Errorf("want Wireloom from %s, got:\n%s", want, mod)
	}
}

func (s shell) wantWorkingApplication(t *testing.T) {
	t.Helper()
	s.run(t, "go", "mod", "tidy", "-diff")
	s.run(t, "go", "generate")
	if got := s.get(t, "/"); !strings.Contains(got, "Welcome to shop") {
		t.Errorf("the application serves:\n%s", got)
	}
}
