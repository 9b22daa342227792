package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const siteRoutes = `[show]
path = "/posts/{id}/{tab?}"
methods = "GET"
controller = "posts:Show"

[hidden]
path = "/posts/new"
methods = "GET"
controller = "posts:New"

[beta]
path = "/"
schemes = "https"
headers = { X-Beta = "1" }
condition = "flags:Beta"
controller = "site:Beta"

["when@dev".debug]
path = "/debug"
controller = "site:Debug"
`

const applicationRoutes = `[bundles]
resource = "@*/routes.toml"
[actions]
resource = "blog"
type = "directives"
[custom]
resource = "posts"
type = "crud"
[old]
alias = "from_a_bundle"
[admin]
path = "/%admin%"
controller = "site:Admin"
`

func TestRoutesCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("APP_ENV", "")
	for name, text := range map[string]string{
		"config/routes.toml": siteRoutes,
		"config/app.toml":    applicationRoutes,
		"config/empty.toml":  "",
		"config/bad.toml":    "[a]\nPath = '/'\n[b]\npath = '/{'\ncontroller = 'c'",
		"config/sub/up.toml": "[up]\nresource = '../routes.toml'",
	} {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	tests := []struct {
		args, stdin string
		code        int
		stdout      string   // all of it, or its start if it ends in "..."
		stderr      []string // parts of it; none stands for empty
	}{
		{
			args: "list config/routes.toml -env dev",
			stdout: `NAME    METHODS  PATH                CONTROLLER  SOURCE
show    GET      /posts/{id}/{tab?}  posts:Show  config/routes.toml:1
hidden  GET      /posts/new          posts:New   config/routes.toml:6
beta    ANY      https://*/          site:Beta   config/routes.toml:11
debug   ANY      /debug              site:Debug  config/routes.toml:18
`,
		},
		{
			args:   "list -json config/routes.toml",
			stdout: `{"name":"show","methods":["GET"],"path":"/posts/{id}/{tab?}","controller":"posts:Show","defaults":{"tab":null},"source":"config/routes.toml:1"}...`,
		},
		{
			args:  "match -json -header X-Beta:1 config/routes.toml",
			stdin: "\ufeffGET /posts/a%2Fb#x\r\n\r\nget /posts/7/?a&b\nPUT /posts/7\nGET /debug\nGET https://a.test\nGET //x.test/",
			stdout: `{"status":200,"route":"show","values":{"id":"a/b"}}
{"status":301,"location":"/posts/7?a&b"}
{"status":405,"allow":["GET","HEAD"]}
{"status":404}
{"status":200,"route":"beta","values":{},"assumed":["flags:Beta"]}
{"status":301,"location":"/x.test/"}
`,
		},
		{
			args: "match -header X-Beta:1 config/routes.toml", stdin: "GET /posts/7\nPUT /posts/7\nGET /\n",
			stdout: "200 show id=\"7\"\n405 allow GET, HEAD\n301 https://localhost/ (if flags:Beta)\n",
		},
		{
			args: "match config/routes.toml", stdin: "/posts/7\nGET /%zz\nGET localhost:80/a\nGET /none\n", code: 1,
			stdout: `400 "/posts/7" is not a method and a URL...`, stderr: []string{"3 problems", "standard input:2: ", "standard input:3: "},
		},
		{args: "lint config/routes.toml", stdout: `warning: config/routes.toml:6: route "hidden": it can never match: every request for it goes to route "show" (config/routes.toml:1)...`},
		{args: "lint -strict config/routes.toml", code: 1, stdout: "warning: ...", stderr: []string{"3 routes checked, 1 warning"}},
		{args: "lint config/bad.toml", code: 1, stderr: []string{"2 problems", "config/bad.toml:2: ", "config/bad.toml:4: "}},
		{args: "list config/bad.toml", code: 1, stderr: []string{"2 problems"}},
		{args: "match -json config/bad.toml", stdin: "GET /", code: 1, stderr: []string{"2 problems"}},
		{args: "lint config/none.toml", code: 1, stderr: []string{"config/none.toml: cannot read the file"}},
		{
			args: "lint config/app.toml", stdout: "0 routes checked\n",
			stderr: []string{"the files of @*/routes.toml", "the directives in blog", "the loader crud", "-param admin=VALUE"},
		},
		{args: "match config/app.toml", stdin: "GET /", code: 1, stderr: []string{"left out", "-partial"}},
		{args: "match -partial -param admin=staff config/app.toml", stdin: "GET /staff", stdout: "200 admin\n", stderr: []string{"left out"}},
		{args: "match config/sub/up.toml", stdin: "GET /posts/1", stdout: "200 show id=\"1\"\n", stderr: []string{"must be given the files of config\n"}},
		{args: "list -json config/empty.toml", stderr: []string{"it declares no routes"}},
		{args: "-h", stdout: "Usage: wireloom routes list..."},
		{args: "lsit x", code: 2, stderr: []string{`did you mean "list"?`}},
		{args: "list", code: 2, stderr: []string{"name one route file"}},
		{args: "list -param x f", code: 2, stderr: []string{"NAME=VALUE"}},
	}
	for _, test := range tests {
		var stdout, stderr strings.Builder
		code := run(strings.Fields("routes "+test.args), strings.NewReader(test.stdin), &stdout, &stderr)
		start, isStart := strings.CutSuffix(test.stdout, "...")
		ok := code == test.code && (stdout.String() == test.stdout || isStart && strings.HasPrefix(stdout.String(), start))
		for _, part := range test.stderr {
			ok = ok && strings.Contains(stderr.String(), part)
		}
		if !ok || test.stderr == nil && stderr.Len() > 0 {
			t.Errorf("routes %s exited with %d\nstdout:\n%s\nstderr:\n%s", test.args, code, &stdout, &stderr)
		}
	}
}
