package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx/signal"
)

// asCommandEnv makes the test binary act as the command, for tests that need a shell.
const asCommandEnv = "HOTUNE_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommandEnv) != "" {
		main()
	}
	m.Run()
}

type outcome struct {
	status         int
	stdout, stderr string
}

// hotune runs a command line whose words are split at blanks. A "␣" stands for a
// blank within a word.
func hotune(line, stdin string) outcome {
	words := strings.Fields(line)
	for i := range words {
		words[i] = strings.ReplaceAll(words[i], "␣", " ")
	}
	var stdout, stderr strings.Builder
	status := execute(words, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status: status, stdout: stdout.String(), stderr: stderr.String()}
}

// decoded runs a command line with --json, which must succeed.
func decoded(t *testing.T, line, stdin string) map[string]any {
	t.Helper()
	got := hotune(line+" --json", stdin)
	var values map[string]any
	if err := json.Unmarshal([]byte(got.stdout), &values); got.status != 0 || err != nil {
		t.Fatalf("%s: %+v", line, got)
	}
	return values
}

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func contents(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// inFolderWithPlant moves to a new folder with "my plant.csv", a record of
// y[k] = 0.5·y[k−1] + 2·u[k−1] + 1 and z[k] = u[k−1].
func inFolderWithPlant(t *testing.T) {
	t.Chdir(t.TempDir())
	text := "u,<y>,z\n"
	var y, z float64
	for _, u := range signal.RandomSteps(200, 1, 1) {
		text += fmt.Sprintf("%v,%v,%v\n", u, y, z)
		y = 0.5*y + 2*u + 1
		z = u
	}
	write(t, "my plant.csv", text)
}

func TestExitStatusAndMessages(t *testing.T) {
	inFolderWithPlant(t)
	write(t, "gap.csv", "u,y\n1,2\n2,\n3,4\n")
	write(t, "grows.json", `{"format":"hotune-model","version":1,"outputs":["z"],
		"equations":[{"terms":[{"factors":[{"args":[{"lag":1}]}]}],"theta":[-1e4]}]}`)
	const fit = "fit my␣plant.csv -u u -y z -o m.json "
	usageErrors := map[string]string{
		"frobnicate":                       "unknown command",
		"fit my␣plant.csv -y z":            `"output" not set`,
		"lab --kernel python":              "want one of",
		fit + "--rows 5:2":                 "want A:B",
		fit + "--beta 0":                   "β is 0",
		fit + "--na 50 --nb 50 --degree 9": "the limit is 5000",
		fit + "--ulags -1":                 "lag of",
		fit + "--auto --degree -1":         "--degree must be",
		fit + "-u z":                       "both an input and an output",
	}
	failures := map[string]string{
		fit + "--gamma 50":                            "diverged",
		fit + "--rows 0:999":                          "only 200 data rows",
		"fit gap.csv -u u -y y -o m.json":             `gap.csv, line 3, column 2 ("y")`,
		"fit none.csv -y y -o m.json":                 "none.csv",
		"simulate grows.json my␣plant.csv --rows 10:": "data row 12",
		"run gap.csv":                                 "not a notebook",
	}
	for status, messages := range map[int]map[string]string{1: failures, 2: usageErrors} {
		for line, want := range messages {
			got := hotune(line, "")
			if got.status != status || got.stdout != "" || !strings.Contains(got.stderr, want) {
				t.Errorf("%s: got %+v, want status %d and %q", line, got, status, want)
			}
		}
	}
	if _, err := os.Stat("m.json"); err == nil {
		t.Error("a failed fit left a model behind")
	}
}

func TestFlagsWithoutEffectCauseOneWarning(t *testing.T) {
	inFolderWithPlant(t)
	const fit = "fit my␣plant.csv -u u -y 2 -o m.json --rows :100 "
	const tune = "tune my␣plant.csv -y z --phi u "
	for line, want := range map[string]string{
		fit + "--auto --degree 1 --beta 0.3":       "--beta has no effect with --auto",
		fit + "--auto --degree 1 --forgetting 0.9": "--forgetting has no effect with --auto",
		fit + "--auto --degree 0":                  "--degree 0 has no effect with --auto",
		fit + "--nb 1 --na 3 --ylags 1":            "--na has no effect with --ylags",
		fit + "--nb 0 --delay 3":                   "--delay has no effect with --nb 0",
		fit + "--na 0 --nb 0 --degree 2":           "--degree has no effect with no lagged signal",
		fit + "--na 1 --terms fourier:3:1.5":       "rounded down to 1",
		fit + "--na 1 --report=":                   "--report has no effect with an empty name",
		tune + "--resume=":                         "--resume has no effect with an empty name",
		tune + "--alpha 1":                         "--alpha has no effect with --tuner hb",
	} {
		got := hotune(line, "")
		if got.status != 0 || strings.Count(got.stderr, want) != 1 {
			t.Errorf("%s: got %+v, want the warning %q", line, got, want)
		}
	}
	for _, line := range []string{fit + "--ylags 1 --nb 1", tune + "--beta 0.3"} {
		if got := hotune(line, ""); got.status != 0 || got.stderr != "" {
			t.Errorf("%s: got %+v, want no warning", line, got)
		}
	}
}
