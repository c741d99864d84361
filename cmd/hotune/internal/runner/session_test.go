package runner

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

// kernel runs cells one by one, as a person does, and goes on after a failure.
type kernel struct {
	t       *testing.T
	session *Session
	count   int
}

func newKernel(t *testing.T, options Options) *kernel {
	t.Helper()
	session, err := NewSession(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(session.Close)
	return &kernel{t: t, session: session}
}

func (k *kernel) execute(source string) (string, error) {
	k.count++
	cell, err := Parse(k.count, source)
	if err != nil {
		return "", err
	}
	var out Collector
	_, err = k.session.Execute(k.t.Context(), cell, nil, &out)
	return plainText(out.Outputs()), err
}

// prints checks that a cell succeeds and prints exactly want.
func (k *kernel) prints(source, want string) {
	k.t.Helper()
	got, err := k.execute(source)
	if err != nil || got != want {
		k.t.Errorf("%q printed %q (%v), want %q", source, got, err, want)
	}
}

// fails checks that a cell fails with an error that contains want.
func (k *kernel) fails(source, want string) {
	k.t.Helper()
	_, err := k.execute(source)
	checkError(k.t, err, want)
}

// withLibrary returns options under which cells import this checkout.
func withLibrary(t *testing.T) Options {
	t.Helper()
	root, found := workcopy.Find(".")
	if !found {
		t.Fatal("the test is not in a checkout")
	}
	return Options{Dir: t.TempDir(), Env: []string{workcopy.ModuleEnv + "=" + root}}
}

func TestFailedStartIsForgotten(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	k := newKernel(t, Options{})
	k.prints("func f() int { return 1 }\nvar v = f()", "")
	for _, source := range []string{
		"var v = []int{}[f()]",
		"var w = []int{}[f()]\n%%\nfmt.Print(w)",
		"func f() int { panic(0) }",
		"func init_exit() { os.Exit(0) }",
		"var zero = 0\nvar w = 1 / zero",
		"var p *struct{ x int }\nvar w = p.x",
		"var minus = -1\nvar w = 1 << minus",
		"var w = map[any]int{[]int{}: 1}",
	} {
		k.fails(source, "declarations are forgotten")
		k.prints("%%\nfmt.Print(v)", "1")
	}

	// A failure in the main function is no fault of the declarations.
	k.fails("var v = 2\n%%\npanic(0)", "panic")
	k.prints("%%\nfmt.Print(v)", "2")
}

func TestOlderVariableThatStartsToPanicGivesAdvice(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	dir := t.TempDir()
	path := filepath.Join(dir, "data")
	writeFile(t, path, "")
	k := newKernel(t, Options{Dir: dir})
	k.prints("func size() int64 { info, _ := os.Stat(\"data\"); return info.Size() }", "")
	k.prints("var first = 1\nvar bytes = size()", "")
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	k.fails("%%\nfmt.Print(1)", "%rm bytes")
	k.prints("%rm bytes\n%%\nfmt.Print(1)", ". removed var bytes\n1")
}

func TestRedefinedTypeDropsWhatNoLongerCompiles(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	k := newKernel(t, Options{})
	k.prints(`type T struct{ old int }
		func (t T) Old() int {
			return t.old
		}
		func (t T) Twice() int { return 2 * t.Old() }
		func (T) String() string { return "fits" }
		func (T) Size() int { return 0 }
		var sample = T{old: 1}`, "")

	// A cell with a fault of its own changes nothing.
	k.fails("type T struct{}\nvar x = nope", "undefined: nope")
	k.prints("%%\nfmt.Print(sample.Twice())", "2")

	printed, err := k.execute("type T struct{ Size int }")
	if err != nil || !strings.HasPrefix(printed, "hotune: warning: ") {
		t.Fatalf("got %q, %v", printed, err)
	}
	for _, name := range []string{"T.Old", "T.Twice", "T.Size", "sample"} {
		if !strings.Contains(printed, name) {
			t.Errorf("the warning %q does not name %s", printed, name)
		}
	}
	k.prints("%%\nfmt.Print(T{}, T{Size: 3}.Size)", "fits 3")
}

func TestLibraryNeedsNoSetUp(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	const useLibrary = "%%\nfmt.Print(nb.Must(ht.LawHB, nil))"
	const releasedSetUp = "%noautoget\n" + `!*rm -f go.work && go work init . ` +
		`"${HOTUNE_MODULE:-$(go -C "$GONB_DIR" list -m -f '{{.Dir}}')}"`
	options := withLibrary(t)
	options.Env = append(options.Env, "GOFLAGS=-mod=mod", "GOPROXY=off")
	checkNotebook(t, options, []example{
		{source: useLibrary, want: "hb"},
		{source: releasedSetUp},
		{source: "%reset go.mod\n" + useLibrary, want: "hb"},
	})
}

func TestMissingLibraryGivesAdvice(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	const useLibrary = "%%\nfmt.Print(nb.Must(1, nil))"
	_, err := run(t, Options{Env: []string{workcopy.ModuleEnv + "="}}, useLibrary)
	checkError(t, err, "set HOTUNE_MODULE")

	old := t.TempDir()
	_, err = run(t, Options{Env: []string{workcopy.ModuleEnv + "=" + old}}, useLibrary)
	checkError(t, err, "hotune init")

	writeFile(t, filepath.Join(old, "go.mod"), "module "+libraryPath+"\n")
	_, err = run(t, Options{Env: []string{workcopy.ModuleEnv + "=" + old}}, useLibrary)
	checkError(t, err, "hotune init")
	if err != nil && strings.Contains(err.Error(), "go get") {
		t.Errorf("the error advises a download: %v", err)
	}

	_, err = run(t, Options{}, `import _ "example.com/greet"`)
	checkError(t, err, "!*go get example.com/greet")
}

func TestNotebookCanStartAWorkspaceOfItsOwn(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	options := withLibrary(t)
	writeFile(t, filepath.Join(options.Dir, "go.mod"), "module example.com/rig\n")
	writeFile(t, filepath.Join(options.Dir, "rig.go"), "package rig\nconst Gain = 3")
	checkNotebook(t, options, []example{
		{source: `!*go work init . "$GONB_DIR"`},
		{source: "import \"example.com/rig\"\n%%\nfmt.Print(rig.Gain)", want: "3"},
	})
}

func TestGonumsValuesInVizGiveAdvice(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	k := newKernel(t, withLibrary(t))
	k.fails("%%\nviz.Show(plot.New())", "viz.Gonum(p)")
	k.fails("%%\nviz.Panels(1, plot.New())", "viz.Gonum(p)")
	k.fails("%%\nviz.Show(mat.NewVecDense(1, nil))", "viz.Matrix(title, m)")
}

func TestFailureShowsWhatItsOwnCellPrinted(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	const earlier = "%%\nfmt.Fprintln(os.Stderr, 6*9)"
	_, err := run(t, Options{}, earlier, "%%\nfmt.Println(`step`, 6*7)\npanic(0)")
	checkError(t, err, "step 42")

	_, err = run(t, Options{}, earlier, "%%\nmissing()")
	if err == nil || strings.Contains(err.Error(), "printed") {
		t.Errorf("got %v, want nothing of the first cell", err)
	}

	_, err = run(t, Options{}, "!echo no $((6*7)) here >&2; false", earlier, "%%\nmissing()")
	checkError(t, err, "cell 1 printed:\nno 42 here")
}
