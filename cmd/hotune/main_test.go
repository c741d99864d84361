package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx/signal"
)

type outcome struct {
	status         int
	stdout, stderr string
}

// hotune runs a command line whose words are split at blanks; "␣" stands for a blank within one.
func hotune(line, stdin string) outcome {
	words := strings.Fields(line)
	for i := range words {
		words[i] = strings.ReplaceAll(words[i], "␣", " ")
	}
	var stdout, stderr strings.Builder
	return outcome{execute(words, strings.NewReader(stdin), &stdout, &stderr), stdout.String(), stderr.String()}
}

func decoded(t *testing.T, line, stdin string) (values map[string]any) {
	t.Helper()
	o := hotune(line+" --json", stdin)
	if err := json.Unmarshal([]byte(o.stdout), &values); o.status != 0 || err != nil {
		t.Fatalf("%s: %+v", line, o)
	}
	return values
}

func write(t *testing.T, name, text string) {
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// inFolderWithPlant moves to a new folder that holds y[k] = 0.5y[k−1] + 2u[k−1] + 1 and z = u[k−1].
func inFolderWithPlant(t *testing.T) {
	t.Chdir(t.TempDir())
	text, y, z := "u,<y>,z\n", 0.0, 0.0
	for _, u := range signal.RandomSteps(200, 1, 1) {
		text += fmt.Sprintf("%v,%v,%v\n", u, y, z)
		y, z = 0.5*y+2*u+1, u
	}
	write(t, "my plant.csv", text)
}

func TestFitThenSimulate(t *testing.T) {
	inFolderWithPlant(t)
	for _, flags := range []string{"", "--tuner na", "--tuner ngd --alpha 0.5", "--tuner rls", "--tuner ls --refine", "--degree 3 --terms abs --select bic", "--auto"} {
		got := decoded(t, "fit my␣plant.csv -u U -y 2 --rows :150 --na 1 --nb 1 -o m.json --report r.html "+flags, "")
		if text := fmt.Sprintf("%v %.5f", got["terms"], got["theta"]); text != "[-<y>[k-1] u[k-1] 1] [-0.50000 2.00000 1.00000]" {
			t.Errorf("%s: got %s", flags, text)
		}
		if rmse := decoded(t, "simulate m.json my␣plant.csv --rows 150: --skip 5", "")["rmse"].(float64); rmse > 1e-6 {
			t.Errorf("%s: RMSE %v", flags, rmse)
		}
		page, _ := os.ReadFile("r.html")
		for _, want := range []string{"hotune fit &#39;my plant.csv&#39; -u U", "SHA-256", "whitened", "free run", "Poles"} {
			if !strings.Contains(string(page), want) || strings.Contains(string(page), "<y>") || strings.Contains(string(page), "<p>No ") {
				t.Fatalf("%s: the report lacks %q, has raw text or has a failed section", flags, want)
			}
		}
	}
	decoded(t, "fit my␣plant.csv my␣plant.csv -u u -y 2,z --tuner ls -o m.json", "")
	if got := fmt.Sprintf("%.6f", decoded(t, "simulate m.json my␣plant.csv", "")["rmse"]); got != "[0.000000 0.000000]" {
		t.Errorf("two outputs: %s", got)
	}
}

func TestTuneAndResume(t *testing.T) {
	t.Chdir(t.TempDir())
	// NGD with α = 1 on φ = 1, y = 8 halves its error.
	first := decoded(t, "tune - -y 2 --phi 1 --tuner ngd --alpha 1 --save s.json", "1 8\n1 8\n")
	if second := decoded(t, "tune - -y 2 --phi 1 --resume s.json", "1 8\n"); fmt.Sprint(first["theta"], second["theta"]) != "[6] [7]" {
		t.Errorf("got %v and %v", first, second)
	}
}

func TestCertify(t *testing.T) {
	var rows strings.Builder
	for k := 1.0; k <= 505; k++ {
		fmt.Fprintln(&rows, 1, 2*math.Sin(k), 2*math.Sin(2*k))
	}
	got := decoded(t, "certify - --phi 1,2,3 --window 6 --tuner na --beta 0.5 --gamma 0.09", rows.String())
	if text := fmt.Sprintf("%.5f %v %.6f %.5f", got["epsilon"], got["epsilon_exact"], got["mu"], got["window_rate"]); text != "0.72883 true 0.005365 0.16818" {
		t.Error(text)
	}
	if mu, present := decoded(t, "certify - --phi 1,2,3 --window 6 --gamma 0.0938", rows.String())["mu"]; mu != nil || !present {
		t.Errorf("beyond the theorem μ is %v", mu)
	}
}

func TestExitStatusAndMessages(t *testing.T) {
	inFolderWithPlant(t)
	write(t, "gap.csv", "u,y\n1,2\n2,\n3,4\n")
	write(t, "grows.json", `{"format":"hotune-model","version":1,"outputs":["z"],"equations":[{"terms":[{"factors":[{"args":[{"lag":1}]}]}],"theta":[-1e4]}]}`)
	const fit = "fit my␣plant.csv -u u -y z -o m.json "
	for line, want := range map[string]outcome{
		"frobnicate":                                  {2, "", "unknown command"},
		"fit my␣plant.csv -y z":                       {2, "", `"output" not set`},
		fit + "--rows 5:2":                            {2, "", "want A:B"},
		fit + "--beta 0":                              {2, "", "β is 0"},
		fit + "--na 50 --nb 50 --degree 9":            {2, "", "the limit is 5000"},
		fit + "--ulags -1":                            {2, "", "lag of"},
		fit + "-u z":                                  {2, "", "both an input and an output"},
		fit + "--report ./my␣plant.csv":               {2, "", "would overwrite"},
		fit + "--gamma 50":                            {1, "", "diverged"},
		fit + "--rows 0:999":                          {1, "", "only 200 data rows"},
		"fit gap.csv -u u -y y -o m.json":             {1, "", `gap.csv, line 3, column 2 ("y")`},
		"fit none.csv -y y -o m.json":                 {1, "", "none.csv"},
		"simulate grows.json my␣plant.csv --rows 10:": {1, "", "data row 12"},
		"run gap.csv":                                 {1, "", "not a notebook"},
		"lab --kernel python":                         {2, "", "want one of"},
	} {
		if got := hotune(line, ""); got.status != want.status || got.stdout != "" || !strings.Contains(got.stderr, want.stderr) {
			t.Errorf("%s: got %+v, want %+v", line, got, want)
		}
	}
	if _, err := os.Stat("m.json"); err == nil {
		t.Error("a failed fit left a model behind")
	}
}

func TestInitKeepsTheUsersWork(t *testing.T) {
	t.Chdir(t.TempDir())
	const notebook = "my work/notebooks/01-tour.ipynb"
	hotune("init my␣work", "")
	write(t, notebook, "mine")
	o := hotune("init my␣work", "")
	if text, _ := os.ReadFile(notebook); o.status != 0 || string(text) != "mine" || !strings.Contains(o.stderr, "01-tour") {
		t.Errorf("%+v left %.20q", o, text)
	}
	if o := hotune("run my␣work/notebooks/03-figure2.ipynb", ""); !strings.Contains(o.stdout, "1756") {
		t.Errorf("got %+v", o)
	}
}

func TestLibrariesLinkNoPlottingOrJupyter(t *testing.T) {
	const module = "github.com/hotune/hotune/"
	for packages, forbidden := range map[string][]string{
		"ht/...":   {"gonum.org/v1/plot", "zmq", "cobra", "internal/display", module + "narx"},
		"narx/...": {"gonum.org/v1/plot", "zmq", "cobra", "internal/display"},
		"narx":     {"excelize"},
	} {
		dependencies, err := exec.Command("go", "list", "-deps", module+packages).Output()
		for _, name := range forbidden {
			if err != nil || strings.Contains(string(dependencies), name) {
				t.Errorf("%s links %s (%v)", packages, name, err)
			}
		}
	}
}

func TestMeasuredRecords(t *testing.T) {
	dir := os.Getenv("HOTUNE_DATA")
	if dir == "" {
		t.Skip("set HOTUNE_DATA to a folder with silverbox.csv and cascaded_tanks.csv; they are not part of this repository")
	}
	model := filepath.Join(t.TempDir(), "m.json")
	t.Chdir(dir)
	silverbox := [2]string{"silverbox.csv -u V1 -y V2 --rows 40650:105712 ", "silverbox.csv --rows 105712:127400"}
	tanks := [2]string{"cascaded_tanks.csv -u uEst -y yEst ", "cascaded_tanks.csv -u uVal -y yVal"}
	const cubic = "--na 2 --ulags 0,1,2 --degree 3 --tuner "
	for _, c := range []struct {
		record    [2]string
		flags     string
		low, high float64
	}{
		{silverbox, cubic + "hb", 0, 0.5e-3}, {silverbox, cubic + "na", 0, 0.5e-3}, {silverbox, cubic + "ls", 0.3305e-3, 0.3315e-3},
		{silverbox, cubic + "hb --raw --passes 1", 32e-3, 34e-3}, {silverbox, "--auto", 0, 0.40e-3},
		{tanks, "--tuner ls", 0.7150, 0.7152}, {tanks, "--tuner ls --refine", 0, 0.61}, {tanks, "--auto", 0, 0.70},
	} {
		path := strings.ReplaceAll(model, " ", "␣")
		decoded(t, "fit "+c.record[0]+c.flags+" -o "+path, "")
		rmse := decoded(t, "simulate "+path+" "+c.record[1]+" --skip 50", "")["rmse"].(float64)
		if t.Logf("%s%s: %.4g", c.record[0], c.flags, rmse); rmse < c.low || rmse > c.high {
			t.Errorf("want %g to %g", c.low, c.high)
		}
	}
}
