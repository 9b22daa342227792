package parameter

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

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

// Dotenv holds the variables of .env files.
type Dotenv map[string]Setting

// Setting is the value of a variable.
type Setting struct {
	Value string
	// Fault is why the value could not be expanded. It counts only if the value
	// is used, since the line may be meant for another program.
	Fault *problem.Problem
}

// lookup returns a variable of the process, or else of the files.
func (d Dotenv) lookup(name string) (Setting, bool) {
	if value, ok := os.LookupEnv(name); ok {
		return Setting{Value: value}, true
	}
	setting, ok := d[name]
	return setting, ok
}

func (d Dotenv) read(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return d.Parse(data, path)
}

const space = `[\s\v\x85\pZ]` // as unicode.IsSpace

var (
	// assignment fits the start of a line that sets a variable, as docker compose reads it.
	assignment = regexp.MustCompile(`^` + space + `*(?:export` + space + `+)?([\pL\pN_.\[\]-]+)` + space + `*[=:]`)
	// passedOn fits a name alone, which docker compose takes from the process, as we do anyway.
	passedOn = regexp.MustCompile(`^(?:export\s+)?[A-Z_][A-Z0-9_]*$`)
)

// Parse adds the variables of a file. Its messages never quote a value.
func (d Dotenv) Parse(data []byte, path string) error {
	text, err := tomlfile.Text(data, path)
	if err != nil {
		return err
	}
	var problems problem.List
	for pos := (problem.Pos{File: path, Line: 1}); text != ""; {
		length, err := d.parseEntry(text, pos)
		if err != nil {
			problems.Add(pos, "%v", err)
		}
		pos.Line += 1 + strings.Count(text[:length], "\n")
		_, text, _ = strings.Cut(text[length:], "\n")
	}
	return problems.Err()
}

// parseEntry reads the line that text starts with, and the further lines of a
// value in quotes. It returns an offset in the last of them.
func (d Dotenv) parseEntry(text string, pos problem.Pos) (length int, err error) {
	line, _, _ := strings.Cut(text, "\n")
	if isBlankOrComment(line) || passedOn.MatchString(strings.TrimSpace(line)) {
		return 0, nil
	}
	head := assignment.FindStringSubmatch(line)
	if head == nil {
		return 0, errors.New("this line does not have the form NAME=value")
	}
	name, raw := head[1], line[len(head[0]):]
	in := interpolation{known: d, pos: pos, name: name}
	trimmed := strings.TrimLeftFunc(raw, unicode.IsSpace)
	if trimmed == "" || trimmed[0] != '"' && trimmed[0] != '\'' {
		raw, _, _ = strings.Cut(strings.ReplaceAll(raw, "\t#", " #"), " #")
		in.rest = strings.TrimSpace(raw)
		d[name] = in.text(false)
		return 0, nil
	}

	start := len(line) - len(trimmed)
	end := closingQuote(text, start)
	switch {
	case end < 0:
		return len(text), fmt.Errorf("%s: the closing quote is missing", name)
	case !isBlankOrComment(text[end+1:]):
		return end, fmt.Errorf("%s: text follows the closing quote", name)
	case text[start] == '"':
		in.rest, in.quoted = text[start+1:end], true
		d[name] = in.text(false)
	default:
		d[name] = Setting{Value: strings.ReplaceAll(text[start+1:end], `\'`, "'")}
	}
	return end, nil
}

// closingQuote returns the offset of the quote that closes text[start], or -1.
func closingQuote(text string, start int) int {
	quote := text[start]
	for i := start + 1; i < len(text); i++ {
		switch {
		case text[i] == quote:
			return i
		case text[i] != '\\':
		case quote == '"':
			i++
		case strings.HasPrefix(text[i+1:], "'") && !isBlankOrComment(text[i+2:]): // 'it\'s', but not 'C:\'
			i++
		}
	}
	return -1
}

// isBlankOrComment looks at the first line of text.
func isBlankOrComment(text string) bool {
	text = strings.TrimLeftFunc(text, func(r rune) bool { return r != '\n' && unicode.IsSpace(r) })
	return text == "" || text[0] == '\n' || text[0] == '#'
}
