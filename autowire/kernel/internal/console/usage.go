package console

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// usageError is a wrong command line.
type usageError struct{ error }

var usageWord = regexp.MustCompile(`\[(?:[^\[\]]|\[[^\]]*\])*\]|<[^>]*>\S*|\S+`)

// count returns an error unless args fit the command's usage. In "NAME [ROLE]
// FILE...", brackets make words optional, and dots repeat one. A usage with
// alternatives, or with a flag outside brackets, cannot be counted.
func (c Command) count(args []string) error {
	_, usage, _ := strings.Cut(c.usage, " ")
	var required []string
	optional := 0
	for _, word := range usageWord.FindAllString(usageFlags.ReplaceAllString(usage, ""), -1) {
		switch {
		case word[0] == '-' || word == "|":
			return nil
		case word[0] == '[':
			optional += len(strings.Fields(word))
		case strings.Trim(word, ".") != "":
			required = append(required, strings.TrimSuffix(word, "..."))
		}
	}
	switch most := len(required) + optional; {
	case len(args) < len(required):
		return usageError{fmt.Errorf("%s is missing\nusage: %s", strings.Join(required[len(args):], " "), c.usage)}
	case len(args) > most && !strings.Contains(usage, "..."):
		return usageError{fmt.Errorf("%s takes at most %s, and got %d\nusage: %s", c.Name, problem.Count(most, "argument"), len(args), c.usage)}
	}
	return nil
}

var usageFlags = regexp.MustCompile(`(?i)\[(-[^\]]*|flags|options)\](\.\.\.)?`)
