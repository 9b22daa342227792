package interop_test

import (
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	compose "github.com/compose-spec/compose-go/v2/dotenv"
	"github.com/joho/godotenv"
	"github.com/sirupsen/logrus"

	"github.com/wireloom/wireloom/autowire/internal/parameter"
)

func TestMain(m *testing.M) {
	logrus.SetOutput(io.Discard) // compose warns of each unset variable
	m.Run()
}

// ours returns the values, and whether one of them would fail its user.
func ours(text string) (values map[string]string, faulty bool, err error) {
	settings, values := parameter.Dotenv{}, map[string]string{}
	err = settings.Parse([]byte(text), ".env")
	for name, setting := range settings {
		values[name], faulty = setting.Value, faulty || setting.Fault != nil
	}
	return values, faulty, err
}

// agreed returns the values if both references give the same.
func agreed(text string) (values map[string]string, ok bool) {
	defer func() { _ = recover() }() // compose panics at some input
	first, err := godotenv.Unmarshal(text)
	second, otherErr := compose.UnmarshalWithLookup(text, os.LookupEnv)
	return first, err == nil && otherErr == nil && maps.Equal(first, second)
}

// known is what every compared file starts with.
const known = "A=one\nB_2='t w$o'\n"

// differs fits what we read otherwise on purpose: a bare $NAME that no earlier
// line may have set, $$, a backslash at the end of single quotes, a name without
// a value, and white space other than blanks and line feeds.
var differs = regexp.MustCompile(`\$\$|\$\w|\\'\s*(#|$)|\\'\s*\n|(?m:^[^=:#\n]*[^=:#\s][^=:#\n]*$)|[\r\v\f\x85\x{feff}]|[^\PZ ]`)

var knownBare = regexp.MustCompile(`\$(A|B_2)\b`)

func FuzzAgainstGodotenvAndCompose(f *testing.F) {
	for _, seed := range []string{
		"V=$A:5432", `V="${A}x $B_2"`, `V='${A}'`, `export V = a b # note`, "V: a#b", `V="a\n\r\"\\ \$A"`, "V=\"a=\n b=\"\nW=${V}", "V=\n# W=1\n\nX=''", "a.b=é",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, lines string) {
		text := known + lines + "\n"
		got, faulty, err := ours(text)
		if err != nil || faulty || !utf8.ValidString(text) || differs.MatchString(knownBare.ReplaceAllString(text, "_")) {
			return // a refusal misleads nobody
		}
		if want, ok := agreed(text); ok && !maps.Equal(got, want) {
			t.Errorf("%q:\n got %q\nwant %q", text, got, want)
		}
	})
}

// Files as people write them are not refused either.
func TestUsualFilesAreReadAsBothReadThem(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	compared := 0
	for range 3000 {
		text := known
		for range 1 + random.IntN(3) {
			quote := pick("", `"`, "'")
			value := "x"
			for range random.IntN(5) {
				value += pick("a", " ", "#", "=", ":", "é", "$A/", "${A}", "${B_2}", "$ ", `\n`, `\r`, `\\.`, `\"`, `\$A `, "{}", "%")
			}
			if quote != "" {
				value += pick("", "", "\nmore")
			}
			text += pick("", "  ", "export ", "# note\n", "\n") + pick("A", "V", "w", "x.y") + pick("=", " = ", ": ") +
				quote + value + quote + pick("", " ", " # note") + "\n"
		}
		want, ok := agreed(text)
		if !ok {
			continue
		}
		compared++
		if got, faulty, err := ours(strings.ReplaceAll(text, "\n", pick("\n", "\r\n"))); err != nil || faulty || !maps.Equal(got, want) {
			t.Fatalf("%q:\n got %q, %v\nwant %q", text, got, err, want)
		}
	}
	if compared < 2000 {
		t.Errorf("the references agree on only %d files", compared)
	}
}

// godotenv has none of these forms.
func TestDefaultsAreReadAsComposeReadsThem(t *testing.T) {
	for _, name := range []string{"A", "EMPTY", "WL_UNSET"} {
		for _, operator := range []string{"-", ":-", "+", ":+", "?", ":?"} {
			for _, operand := range []string{"", "a-b:c", "$A", "${WL_UNSET:-${A}}"} {
				text := known + "EMPTY=\nV=<${" + name + operator + operand + "}>\n"
				want, refusal := compose.UnmarshalWithLookup(text, os.LookupEnv)
				got, faulty, err := ours(text)
				if err != nil || faulty != (refusal != nil) || !faulty && !maps.Equal(got, want) {
					t.Errorf("%q: got %q, %v; want %q, %v", text, got, faulty, want, refusal)
				}
			}
		}
	}
}
