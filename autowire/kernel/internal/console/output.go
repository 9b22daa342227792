package console

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// format is the value of a --format flag.
type format struct {
	value   string
	choices []string
}

// formatFlag adds --format, whose default is the first choice.
func formatFlag(cmd *cobra.Command, choices ...string) *format {
	f := &format{choices[0], choices}
	cmd.Flags().Var(f, "format", "one of "+strings.Join(choices, ", "))
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // the flag is there
	return f
}

func (f *format) String() string { return f.value }

func (f *format) Type() string { return "string" }

func (f *format) Set(value string) error {
	if !slices.Contains(f.choices, value) {
		return errors.New("it must be one of " + strings.Join(f.choices, ", "))
	}
	f.value = value
	return nil
}

// view is what a debug command has to show.
type view struct {
	data any             // for --format json
	text func(io.Writer) // tabs separate columns
}

func (v view) write(out io.Writer, format string) error {
	if format == "json" {
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(v.data)
	}
	var text strings.Builder
	v.text(&text)
	_, err := io.WriteString(out, layOut(text.String(), terminalWidth()))
	return err
}

// row writes one line of a table.
func row(w io.Writer, cells ...string) { fmt.Fprintln(w, strings.Join(cells, "\t")) }

// field writes a labelled line for each value that is not empty.
func field(w io.Writer, label string, values ...string) {
	for _, value := range values {
		if value != "" {
			row(w, label, value)
			label = ""
		}
	}
}
