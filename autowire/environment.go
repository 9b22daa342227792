package autowire

import (
	"cmp"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

// environment reads variables, and remembers their values so as to mask them.
type environment struct {
	name   string
	dotenv map[string]string

	mu      sync.Mutex
	secrets []string
	pattern *regexp.Regexp // of the secrets; nil until needed
}

func newEnvironment(name string, problems *problem.List) *environment {
	e := &environment{name: name, dotenv: map[string]string{}}
	if name != "dev" && name != "test" {
		return e
	}
	files := []string{".env", ".env.local", ".env." + name, ".env." + name + ".local"}
	if name == "test" {
		files = slices.Delete(files, 1, 2) // tests should not depend on one developer's settings
	}
	dir := dotenvDir(files)
	for _, file := range files {
		path := filepath.Join(dir, file)
		if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
			continue
		}
		problems.Merge(readDotenv(path, e.dotenv))
	}
	return e
}

// dotenvDir returns the working directory if it has one of the files, and
// otherwise the root of its module, since tests run in their package's folder.
func dotenvDir(files []string) string {
	start, _ := os.Getwd()
	has := func(dir, file string) bool {
		_, err := os.Stat(filepath.Join(dir, file))
		return err == nil
	}
	if slices.ContainsFunc(files, func(file string) bool { return has(start, file) }) {
		return start
	}
	for dir := start; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if has(dir, "go.mod") {
			return dir
		}
	}
	return start
}

// readDotenv reads lines of the form NAME=value. Its messages never quote a value.
func readDotenv(path string, into map[string]string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	text, err := tomlfile.Text(data, path)
	if err != nil {
		return err
	}
	var problems problem.List
	lines := strings.Split(text, "\n")
	for i := 0; i < len(lines); i++ {
		pos := problem.Pos{File: path, Line: i + 1}
		line := strings.TrimSpace(lines[i])
		if line == "" || line[0] == '#' {
			continue
		}
		name, raw, ok := strings.Cut(strings.TrimPrefix(line, "export "), "=")
		if name = strings.TrimSpace(name); !ok || !isVariableName(name) {
			problems.Add(pos, "this line does not have the form NAME=value")
			continue
		}
		value, more, err := dotenvValue(raw, lines[i+1:])
		if i += more; err != nil {
			problems.Add(pos, "%s: %v", name, err)
			continue
		}
		into[name] = value
	}
	return problems.Err()
}

// dotenvValue reads a value, which in quotes may go on over more lines.
func dotenvValue(raw string, following []string) (value string, more int, err error) {
	const noExpansion = "${...} is not expanded in .env files; write the value out, or put it in single quotes"
	text := strings.TrimSpace(raw)
	if text == "" || text[0] != '"' && text[0] != '\'' {
		text, _, _ = strings.Cut(strings.ReplaceAll(raw, "\t#", " #"), " #")
		if strings.Contains(text, "${") {
			return "", 0, errors.New(noExpansion)
		}
		return strings.TrimSpace(text), 0, nil
	}
	mark := text[0]
	var b strings.Builder
	for i := 1; ; i++ {
		if i == len(text) {
			if more == len(following) {
				return "", more, errors.New("the closing quote is missing")
			}
			text, more = text+"\n"+following[more], more+1
		}
		switch c := text[i]; {
		case c == mark:
			if rest := strings.TrimSpace(text[i+1:]); rest != "" && rest[0] != '#' {
				return "", more, errors.New("text follows the closing quote")
			}
			return b.String(), more, nil
		case mark == '"' && strings.HasPrefix(text[i:], "${"):
			return "", more, errors.New(noExpansion)
		case mark == '"' && c == '\\' && i+1 < len(text) && strings.IndexByte(`n"\$`, text[i+1]) >= 0:
			i++
			b.WriteString(strings.Replace(text[i:i+1], "n", "\n", 1))
		default:
			b.WriteByte(c)
		}
	}
}

func isVariableName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool { return !isWordRune(r) })
}

func isWordRune(r rune) bool {
	return r == '_' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}

// lookup returns a variable of the process, or else of the .env files.
func (e *environment) lookup(name string) (string, bool) {
	value, ok := os.LookupEnv(name)
	if !ok {
		value, ok = e.dotenv[name]
	}
	return value, ok
}

// hide adds a value to those that mask replaces, in the spellings in which
// errors tend to repeat it.
func (e *environment) hide(value string) {
	quoted := strconv.Quote(value)
	forms := []string{value, quoted[1 : len(quoted)-1]}
	if u, err := url.Parse(value); err == nil {
		if password, ok := u.User.Password(); ok {
			forms = append(forms, password, url.QueryEscape(password))
		}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, form := range forms {
		if strings.TrimSpace(form) != "" && !slices.Contains(e.secrets, form) {
			e.secrets, e.pattern = append(e.secrets, form), nil
		}
	}
}

const masked = "***"

// mask replaces the hidden values in text. A short value, such as "1" or
// "app", counts only as a word of its own, or little would stay readable.
func (e *environment) mask(text string) string {
	e.mu.Lock()
	if e.pattern == nil && len(e.secrets) > 0 {
		slices.SortFunc(e.secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
		alternatives := make([]string, len(e.secrets))
		for i, secret := range e.secrets {
			alternatives[i] = regexp.QuoteMeta(strings.ToValidUTF8(secret, "\uFFFD"))
			if len(secret) < 6 && isVariableName(secret) {
				alternatives[i] = `\b` + alternatives[i] + `\b`
			}
		}
		e.pattern = regexp.MustCompile(strings.Join(alternatives, "|"))
	}
	pattern := e.pattern
	e.mu.Unlock()
	if pattern == nil {
		return text
	}
	return pattern.ReplaceAllLiteralString(text, masked)
}

// maskError returns err with a masked message; errors.Is and As see through it.
func (e *environment) maskError(err error) error {
	if err == nil {
		return nil
	}
	if text := e.mask(err.Error()); text != err.Error() {
		return &maskedError{text, err}
	}
	return err
}

type maskedError struct {
	text  string
	cause error
}

func (e *maskedError) Error() string { return e.text }
func (e *maskedError) Unwrap() error { return e.cause }
