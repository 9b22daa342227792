package tomlfile_test

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/BurntSushi/toml"

	"github.com/wireloom/wireloom/internal/tomlfile"
)

const sample = `# café 🍰 [not.a.table]
z = 1
a.b = "x # ]"
text = """
[inside]
a\"""b"""""
raw = '''
\d'''

[t."q\u0041"]
list = [
  1, # one
  { k = 2,
    j = [3] },
]

[[rows]]
y = 1979-05-27 07:32:00Z
[rows.sub]
[[rows]]

[t]
`

// places lists every node as path:line, in the tree's order.
func places(n *tomlfile.Node, path string) (all []string) {
	for _, key := range n.Keys {
		all = append(all, fmt.Sprintf("%s%s:%d", path, key, n.Fields[key].Pos.Line))
		all = append(all, places(n.Fields[key], path+key+".")...)
	}
	for i, item := range n.Items {
		all = append(all, fmt.Sprintf("%s%d:%d", path, i, item.Pos.Line))
		all = append(all, places(item, fmt.Sprint(path, i, "."))...)
	}
	return all
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestOrderAndLinesHoweverSaved(t *testing.T) {
	const want = "z:2 a:3 a.b:3 text:4 raw:7 t:22 t.qA:10 t.qA.list:11 t.qA.list.0:12 t.qA.list.1:13 t.qA.list.1.k:13 " +
		"t.qA.list.1.j:14 t.qA.list.1.j.0:14 rows:17 rows.0:17 rows.0.y:18 rows.0.sub:19 rows.1:20"
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	for name, data := range map[string]string{
		"clean":    sample,
		"BOM":      "\ufeff" + sample,
		"CRLF":     crlf,
		"CR":       strings.ReplaceAll(sample, "\n", "\r"),
		"UTF-16LE": inUTF16("\ufeff"+crlf, binary.LittleEndian),
		"UTF-16BE": inUTF16("\ufeff"+sample, binary.BigEndian),
	} {
		root, err := tomlfile.Parse([]byte(data), "f.toml")
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := strings.Join(places(root, ""), " "); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
		if got := root.Fields["text"].Value; got != "[inside]\na\"\"\"b\"\"" {
			t.Errorf("%s: text = %q", name, got)
		}
	}
}

func TestEmptyValuesKeepTheirKind(t *testing.T) {
	root, err := tomlfile.Parse([]byte("a = []\nb = {}\n[c]"), "f.toml")
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]any{"a": []any{}, "b": map[string]any{}, "c": map[string]any{}}
	if got := root.Plain(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestMessages(t *testing.T) {
	tests := []struct{ name, text, place, cause, fix string }{
		{"code page", "a = 1\nb = 'caf\xe9'", "f.toml:2:", "legacy code page", "save the file as UTF-8"},
		{"UTF-16 without a mark", inUTF16("a = 1", binary.LittleEndian), "f.toml:1:", "UTF-16 without a byte-order mark", "UTF-8"},
		{"UTF-16 cut short", inUTF16("\ufeffa = 1\nb", binary.LittleEndian) + "x", "f.toml:2:", "damaged", "UTF-8"},
		{"UTF-32", "\xff\xfe\x00\x00a\x00\x00\x00", "f.toml:1:", "UTF-32", "UTF-8"},
		{"regexp escape", "[r]\nid = \"\\d+\"", "f.toml:2:", `\d is not an escape`, "single quotes"},
		{"every bad escape", "a = \"\\d\"\nb = { c = \"\\.\" }", "f.toml:2:", "2 problems", `'\.'`},
		{"backspace", "\nid = \"\\bx\"", "f.toml:2:", "backspace", "single quotes"},
		{"YAML", "# routes\nhome:\n  path: /\n", "f.toml:2:", "this is YAML", `key = "value"`},
		{"YAML document", "---\na: 1\n", "f.toml:1:", "this is YAML", "[name]"},
		{"one YAML line", "[home]\npath: /\n", "f.toml:2:", "invalid TOML", `key = "value"`},
		{"table twice", "[a]\n[b]\n[a]\n", "f.toml:3:", "defined twice, first on line 1", "rename one"},
		{"key twice", "[a]\nx = 1\nx = 2\n", "f.toml:3:", "set twice, first on line 2", "remove one"},
		{"bare text", "[a]\npath = /posts\n", "f.toml:2:", "invalid TOML", "needs quotes"},
		{"bare when", "\n[when@dev.a]\n", "f.toml:2:", "invalid TOML", `["when@dev".a]`},
		{"bare name", "[café]\n", "f.toml:1:", "invalid TOML", `["café"]`},
		{"Markdown", "```toml\na = 1\n```\n", "f.toml:1:", "invalid TOML", "Markdown fence"},
		{"curly quotes", "a = “x”\n", "f.toml:1:", "invalid TOML", "typographic"},
		{"no-break space", "a\u00a0= 1\n", "f.toml:1:", "invalid TOML", "no-break space"},
		{"open string", "a = 1\nb = \"x\nc = 2\n", "f.toml:2:", "invalid TOML", ""},
		{"long name", "[" + strings.Repeat("a", 600) + "]\n" + strings.Repeat("b", 600) + ".c = 1", "f.toml:2:", "limit of 1024 bytes", "shorten"},
		{"too large", strings.Repeat("#", tomlfile.MaxSize+1), "f.toml:", "limit of 8 MiB", "split"},
	}
	for _, test := range tests {
		_, err := tomlfile.Parse([]byte(test.text), "f.toml")
		for _, want := range []string{test.place, test.cause, test.fix} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: want %q in: %v", test.name, want, err)
			}
		}
	}
}

