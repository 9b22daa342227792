package console

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wireloom/wireloom/autowire/internal/plan"
)

func (c *console) autowiringCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "debug:autowiring [WORD]", Short: "List the types that a constructor can ask for", Args: cobra.MaximumNArgs(1)}
	return c.inspect(cmd, func(args []string) (view, error) {
		word := strings.ToLower(strings.Join(args, ""))
		choices := slices.DeleteFunc(append([]plan.Choice{}, c.plan.Choices()...), func(choice plan.Choice) bool {
			return !strings.Contains(strings.ToLower(choice.Type), word)
		})
		if len(choices) == 0 {
			return view{}, fmt.Errorf("no type that can be autowired has %q in its name", word)
		}
		return view{choices, func(w io.Writer) {
			row(w, "TYPE", "GETS", "WHY", "OTHER CANDIDATES")
			for _, choice := range choices {
				row(w, choice.Type, cmp.Or(choice.Service, "-"), choice.Reason, strings.Join(choice.Candidates, ", "))
			}
		}}, nil
	})
}
