package directive

import (
	"strconv"
	"strings"

	"github.com/wireloom/wireloom/internal/problem"
)

// Statuses returns what a method's directives of a verb, "status" or "errors",
// list. It passes over what [Check] reports.
func Statuses(directives []string, verb string) []int {
	var all []int
	for _, text := range directives {
		if word, rest := Split(text); word == verb {
			listed, _ := parseStatuses(problem.Pos{}, verb, rest)
			all = append(all, listed...)
		}
	}
	return all
}

func parseStatuses(pos problem.Pos, verb, text string) ([]int, *problem.Problem) {
	lowest := 200
	if verb == "errors" {
		lowest = 400
	}
	var statuses []int
	for word := range strings.FieldsSeq(text) {
		status, err := strconv.Atoi(word)
		if err != nil || status < lowest || status > 599 {
			return nil, malformed(pos, verb, "takes numbers from %d to 599, not %q", lowest, word)
		}
		statuses = append(statuses, status)
	}
	if len(statuses) == 0 {
		return nil, malformed(pos, verb, "needs a status")
	}
	return statuses, nil
}
