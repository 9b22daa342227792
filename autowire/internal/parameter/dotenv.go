package parameter

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
	"github.com/wireloom/wireloom/internal/tomlfile"
)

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
		name = strings.TrimSpace(name)
		if !ok || !isVariableName(name) {
			problems.Add(pos, "this line does not have the form NAME=value")
			continue
		}
		value, more, err := dotenvValue(raw, lines[i+1:])
		i += more
		if err != nil {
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