func TestNestingLimit(t *testing.T) {
	forms := map[string]func(depth int) string{
		"lists":      func(n int) string { return "a = " + strings.Repeat("[", n) + strings.Repeat("]", n) },
		"tables":     func(n int) string { return "a = " + strings.Repeat("{a=", n) + "1" + strings.Repeat("}", n) },
		"dotted key": func(n int) string { return strings.Repeat("a.", n) + "a = 1" },
		"header":     func(n int) string { return "[" + strings.Repeat("'a'.", n-1) + "a]" },
		"all":        func(n int) string { return "[a.a]\n" + strings.Repeat("a.", n-4) + "a = [{}]" },
	}
	for name, form := range forms {
		if _, err := tomlfile.Parse([]byte(form(tomlfile.MaxNesting)), "f.toml"); err != nil {
			t.Errorf("%s at the limit: %v", name, err)
		}
		for _, depth := range []int{tomlfile.MaxNesting + 1, 1_000_000} {
			if _, err := tomlfile.Parse([]byte(form(depth)), "f.toml"); err == nil || !strings.Contains(err.Error(), "limit of 32") {
				t.Errorf("%s at depth %d: %v", name, depth, err)
			}
		}
	}
	brackets := strings.Repeat("[{.", 100)
	if _, err := tomlfile.Parse([]byte("a = '"+brackets+"' # "+brackets), "f.toml"); err != nil {
		t.Errorf("brackets in text: %v", err)
	}
}

// depth counts the tables and lists below a value. A [[list]] counts once.
func depth(value any) (deepest int) {
	var children []any
	switch value := value.(type) {
	case map[string]any:
		for _, child := range value {
			children = append(children, child)
		}
	case []any:
		children = value
	case []map[string]any:
		for _, child := range value {
			deepest = max(deepest, depth(child))
		}
		return deepest
	default:
		return 0
	}
	for _, child := range children {
		deepest = max(deepest, depth(child))
	}
	return deepest + 1
}

// FuzzParse holds the check before parsing to the parser: it lets nothing too
// deep through, and refuses nothing else that the parser reads, but for \b and
// repeated keys.
func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add("a = " + strings.Repeat("[{a=", 16) + "[]" + strings.Repeat("}]", 16))
	f.Add("a = ['''x'''', " + strings.Repeat("[", 31) + strings.Repeat("]", 32))
	f.Add("[" + strings.Repeat("a.", 30) + "a]\nb.c = \"\\\\\"")
	f.Fuzz(func(t *testing.T, data string) {
		root, err := tomlfile.Parse([]byte(data), "f.toml")
		text, textErr := tomlfile.Text([]byte(data), "f.toml")
		var parsed map[string]any
		if textErr != nil || len(text) > 1024 {
			return
		}
		if _, parseErr := toml.Decode(text, &parsed); parseErr != nil {
			if err == nil {
				t.Fatalf("accepted, but the parser says: %v", parseErr)
			}
			return
		}
		tooDeep := depth(parsed)-1 > tomlfile.MaxNesting
		switch {
		case err == nil && (tooDeep || len(root.Keys) != len(parsed)):
			t.Fatalf("accepted at depth %d with keys %q", depth(parsed)-1, root.Keys)
		case err != nil && !tooDeep && !strings.Contains(err.Error(), "backspace") && !strings.Contains(err.Error(), "twice"):
			t.Fatalf("refused: %v", err)
		}
	})
}
