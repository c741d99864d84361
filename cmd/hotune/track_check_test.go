package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
)

// withReading returns the rows with a reading put in one column of rows from to to − 1.
func withReading(rows []string, column, from, to int, reading string) []string {
	rows = slices.Clone(rows)
	for k := from; k < to; k++ {
		cells := strings.Split(strings.TrimSpace(rows[k]), ",")
		cells[column] = reading
		rows[k] = strings.Join(cells, ",") + "\n"
	}
	return rows
}

func TestTrackWarnsOnceAndEarlyOfDivergence(t *testing.T) {
	rows := withHeader(plantRows(1000))
	warning := regexp.MustCompile(`data row (\d+): the prediction errors .* diverging: (.*)`)
	for flags, want := range map[string]string{
		"--gamma 5":                      "--gamma",
		"--gamma 8 --raw":                "--gamma",
		"--tuner ngd --alpha 3":          "--alpha",
		"--tuner nlms --alpha 2.1 --raw": "--alpha",
	} {
		stderr := hotune(trackPlant+flags, rows).stderr
		found := warning.FindAllStringSubmatch(stderr, -1)
		if len(found) != 1 {
			t.Errorf("%s: got %q", flags, stderr)
			continue
		}
		if row, _ := strconv.Atoi(found[0][1]); row > 500 || !strings.Contains(found[0][2], want) {
			t.Errorf("%s: got %q", flags, stderr)
		}
	}
}

func TestTrackTakesNoPassingErrorForDivergence(t *testing.T) {
	rows := plantRows(1000)
	if _, stderr := tracked(t, "--raw --start 1e4,1e4,1e4", rows); stderr != "" {
		t.Errorf("from a poor start: got %q", stderr)
	}
	if _, stderr := tracked(t, "--raw", withReading(rows, 0, 500, 501, "-999")); stderr != "" {
		t.Errorf("with one wild input: got %q", stderr)
	}
}

func TestTrackSaysWhyNothingWasLearnt(t *testing.T) {
	rows := plantRows(30)
	halved := rows
	for k := 0; k < len(rows); k += 2 {
		halved = withReading(halved, 1, k, k+1, "")
	}
	for _, test := range []struct {
		flags, want string
		rows        []string
	}{
		{flags: "--delay 50", rows: rows, want: "takes 52 rows in succession"},
		{rows: halved, want: "no row had all its lags measured"},
		{rows: halved, want: "gaps: 15; set aside: 0; learnt from: 0"},
		{rows: slices.Repeat([]string{"0,0\n"}, 30), want: "too quiet"},
		// The first row fills the lags, and the one after the gap has a guess in them.
		{rows: withReading(rows, 1, 20, 21, ""), want: "learnt from: 27\n"},
	} {
		if _, stderr := tracked(t, test.flags, test.rows); !strings.Contains(stderr, test.want) {
			t.Errorf("%q lacks %q", stderr, test.want)
		}
	}
}

func TestTrackSaysWhenARepeatedReadingIsLearntFrom(t *testing.T) {
	for column, name := range []string{"u", "y"} {
		lines, stderr := tracked(t, "", withReading(plantRows(900), column, 500, 900, "-999"))
		end := 502 + slices.IndexFunc(lines[502:], func(l trackedRow) bool {
			return !slices.Equal(l.Theta, lines[501].Theta)
		})
		want := fmt.Sprintf("data row %d: %q has been -999 for %d rows", end, name, end-499)
		if !strings.Contains(stderr, want) || strings.Count(stderr, "an empty cell") != 1 {
			t.Errorf("%q lacks %q, or repeats it", stderr, want)
		}
	}
}

func TestTrackTakesNoSteadyInputForARepeatedWildReading(t *testing.T) {
	random := ht.NewRand(1)
	var rows []string
	y := 0.0
	for k := range 600 {
		u := math.Copysign(1, float64(k%20-10))
		rows = append(rows, fmt.Sprintf("%v,%v\n", u, y))
		y = 0.5*y + 2*u + 0.01*random.NormFloat64()
	}
	_, stderr := tracked(t, "", withReading(rows, 1, 500, 503, "-999"))
	if !strings.Contains(stderr, "set aside: 3") || strings.Contains(stderr, "an empty cell") {
		t.Errorf("got %q", stderr)
	}
}

func TestANameWithACommaDrawsAHintThatWorks(t *testing.T) {
	const rows = "a,b;y\n1;2\n3;4\n"
	const line = "track - --delimiter ; -y y -u "
	if got := hotune(line+"a,b", rows); !strings.Contains(got.stderr, `'"a, b"'`) {
		t.Errorf("got %+v", got)
	}
	if got := hotune(line+`"a,b"`, rows); got.status != 0 {
		t.Errorf("got %+v", got)
	}
	if got := hotune(line+"b", "a;y\n1;2\n"); strings.Contains(got.stderr, "comma") {
		t.Errorf("got %+v", got)
	}
}
