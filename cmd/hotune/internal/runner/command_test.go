package runner

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"
)

// The texts that these tests expect are what GoNB v0.11.4 prints for the same cells,
// except that it shows the names of %ls as HTML.

func TestDeclarationsCanBeListedAndForgotten(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	checkNotebook(t, Options{}, []example{
		{source: "import \"math\"\nconst c = 1\nvar v = 2\nfunc len(string) int { return 9 }"},
		{source: "type T int\nfunc (*T) M() {}\nfunc (T) String() string { return \"T\" }"},
		{
			source: "%ls",
			want: "Imports: math\nConstants: c\nTypes: T\n" +
				"Variables: v\nFunctions: T~M, T~String, len\n",
		},
		{source: "%%\nfmt.Print(T(1), len(``))", want: "T 9"},
		{source: "%rm T~String len", want: ". removed func T~String\n. removed func len\n"},
		{source: "%%\nfmt.Print(T(1), len(``))", want: "1 0"},
		{source: "%remove w", want: ". key \"w\" not found in any definition, not removed\n"},
		{source: "%reset go.mod\n%%\nfmt.Print(v)", want: "2"},
		{
			source: "%reset\nvar w = 3",
			want:   "* State reset: all memorized declarations discarded.\n",
		},
		{source: "%list", want: "Variables: w\n"},
	})
}

func TestArgumentsFlagsAndFolder(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	below := filepath.Join(dir, "raw data")
	writeFile(t, filepath.Join(below, "here"), "found")
	const printArgs = "func main() { fmt.Printf(\"%q\", os.Args[1:]) }"
	checkNotebook(t, Options{Dir: dir}, []example{
		{source: "%args a \"b c\"\n" + printArgs, want: `["a" "b c"]`},
		{source: printArgs, want: "[]"},
		{source: "%args next"},
		{source: printArgs, want: `["next"]`},
		{source: printArgs, want: "[]"},
		{source: "%args a\n%%\nfmt.Print(os.Args[1:])", want: "[]"}, // The last one counts.

		{source: "var v string"},
		{
			source: `%goflags "-ldflags=-X main.v=set"`,
			want:   `%goflags=["-ldflags=-X main.v=set"]` + "\n",
		},
		{source: "%%\nfmt.Print(v)", want: "set"},
		{source: "%goflags \"\"\n%%\nfmt.Print(v)", want: "%goflags=[]\n"},

		{source: "%cd", want: fmt.Sprintf("Current directory: %q\n", dir)},
		{source: `%cd "raw data"`, want: fmt.Sprintf("Changed directory to %q\n", below)},
		{source: `!cat here "$GONB_DIR/here"`, want: "foundfound"},
		{source: "%%\ntext, _ := os.ReadFile(\"here\")\nfmt.Print(string(text))", want: "found"},
	})
}

func TestMisusedCommandsAreRefused(t *testing.T) {
	t.Parallel()
	errorsByCell := map[string]string{
		"%cd a b":      "cell 1, line 1: %cd takes one folder",
		"%cd nowhere":  "nowhere",
		"%reset other": "%reset takes nothing, or go.mod",
		"%env name":    "%env takes a name and a value",
		"% ":           "does not support %",
	}
	for source, want := range errorsByCell {
		_, err := run(t, Options{}, source)
		checkError(t, err, want)
	}
}

func TestWordsAreSplitAsInGoNB(t *testing.T) {
	got := splitWords(`a  "b c" "" "\"d\"\t\n" e\n`)
	want := []string{"a", "b c", "", "\"d\"\t\n", `e\n`}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
