package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

// inFolderWithCases moves to a new folder with a copy of testdata/quality.
func inFolderWithCases(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata/quality")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
}

// wantTheta fits, and requires no warning and the given parameters.
func wantTheta(t *testing.T, arguments, want string) {
	t.Helper()
	values := decoded(t, "fit -o m.json "+arguments, "")
	got := strings.ReplaceAll(fmt.Sprintf("%.2f", values["theta"]), "-0.00", "0.00")
	if got != want || fmt.Sprint(values["warnings"]) != "[]" {
		t.Errorf("%s: got %s and the warnings %v, want %s",
			arguments, got, values["warnings"], want)
	}
}

func TestFitWarnsAndItsAdviceWorks(t *testing.T) {
	inFolderWithCases(t)
	const firstOrder = "-u u -y y --na 1 --nb 1 "
	const truth = "[-0.80 0.50 0.00]"
	for _, c := range []struct {
		arguments, warning string
		advised, theta     string // the arguments that follow the advice, and their result
	}{
		{arguments: "step_at_start.csv -u u -y y --auto", warning: "u does not vary on the rows"},
		{arguments: "step_at_start.csv " + firstOrder, warning: "u does not vary on the rows"},
		{arguments: "unstable_closed_loop.csv " + firstOrder, warning: "under feedback"},
		{
			arguments: "unstable_closed_loop.csv -u u -y y --auto --degree 1",
			warning:   "under feedback",
		},
		{
			arguments: "five_rows.csv -u u -y y --degree 3 --select bic",
			warning:   "more candidates than rows, 35 against 3",
			advised:   "five_rows.csv " + firstOrder,
			theta:     truth,
		},
		{
			arguments: "delay_45.csv -u u -y y --auto --degree 1 --max-delay 42 --max-order 2",
			warning:   "(--na 2 --ulags 45 --tuner ls)",
		},
		{
			arguments: "delay_45.csv -u u -y y",
			warning:   "(--na 2 --ulags 45 --tuner ls)",
			advised:   "delay_45.csv -u u -y y --na 2 --ulags 45 --tuner ls",
			theta:     "[-0.80 0.00 0.50 0.00]",
		},
		{
			arguments: "logistic.csv -y y --ylags 7",
			warning:   "explains next to nothing",
			advised:   "logistic.csv -y y --na 1 --degree 2 --tuner ls",
			theta:     "[-3.70 -3.70 0.00]",
		},
		{
			arguments: "plain.csv --raw --passes 1 " + firstOrder,
			warning:   "far from least squares",
			advised:   "plain.csv " + firstOrder,
			theta:     truth,
		},
		{
			arguments: "plain.csv -u u -y y",
			warning:   "only 4 of the 5 terms are independent",
			advised:   "plain.csv -u u -y y --select bic",
			theta:     "[-0.80 0.50]",
		},
	} {
		got := hotune("fit -o m.json --report r.html --json "+c.arguments, "")
		places := []string{got.stderr, got.stdout, contents(t, "r.html")}
		for _, text := range places {
			if got.status != 0 || !strings.Contains(text, c.warning) {
				t.Errorf("%s: got %+v, want %q there and in the report",
					c.arguments, got, c.warning)
				break
			}
		}
		if c.advised != "" {
			wantTheta(t, c.advised, c.theta)
		}
	}
}

func TestARecordThatStartsAtRestGivesTheGain(t *testing.T) {
	inFolderWithCases(t)
	header, samples, _ := strings.Cut(contents(t, "step_at_start.csv"), "\n")
	write(t, "rest.csv", header+"\n"+strings.Repeat("0,20\n", 100)+samples)
	values := decoded(t, "fit rest.csv -u u -y y --auto --degree 1 -o m.json", "")
	gain, _ := decoded(t, "describe m.json", "")["static_gain"].(float64)
	if math.Abs(gain-0.7) > 0.01 || fmt.Sprint(values["warnings"]) != "[]" {
		t.Errorf("the gain is %v, with the warnings %v", gain, values["warnings"])
	}
}

func TestRefinementKeepsAnUnstablePlant(t *testing.T) {
	inFolderWithCases(t)
	const line = "fit unstable_closed_loop.csv -u u -y y --na 1 --nb 1 --tuner ls " +
		"--refine -o m.json"
	values := decoded(t, line, "")
	got := fmt.Sprintf("%.2f %v: %v", values["theta"], values["method"], values["warnings"])
	if !strings.HasPrefix(got, "[-1.10 0.50 -0.00] least squares; kept") ||
		!strings.Contains(got, "estimate is kept") || !strings.Contains(got, "may be unstable") {
		t.Errorf("got %s", got)
	}
}

func TestCleanDataCausesNoWarning(t *testing.T) {
	inFolderWithCases(t)
	tuners := []string{"hb", "na", "ngd", "rls", "nlms", "ap", "kalman", "ls", "ls --refine"}
	for _, tuner := range tuners {
		wantTheta(t, "plain.csv -u u -y y --na 1 --nb 1 --tuner "+tuner, "[-0.80 0.50 0.00]")
	}
	warnings := decoded(t, "fit plain.csv -u u -y y --auto -o m.json", "")["warnings"]
	if fmt.Sprint(warnings) != "[]" {
		t.Errorf("--auto warns: %v", warnings)
	}
}

func TestFitPrintsScoresAndStandardErrors(t *testing.T) {
	inFolderWithCases(t)
	const line = "fit unstable_closed_loop.csv -u u -y y --na 1 --nb 1 --tuner ls -o m.json"
	// The roots of the diagonal of s²(ΦᵀΦ)⁻¹, by NumPy.
	const want = "[0.00099 0.00051 0.00048]"
	if got := fmt.Sprintf("%.5f", decoded(t, line, "")["standard_errors"]); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	text := hotune(line, "").stdout
	for _, want := range []string{"one step: RMSE 0.0094", "free run: it diverges", "assume"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from\n%s", want, text)
		}
	}
}

func TestTheDefaultFitOnMeasuredRecords(t *testing.T) {
	model := inMeasuredRecords(t)
	for _, training := range []string{
		"silverbox.csv -u V1 -y V2 --rows 40650:105712",
		"cascaded_tanks.csv -u uEst -y yEst",
		"ced_low.csv ced_high.csv -u u -y y --rows :400",
		"emps_train.csv -u u -y y",
		"wiener_hammerstein.csv -u u -y y --rows 5200:105200",
		"robot_arm.csv -u u -y y --rows :512",
		"exchanger.csv -u u -y y --rows :3000",
		"ballbeam.csv -u u -y y --rows :500",
		"glassfurnace.csv -u u1,u2,u3 -y y1 --rows :831",
	} {
		residual := func(tuner string) float64 {
			values := decoded(t, fmt.Sprintf("fit %s --tuner %s -o %s", training, tuner, model), "")
			return values["one_step"].(map[string]any)["rmse"].(float64)
		}
		least := residual("ls")
		for _, tuner := range []string{"hb", "na", "ngd"} {
			ratio := residual(tuner) / least
			t.Logf("%s, %s: %.6f times the least residual", training, tuner, ratio)
			if ratio > 1.001 {
				t.Error("want at most 1.001")
			}
		}
	}
}
