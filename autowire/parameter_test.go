package autowire_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/wireloom/wireloom/autowire"
)

type received[T any] struct{ value T }

// receive returns what a parameter of type T gets from the parameter "x".
func receive[T any](opts ...autowire.Option) (string, error) {
	c, err := autowire.New(autowire.Options(opts...),
		autowire.Service(func(v T) *received[T] { return &received[T]{v} }, autowire.Arg("0", "%x%")))
	if err != nil {
		return "", err
	}
	defer c.Close(context.Background())
	r, err := autowire.Get[*received[T]](c)
	if err != nil {
		return "", err
	}
	return fmt.Sprint(r.value), nil
}

func TestParameterValues(t *testing.T) {
	secret := filepath.Join(t.TempDir(), "secret")
	equal(t, os.WriteFile(secret, []byte("from a file\n"), 0o600), nil)
	for name, value := range map[string]string{"PORT": "8080", "LIST": "1, 2", "EMPTY": "", "FILE": secret, "TRICKY": "@x %y% %%"} {
		t.Setenv("WL_"+name, value)
	}
	type smtp struct {
		Host     string
		MaxTries int
	}
	for _, test := range []struct {
		toml    string
		receive func(...autowire.Option) (string, error)
		want    string // or, after "!", words of the error
	}{
		{`x = 20`, receive[int], "20"},
		{`x = 20`, receive[float64], "20"},
		{`x = "20"`, receive[uint8], "20"},
		{`x = 300`, receive[uint8], "!from 0 to 255"},
		{`x = 2.5`, receive[int], "!whole number"},
		{`x = 1.10`, receive[string], "!put it in quotes"},
		{`x = 1`, receive[bool], "!true or false"},
		{`x = true`, receive[int], "!must be a number"},
		{`x = "1m30s"`, receive[time.Duration], "1m30s"},
		{`x = 30`, receive[time.Duration], "!with a unit"},
		{`x = 2026-12-20T10:00:00Z`, receive[time.Time], "2026-12-20 10:00:00 +0000 UTC"},
		{`x = "warn"`, receive[slog.Level], "WARN"},
		{`x = "10.0.0"`, receive[netip.Addr], "!valid Addr"},
		{`x = ["1s", "2s"]`, receive[[]time.Duration], "[1s 2s]"},
		{`x = [1, "b"]`, receive[[]int], `!"x"[1] must be a whole number`},
		{`x = "a,b"`, receive[[]string], "!must be a list"},
		{`x = "ab"`, receive[[]byte], "[97 98]"},
		{`x = { "a.b" = 1, c = 2 }`, receive[map[string]int], "map[a.b:1 c:2]"},
		{`x = { host = "h", max_tries = 3 }`, receive[smtp], "{h 3}"},
		{`x = { hots = "h" }`, receive[smtp], `!did you mean "host"`},
		{`x = [1, { a = "%y%" }]` + "\ny = true", receive[any], "[1 map[a:true]]"},
		{`x = "@handle"`, receive[string], "@handle"},
		{`x = "100% of 5%, a%20b%20c, %%y%%"`, receive[string], "100% of 5%, a%20b%20c, %y%"},
		{`x = "%db.Host%:%db.port%"` + "\ndb = { host = 'h', port = 5 }", receive[string], "h:5"},
		{`x = "%list%"` + "\nlist = [1]", receive[[]int], "[1]"},
		{`x = "a%list%"` + "\nlist = [1]", receive[string], "!cannot be part of a string"},
		{`x = "%kernel.environment%"`, receive[string], "prod"},
		{`x = "%yy%"` + "\nyz = 1", receive[int], `!did you mean "yz"`},
		{`x = "%y%"` + "\ny = 'a%z%'\nz = ['%x%']", receive[string], "!cycle: x -> y -> z -> x"},
		{"x = 1\na = '%a%'", receive[int], "!cycle: a -> a"},
		{"x = 1\na_b = 1\naB = 2", receive[int], "!have the same name"},
		{`x = "%env(WL_PORT)%"`, receive[int], "8080"},
		{`x = ":%env(WL_PORT)%"`, receive[string], ":8080"},
		{`x = "%env(WL_LIST)%"`, receive[[]int], "[1 2]"},
		{`x = "%env(WL_EMPTY)%"`, receive[[]int], "[]"},
		{`x = "%env(WL_TRICKY)%"`, receive[string], "@x %y% %%"},
		{`x = "%env(WL_UNSET)%"`, receive[string], "!WL_UNSET is not set"},
		{`x = "%env(WL_UNSET:-sqlite:a.db)%"`, receive[string], "sqlite:a.db"},
		{`x = "%env(WL_EMPTY:-5)%"`, receive[int], "5"},
		{`x = "%env(WL_PORT:-5)%"`, receive[int], "8080"},
		{`x = "%env(default:y:WL_UNSET)%"` + "\ny = 7", receive[int], "7"},
		{`x = "%env(default:y:WL_UNSET)%"` + "\ny = [7, 8]", receive[[]int], "[7 8]"},
		{`x = "%env(default:y:WL_LIST)%"` + "\ny = [7, 8]", receive[[]int], "[1 2]"},
		{`x = "%env(default::WL_UNSET)%"`, receive[string], ""},
		{`x = "%env(file:WL_FILE)%"`, receive[string], "from a file"},
		{`x = "%env(file:WL_PORT)%"`, receive[string], "!the file that WL_PORT names cannot be read"},
		{`x = "%env(int:WL_PORT)%"`, receive[int], "!the receiving type decides"},
	} {
		t.Run(test.toml, func(t *testing.T) {
			got, err := test.receive(toml("[parameters]\n"+test.toml), autowire.Environment("prod"))
			if words, ok := strings.CutPrefix(test.want, "!"); ok {
				mentions(t, err, words, "config/services.toml:")
			} else if err != nil || got != test.want {
				t.Errorf("got %q, %v; want %q", got, err, test.want)
			}
		})
	}
}

