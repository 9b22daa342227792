package scanner

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// summary makes the first sentence of a method's doc comment fit for a reader of
// the API: "Show returns one post." is "Returns one post".
func summary(method, comment string) string {
	sentence := firstSentence(comment)
	first, rest, _ := strings.Cut(sentence, " ")
	if strings.TrimSuffix(first, ":") == method {
		switch next, after, _ := strings.Cut(rest, " "); {
		case next == "implements": // that is about Go
			return ""
		case next == "is", next == "-":
			sentence = after
		case first == method && slices.Contains([]string{"a", "an", "the", "all", "one"}, next):
			// In "Delete a post", the name is the verb.
		default:
			sentence = rest
		}
	}
	if sentence == "" {
		return ""
	}
	initial, size := utf8.DecodeRuneInString(sentence)
	return string(unicode.ToUpper(initial)) + sentence[size:]
}

// firstSentence returns it on one line, without its full stop.
func firstSentence(comment string) string {
	paragraph, _, _ := strings.Cut(comment, "\n\n")
	words := strings.Fields(paragraph)
	end := slices.IndexFunc(words, func(word string) bool {
		return strings.HasSuffix(word, ".") && !slices.Contains([]string{"e.g.", "i.e.", "vs."}, strings.TrimPrefix(word, "("))
	})
	if end >= 0 {
		words = words[:end+1]
	}
	return strings.TrimSuffix(strings.Join(words, " "), ".")
}
