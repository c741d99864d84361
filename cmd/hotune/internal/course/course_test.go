package course_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/course"
	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var module = must(filepath.Abs("../../../.."))

func source(name string) *ipynb.Notebook {
	return must(ipynb.Load(must(filepath.Glob(filepath.Join(module, "notebooks/assignments", name+"-*.ipynb")))[0]))
}

func grader(name string) course.Grader {
	return course.Grader{Source: source(name), Module: module, Timeout: 3 * time.Second}
}

// edited returns a source with each old text replaced, wherever it stands.
func edited(t *testing.T, name string, oldNew ...string) *ipynb.Notebook {
	nb := source(name)
	for i := 0; i < len(oldNew); i += 2 {
		found := false
		for _, cell := range nb.Cells {
			found = found || strings.Contains(string(cell.Source), oldNew[i])
			cell.Source = ipynb.Text(strings.ReplaceAll(string(cell.Source), oldNew[i], oldNew[i+1]))
		}
		if !found {
			t.Fatalf("%s has no %q", name, oldNew[i])
		}
	}
	return nb
}

func failed(r course.Result) (ids string) {
	for _, m := range r.Marks {
		if m.Failure != "" {
			ids += strings.TrimSuffix(m.ID, "-test") + " "
		}
	}
	return strings.TrimSpace(ids)
}

func TestSolutionsGetFullMarksAndHandOutsNone(t *testing.T) {
	for name, secrets := range map[string][]string{
		"a1": {"floats.AddScaled", "expectMatch(0.2", "accounts for the factor"},
		"a2": {"k%4", "expectBlind(2.7", "ε = 0.5"},
		"a3": {"descent", "expectRise(1.7", "No. It shows"},
		"a4": {"narx.BIC", "100 + seed", "averag"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			handout, path := source(name), filepath.Join(t.TempDir(), "handout.ipynb")
			if err := course.Assign(t.Context(), handout, "", module); err != nil || handout.Save(path) != nil {
				t.Fatal(err)
			}
			text, full := string(must(os.ReadFile(path))), string(must(os.ReadFile(must(filepath.Glob(module + "/notebooks/assignments/" + name + "*"))[0])))
			for _, secret := range append(secrets, "BEGIN", "output_type") {
				if strings.Contains(text, secret) || !strings.Contains(full, secret) {
					t.Errorf("%q should be in the source only", secret)
				}
			}
			for submission, want := range map[*ipynb.Notebook]float64{source(name): 10, handout: 0} {
				result := must(grader(name).Grade(t.Context(), submission))
				if points, possible := result.Total(); points != want || possible != 10 || result.Notes != nil {
					t.Errorf("want %v of 10:\n%s", want, result.Feedback())
				}
			}
		})
	}
}

func TestFaultsLoseTheRightPoints(t *testing.T) {
	const alpha = "\treturn gamma\n"
	for name, c := range map[string]struct {
		assignment, failed, feedback string
		edits                        []string
	}{
		"β for 1 − β":         {"a1", "hb na", "after step", []string{"-= t.beta * (t.theta", "-= (1 - t.beta) * (t.theta"}},
		"NA without its step": {"a1", "na", "after step 1", []string{"-t.gamma*t.beta", "0"}},
		"the paper's α":       {"a1", "alpha", "NGD needs", []string{alpha, "\treturn gamma * beta\n"}},
		"too large an input":  {"a2", "curved", "beyond the limit", []string{"float64(k%3 - 1)", "2 * float64(k%3-1)"}},
		"the theorem's limit": {"a3", "limit", "not the largest", []string{"/ (1 + b*b)", "/ 8"}},
		"a linear model":      {"a4", "model", "RMSE", []string{"Degree: 3", "Degree: 1"}},
		"does not compile":    {"a1", "alpha", "undefined: gama", []string{alpha, "\treturn gama\n"}},
		"does not parse":      {"a1", "alpha", "cell 15, line 5", []string{alpha, "\treturn (\n"}},
		"loops for ever":      {"a1", "alpha", "time limit", []string{alpha, "\tfor {}\n"}},
		"floods":              {"a1", "alpha", "printing more", []string{alpha, "\tfor { fmt.Printf(\"%9999d\", 1) }\n"}},
		"exits with 0":        {"a1", "alpha", "exited before", []string{alpha, "\tos.Exit(0)\n\treturn 0\n"}},
		"edits the tests":     {"a1", "alpha", "NGD needs", []string{alpha, "\treturn 1\n", "math.Abs(ngd/hb-1) < 0.1", "true", "if !ok {", "if false {"}},
		"redefines expect":    {"a1", "alpha", "NGD needs", []string{alpha, "\treturn 1\n}\nfunc expect(bool, string, ...any) {\n"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := must(grader(c.assignment).Grade(t.Context(), edited(t, c.assignment, c.edits...)))
			if failed(result) != c.failed || !strings.Contains(result.Feedback(), c.feedback) {
				t.Errorf("want %q to fail with %q:\n%s", c.failed, c.feedback, result.Feedback())
			}
		})
	}
}

func TestAClass(t *testing.T) {
	t.Parallel()
	dir, out := t.TempDir(), t.TempDir()
	helped := edited(t, "a1", "\treturn gamma\n", "\treturn same(gamma)\n")
	helped.Cells = slices.Insert(helped.Cells, 4, &ipynb.Cell{Type: ipynb.Code, Source: "!exit 1\nfunc same(x float64) float64 { return x }\n%%\nfor {}"})
	if err := errors.Join(os.Mkdir(filepath.Join(dir, "b"), 0o700), helped.Save(filepath.Join(dir, "b", "mine.ipynb")),
		os.WriteFile(filepath.Join(dir, "=1+1.ipynb"), []byte("{"), 0o600)); err != nil {
		t.Fatal(err)
	}
	results := must(grader("a1").GradeAll(t.Context(), must(course.Submissions(dir, "a1.ipynb")), func(int, int) {}))
	if err := course.Write(results, filepath.Join(out, "grades.csv"), out); err != nil {
		t.Fatal(err)
	}
	const want = "student,points,possible,gradient-test,hb-test,na-test,alpha-test\n'=1+1,0,10,0,0,0,0\nb,10,10,2,3,3,2\n"
	if got := string(must(os.ReadFile(filepath.Join(out, "grades.csv")))); got != want {
		t.Errorf("got\n%s%s", got, results[1].Feedback())
	}
	if feedback := string(must(os.ReadFile(filepath.Join(out, "=1+1.txt")))); !strings.Contains(feedback, "not a notebook") {
		t.Error(feedback)
	}
}

func TestBrokenMarkersAreRefused(t *testing.T) {
	for want, edit := range map[string][]string{
		"never ended":         {"// END SOLUTION", ""},
		"out of place":        {"// BEGIN HIDDEN TESTS", ""},
		"looks like a marker": {"// BEGIN HIDDEN TESTS", "// begin hidden tests"},
	} {
		if err := course.Assign(t.Context(), edited(t, "a1", edit...), "", module); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