func TestParametersFromGo(t *testing.T) {
	type port uint16
	for want, got := range map[string]func() (string, error){
		"3s":       func() (string, error) { return receive[time.Duration](autowire.Param("x", 3*time.Second)) },
		"80":       func() (string, error) { return receive[port](autowire.Param("x", 80)) },
		"[1 2]":    func() (string, error) { return receive[[]int64](autowire.Param("x", []int{1, 2})) },
		"%y%":      func() (string, error) { return receive[string](autowire.Param("x", autowire.Literal("%y%"))) },
		"map[a:1]": func() (string, error) { return receive[map[string]int](autowire.Param("x.a", 1)) },
		"go": func() (string, error) {
			return receive[string](autowire.Param("X", "go"), toml("parameters.x = 'file'"))
		},
	} {
		value, err := got()
		equal(t, err, nil)
		equal(t, value, want)
	}
	mentions(t, newError(autowire.Param("x", 1), autowire.Param("x", 2)), "set twice")
}

func TestScalarsBindByName(t *testing.T) {
	c := boot(t, discovered(NewServer, "timeout", "hosts", "debug"), discovered(NewPager, "pageSize"),
		toml("[parameters]\nTIMEOUT = '2s'\nhosts = ['a']\ndebug = true\npage_size = 1\napp.page_size = 2\nother.page_size = 3"))
	equal(t, fmt.Sprint(*get[*Server](t, c)), "{2000000000 [a] true}")
	equal(t, get[*Pager](t, c).size, 2)
}

func TestAScalarServiceStillWorks(t *testing.T) {
	equal(t, get[*Pager](t, boot(t, autowire.Value(4), autowire.Provide(NewPager))).size, 4)
	equal(t, get[*Pager](t, boot(t, autowire.Value(4), autowire.Param("page_size", 5), discovered(NewPager, "pageSize"))).size, 5)
}

func TestAMissingVariableMattersOnlyWhereItIsNeeded(t *testing.T) {
	config := autowire.Options(discovered(NewPostgres, "dsn"), toml(`parameters.dsn = "%env(WL_UNSET)%"`))
	boot(t, config)
	mentions(t, newError(config, autowire.Provide(NewBlog)), "WL_UNSET is not set", "needed by autowire_test.NewBlog")
}

