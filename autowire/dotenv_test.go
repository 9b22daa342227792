package autowire_test

import (
	"os"
	"strings"
	"testing"

	"github.com/wireloom/wireloom/autowire"
)

// withDotenv returns a parameter's value beside a .env that first sets WL_H and WL_EMPTY.
func withDotenv(t *testing.T, lines, parameter string) (string, error) {
	t.Helper()
	equal(t, os.WriteFile(".env", []byte("WL_H=db\nWL_EMPTY=\n"+lines), 0o600), nil)
	return receive[string](autowire.Environment("dev"), autowire.Param("x", parameter))
}

func TestDotenvValues(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("WL_REAL", "real")
	for _, test := range [][2]string{
		{`WL_V=$WL_H:5432`, "db:5432"},
		{`WL_V="${WL_H}x $WL_H"`, "dbx db"},
		{`WL_V='${WL_H} $WL_H \n'`, `${WL_H} $WL_H \n`},
		{`WL_V=${WL_REAL} $WL_REAL`, "real $WL_REAL"},
		{"WL_REAL=file\nWL_V=${WL_REAL} $WL_REAL", "real real"},
		{"WL_V=$WL_LATER\nWL_LATER=1", "$WL_LATER"},
		{"WL_V=a\nWL_V=${WL_V}b", "ab"},
		{"WL_A='$WL_H'\nWL_V=$WL_A", "$WL_H"},
		{`WL_V=$2y$10$abc$$WL_H$ \$WL_H $WL_Hx`, `$2y$10$abc$$WL_H$ \$WL_H $WL_Hx`},
		{`WL_V=$${WL_H} \${WL_H}`, "${WL_H} ${WL_H}"},
		{`WL_V="\n\r\"\\\$WL_H \\$WL_H \t\d"`, "\n\r\"\\$WL_H \\db \\t\\d"},
		{`WL_V=C:\new\r`, `C:\new\r`},
		{`WL_V='C:\' # folder`, `C:\`},
		{`WL_V='it\'s'`, "it's"},
		{"WL_V=\"a \n b\"", "a \n b"},
		{`WL_V=${WL_NO:-${WL_NO2-$WL_H}}/${WL_H:-${WL_NO}}/${WL_EMPTY:-a}/${WL_EMPTY-a}`, "db/db/a/"},
		{`WL_V=${WL_H:+a}/${WL_EMPTY:+a}/${WL_EMPTY+a}/${WL_NO+a}/${WL_H:?say}`, "a//a//db"},
		{"WL_OTHER=${WL_NO}\nWL_BAD=${\nWL_MUST=${WL_NO:?say}\nWL_V=1", "1"},
		{"a.b-c=1\nWL_PASSED\nexport WL_H\nexport\tWL_V: 1", "1"},
	} {
		if got, err := withDotenv(t, test[0], "%env(WL_V)%"); got != test[1] || err != nil {
			t.Errorf("%s: got %q, %v; want %q", test[0], got, err, test[1])
		}
	}

	equal(t, os.WriteFile(".env.local", []byte("WL_V=$WL_H"), 0o600), nil)
	got, err := withDotenv(t, "WL_A=${WL_NO}", "%env(WL_V)% %env(WL_A:-default)%")
	equal(t, err, nil)
	equal(t, got, "db default")
}

func TestADotenvValueThatCannotBeExpandedFailsItsUser(t *testing.T) {
	t.Chdir(t.TempDir())
	for lines, want := range map[string]string{
		"WL_V=hunter2${WL_NO}":                              ".env:3: WL_V needs the variable WL_NO, which is not set",
		"WL_A=\"\n\"\nWL_B=${WL_NO}\nWL_V=hunter2$WL_B":     ".env:5: WL_B needs the variable WL_NO",
		"WL_V=a${WL_EMPTY:?hunter2}":                        ".env:3: WL_V needs the variable WL_EMPTY",
		"WL_V=${hunter2":                                    "single quotes",
		"WL_V=${WL_H/hunter2}":                              "single quotes",
		"WL_V=${:-hunter2}":                                 "single quotes",
		"WL_V=ab" + strings.Repeat("\nWL_V=$WL_V$WL_V", 60): "WL_V expands to more than",
	} {
		for _, parameter := range []string{"%env(WL_V)%", "%env(WL_V:-default)%"} {
			_, err := withDotenv(t, lines, parameter)
			mentions(t, err, want)
			equal(t, strings.Contains(err.Error(), "hunter2"), false)
		}
	}
}
