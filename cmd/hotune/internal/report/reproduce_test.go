package report_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/report"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestReproduce(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a report")
	jobs := must(report.Reproduce(t.Context(), dir, func(int, int) {}))
	read := func(name string) []byte { return must(os.ReadFile(filepath.Join(dir, name))) }

	t.Run("committed outputs are fresh", func(t *testing.T) {
		for i, name := range workcopy.Notebooks() {
			for j, cell := range must(ipynb.Load("../../../../" + name)).Cells {
				fresh := jobs[i].Notebook.Cells[j].Outputs
				if d := difference(comparableText(cell.Outputs), comparableText(fresh)); d != "" {
					t.Errorf("%s, cell %d: %s\nrefresh it with: go run ./cmd/hotune run %[1]s -o %[1]s", name, j+1, d)
				}
				if slices.ContainsFunc(fresh, func(o ipynb.Output) bool { return o.Name == "stderr" }) {
					t.Errorf("%s, cell %d complains: %s", name, j+1, comparableText(fresh))
				}
			}
		}
	})

	t.Run("figures match the reference", func(t *testing.T) {
		for _, name := range []string{"figure1.csv", "figure2.csv"} {
			got := must(csv.NewReader(bytes.NewReader(read(name))).ReadAll())
			want := must(csv.NewReader(bytes.NewReader(must(os.ReadFile("../../../../ht/testdata/" + name)))).ReadAll())
			within := func(a, b string) bool {
				x, y := must(strconv.ParseFloat(a, 64)), must(strconv.ParseFloat(b, 64))
				return math.Abs(x-y) <= 1e-12+1e-9*math.Abs(y)
			}
			if !slices.Equal(got[0], want[0]) || !slices.EqualFunc(got[1:], want[1:], func(a, b []string) bool { return slices.EqualFunc(a, b, within) }) {
				t.Errorf("%s differs", name)
			}
		}
	})

	t.Run("the README's figures are fresh", func(t *testing.T) {
		for _, name := range []string{"figure1.svg", "figure2.svg"} {
			if d := difference(string(must(os.ReadFile("../../../../docs/"+name))), string(read(name))); d != "" {
				t.Errorf("docs/%s: %s; copy it from the report", name, d)
			}
		}
	})

	t.Run("every link leads somewhere", func(t *testing.T) {
		links := 0
		for _, page := range must(filepath.Glob(filepath.Join(dir, "*.html"))) {
			for _, link := range regexp.MustCompile(`<a href="([^":]+)"`).FindAllSubmatch(read(filepath.Base(page)), -1) {
				links++
				if _, err := os.Stat(filepath.Join(dir, string(link[1]))); err != nil {
					t.Errorf("%s: %v", page, err)
				}
			}
		}
		if links < 2*len(jobs) {
			t.Errorf("only %d links", links)
		}
	})

	t.Run("pages record their provenance", func(t *testing.T) {
		for page, want := range map[string]string{"12-report.html": "<dt>Seeds</dt><dd>2024</dd>", "09-data-file.html": "tank.csv, SHA-256 ", "index.html": "gonum.org/v1/plot v"} {
			if !strings.Contains(string(read(page)), want) {
				t.Errorf("%s lacks %q", page, want)
			}
		}
	})
}