func TestValuesFromTheEnvironmentAreMasked(t *testing.T) {
	const dsn = "postgres://app:hunter2@db/app"
	t.Setenv("WL_DSN", dsn)
	t.Setenv("WL_KEYS", "first, hunter2")
	fromEnv := autowire.Arg("0", "%env(WL_DSN)%")
	cause := fmt.Errorf("cannot dial %q with the password hunter2", dsn)
	working := boot(t, autowire.Service(func(dsn string) (*A, func() error) { return &A{}, func() error { return cause } }, fromEnv))
	get[*A](t, working)
	failed := getError[*A](boot(t, autowire.Service(func(string) (*A, error) { return nil, cause }, fromEnv)))
	equal(t, errors.Is(failed, cause), true)

	for name, shown := range map[string]any{
		"a wrong type":   newError(autowire.Service(NewPager, fromEnv)),
		"an unmarshaler": newError(autowire.Service(func(netip.Addr) *A { return &A{} }, fromEnv)),
		"an item of a list": getError[*A](boot(t, autowire.Service(func(keys []string) (*A, error) { return nil, errors.New(keys[1]) },
			autowire.Arg("0", "%env(WL_KEYS)%")))),
		"through a section": boot(t, autowire.Use(storageBundle()), toml("storage = { driver = 'postgres', base_url = '%env(WL_DSN)%' }")).Services(),
		"a failure":         failed,
		"a panic":           getError[*A](boot(t, autowire.Service(func(dsn string) *A { panic(dsn) }, fromEnv))),
		"Services":          working.Services(),
		"Mask":              working.Mask(dsn),
		"Close":             working.Close(t.Context()),
	} {
		if text := fmt.Sprint(shown); strings.Contains(text, "hunter2") || !strings.Contains(text, "***") && !strings.Contains(text, "env(WL_DSN)") {
			t.Errorf("%s shows: %s", name, text)
		}
	}
}

func TestInstancesDoNotShareAList(t *testing.T) {
	t.Setenv("WL_LIST", "a")
	c := boot(t, autowire.Service(func(hosts []string) *Server { return &Server{hosts: hosts} }, autowire.Arg("0", "%env(WL_LIST)%"), autowire.Transient()))
	get[*Server](t, c).hosts[0] = "changed"
	equal(t, get[*Server](t, c).hosts[0], "a")
}

func TestDotenv(t *testing.T) {
	root := t.TempDir()
	write := func(name, content string) {
		equal(t, os.WriteFile(filepath.Join(root, name), []byte(content), 0o600), nil)
	}
	write("go.mod", "module app")
	write(".env", "\ufeff# note\r\nexport WL_A = one # note\r\nWL_B='a #${b}'\r\nWL_C=\"x\\n\r\ny\"\r\nWL_D=file\r\nWL_E=base\r\n")
	write(".env.local", "WL_E=local")
	equal(t, os.Mkdir(filepath.Join(root, "pkg"), 0o700), nil)
	t.Chdir(filepath.Join(root, "pkg"))
	t.Setenv("WL_D", "process")
	x := autowire.Param("x", "%env(WL_A)%|%env(WL_B)%|%env(WL_C)%|%env(WL_D)%|%env(WL_E)%")

	for environment, last := range map[string]string{"dev": "local", "test": "base"} {
		t.Setenv("APP_ENV", environment)
		got, err := receive[string](x)
		equal(t, err, nil)
		equal(t, got, "one|a #${b}|x\n\ny|process|"+last)
	}
	t.Setenv("APP_ENV", "")
	_, err := receive[string](x)
	mentions(t, err, "WL_A is not set", "WL_E is not set")

	write(".env", "hunter2\nWL_A=${WL_B}\nWL_B='a' b\nWL_C=\"open")
	err = newError(autowire.Environment("dev"))
	mentions(t, err, ".env:1: this line", ".env:3: WL_B: text follows", ".env:4: WL_C: the closing quote")
	equal(t, strings.Contains(err.Error(), "hunter2"), false)
}

type Settings map[string]string

func (s Settings) Parameter(_ context.Context, key string) (string, error) {
	if value, ok := s[key]; ok {
		return value, nil
	}
	return "", errors.New("no such setting")
}

func TestParameterSources(t *testing.T) {
	source := autowire.Value(Settings{"size": "12", "word": "twelve"}, autowire.Name("db"))
	got, err := receive[int](source, autowire.Param("x", "%db(size)%0"))
	equal(t, err, nil)
	equal(t, got, "120")
	for value, words := range map[string]string{
		"%db(none)%": "%db(none)% failed: no such setting", "%db(word)%": "comes from db(word)",
		"%bd(size)%": `did you mean "db"`, "%Memory(size)%": "lacks the method Parameter",
	} {
		_, err := receive[int](source, autowire.Provide(NewMemory), autowire.Param("x", value))
		mentions(t, err, words)
	}
}

func TestParametersThatMultiplyAreRefused(t *testing.T) {
	text := "[parameters]\nx = 'a%p40%'\np0 = 'x'\n"
	for i := range 40 {
		text += fmt.Sprintf("p%d = '%%p%d%%%%p%[2]d%%'\n", i+1, i)
	}
	_, err := receive[string](toml(text))
	mentions(t, err, "expands to more than")
}
