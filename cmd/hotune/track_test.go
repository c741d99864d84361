package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

const trackPlant = "track - -u u -y y --na 1 --nb 1 "

// plantTheta is the θ of [plantRows], in the terms of trackPlant.
var plantTheta = []float64{-0.5, 2, 1}

// plantRows returns lines "u,y" of y[k] = 0.5·y[k−1] + 2·u[k−1] + 1, with a little noise.
func plantRows(n int) []string {
	random := ht.NewRand(1)
	var rows []string
	y := 0.0
	for range n {
		u := random.NormFloat64()
		rows = append(rows, fmt.Sprintf("%v,%v\n", u, y))
		y = 0.5*y + 2*u + 1 + 0.01*random.NormFloat64()
	}
	return rows
}

func withHeader(rows []string) string { return "u,y\n" + strings.Join(rows, "") }

type trackedRow struct {
	Row      int
	Error    *float64
	Gap      bool
	SetAside bool    `json:"set_aside"`
	Share    float64 `json:"least_squares_share"`
	Theta    []float64
}

// tracked runs trackPlant with more flags, which must succeed.
func tracked(t *testing.T, flags string, rows []string) (lines []trackedRow, stderr string) {
	t.Helper()
	got := hotune(trackPlant+"--json "+flags, withHeader(rows))
	for text := range strings.Lines(got.stdout) {
		var line trackedRow
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			t.Fatalf("%s: %q: %v", flags, text, err)
		}
		lines = append(lines, line)
	}
	if got.status != 0 || len(lines) != len(rows) {
		t.Fatalf("%s: status %d, %d lines, %s", flags, got.status, len(lines), got.stderr)
	}
	return lines, got.stderr
}

func TestTrackFindsThePlantWithEveryTuner(t *testing.T) {
	rows := plantRows(2000)
	seen := map[string]bool{}
	for _, law := range []string{"hb", "na", "ngd", "rls", "nlms", "ap", "kalman"} {
		lines, stderr := tracked(t, "--tuner "+law, rows)
		theta := lines[len(lines)-1].Theta
		if !floats.EqualApprox(theta, plantTheta, 0.05) || stderr != "" || seen[fmt.Sprint(theta)] {
			t.Errorf("%s: got %v and %q", law, theta, stderr)
		}
		seen[fmt.Sprint(theta)] = true
	}
}

// NGD with α = 1 on φ = 1, y = 8 halves its error.
func TestTrackWritesTheErrorBeforeAndThetaAfterEachRow(t *testing.T) {
	const line = "track - -u u -y y --na 0 --nb 1 --no-constant --raw --tuner ngd --alpha 1"
	const rows = "u,y\n1,8\n1,8\n1,8\n1,\n"
	want := "row,error,gap,set_aside,least_squares_share,theta u[k-1]\n" +
		"0,,0,0,0,0\n1,-8,0,0,0,4\n2,-4,0,0,0,6\n3,,1,0,0,6\n"
	if got := hotune(line, rows); got.status != 0 || got.stdout != want {
		t.Errorf("got %+v", got)
	}
	want = `{"row":2,"error":-4,"gap":false,"set_aside":false,"least_squares_share":0,"theta":[6]}`
	if got := hotune(line+" --json", rows); !strings.Contains(got.stdout, "\n"+want+"\n") {
		t.Errorf("got %+v", got)
	}
}

func TestTrackWritesSeveralOutputsUnderNamesThatStayText(t *testing.T) {
	const line = "track - -u u -y 2,3 --na 0 --nb 1 --no-constant --raw --tuner ngd --alpha 1"
	const rows = "u,=y,\"z,1\"\n1,8,2\n1,8,2\n"
	got, err := csv.NewReader(strings.NewReader(hotune(line, rows).stdout)).ReadAll()
	want := `[[row '=y error z,1 error gap set_aside least_squares_share ` +
		`'=y theta u[k-1] z,1 theta u[k-1]] [0   0 0 0 0 0] [1 -8 -2 0 0 0 4 1]]`
	if err != nil || fmt.Sprint(got) != want {
		t.Errorf("got %v and %v", got, err)
	}
	text := hotune(line+" --json", rows).stdout
	for _, want := range []string{`"error":[null,null]`, `"error":[-8,-2]`, `"theta":[[4],[1]]`} {
		if !strings.Contains(text, want) {
			t.Errorf("%s lacks %s", text, want)
		}
	}
}

func TestTrackBridgesGapsAndSetsAWildReadingAside(t *testing.T) {
	rows := plantRows(1500)
	input := func(k int) string { return strings.Split(rows[k], ",")[0] }
	rows[1000] = input(1000) + ",\n"
	rows[1100] = input(1100) + ",NaN\n"
	rows[1200] = ",\n"
	rows[1300] = input(1300) + ",1e200\n"
	rows[1400] = input(1400) + ",9.9e37\n"
	lines, stderr := tracked(t, "", rows)
	for k, line := range lines {
		isGap := k == 1000 || k == 1100 || k == 1200
		hasError := !isGap && k > 0 && k != 1300
		if line.Row != k || line.Gap != isGap || (line.Error != nil) != hasError ||
			line.SetAside != (k == 1300 || k == 1400) {
			t.Fatalf("row %d: got %+v", k, line)
		}
	}
	for _, k := range []int{1001, 1101, 1301, 1401, 1499} {
		if math.Abs(*lines[k].Error) > 0.1 {
			t.Errorf("row %d: the error is %v, with noise of 0.01", k, *lines[k].Error)
		}
	}
	for _, want := range []string{"data row 1400 is set aside", "gaps: 3; set aside: 2"} {
		if !strings.Contains(stderr, want) {
			t.Errorf("%q lacks %q", stderr, want)
		}
	}
}

func TestTrackPassesItsOptionsOn(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := plantRows(500)
	lines, _ := tracked(t, "--start 0,1,0 --lower -0.25,-inf,-inf --upper inf,1.5,inf", rows)
	if !slices.Equal(lines[0].Theta, []float64{0, 1, 0}) {
		t.Errorf("θ starts at %v", lines[0].Theta)
	}
	if theta := lines[499].Theta; theta[0] < -0.25-1e-9 || theta[1] > 1.5+1e-9 {
		t.Errorf("θ ends at %v", theta)
	}
	helped, _ := tracked(t, "--noise 1 -o m.json", rows)
	alone, _ := tracked(t, "--tuner-only", rows)
	if helped[499].Share <= 0 || alone[499].Share != 0 {
		t.Errorf("least squares has the shares %v and %v", helped[499].Share, alone[499].Share)
	}
	model, err := narx.Load("m.json")
	if err != nil {
		t.Fatal(err)
	}
	equation := model.Equations[0]
	if len(equation.Noise) != 1 || !slices.Equal(equation.Theta, helped[499].Theta[:3]) {
		t.Errorf("got the model %v", model)
	}
}

func TestTrackResumesAsIfUnbroken(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := plantRows(300)
	rows[1] = "1,\n"
	rows[150] = "1,\n"
	for _, flags := range []string{"--na 3 --noise 1", "--tuner ap --alpha 0.25 --terms abs"} {
		const line = "track - -u u -y y --json "
		want := hotune(line+flags, withHeader(rows)).stdout
		for _, cut := range []int{1, 3, 151, 250} {
			got := hotune(line+flags+" --save s.json", withHeader(rows[:cut])).stdout
			for _, again := range []string{"", flags} {
				rest := hotune(line+again+" --resume s.json", withHeader(rows[cut:]))
				if got+rest.stdout != want || rest.status != 0 {
					t.Errorf("%s, cut at %d: the lines differ; %s", flags, cut, rest.stderr)
				}
			}
		}
	}
}

func TestTrackSharesItsStateWithTheLibrary(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := plantRows(300)
	want, _ := tracked(t, "", rows)
	tracked(t, "--save s.json", rows[:200])
	online, err := narx.LoadOnline("s.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := online.Save("library.json"); err != nil {
		t.Fatal(err)
	}
	got, stderr := tracked(t, "--resume library.json", rows[200:])
	if *got[0].Error != *want[200].Error || !slices.Equal(got[99].Theta, want[299].Theta) ||
		stderr != "" {
		t.Errorf("got %+v and %q, want %+v", got[99], stderr, want[299])
	}
}

func TestTrackMatchesResumedColumnsByName(t *testing.T) {
	t.Chdir(t.TempDir())
	const rows = "a,b,y\n1,2,3\n2,-1,5\n0,3,1\n4,1,2\n"
	hotune("track - -u a,b -y y --raw --save s.json", rows)
	want := hotune("track - -u a,b -y y --resume s.json", rows)
	got := hotune("track - -u b,a -y y --resume s.json", rows)
	if got.stdout != want.stdout || !strings.Contains(got.stderr, "matched by name") {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestTrackRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := plantRows(10)
	tracked(t, "--save s.json --gamma 0.05", rows)
	state := contents(t, "s.json")
	const resume = "--save s.json --resume s.json "
	for flags, want := range map[string]string{
		"--tuner ls":                "--tuner ls needs the whole record",
		"--auto":                    "--auto needs the whole record",
		"--frobnicate":              "unknown flag",
		"--beta 0":                  "β is 0",
		"--start 1,2":               "2 elements, want 3",
		"--save -":                  "files of their own",
		"--save a -o a":             "would overwrite",
		"--resume s.json -o s.json": "would overwrite",
		"--resume -":                "only once",
		"--save s.json -u y":        "both an input and an output",
		resume + "--tuner rls":      "--tuner is rls, but s.json was learnt with hb",
		resume + "--gamma 0.09":     "--gamma is 0.09, but s.json was learnt with 0.05",
		resume + "--alpha 1":        "--alpha cannot change",
		resume + "--raw":            "--raw is true",
		resume + "--lower 0,0,0":    "--lower is [0 0 0]",
		resume + "--noise 1":        "--noise is 1",
		resume + "--delay 1":        "the flags give the terms",
		resume + "-u y":             "name 2 and 1 columns",
	} {
		got := hotune(trackPlant+flags, withHeader(rows))
		if got.status != 2 || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: got %+v, want %q", flags, got, want)
		}
	}
	if got := hotune("track - -u y -y u "+resume, withHeader(rows)); got.status != 2 {
		t.Errorf("with the input and the output exchanged: got %+v", got)
	}
	write(t, "bad.json", "{}")
	got := hotune(trackPlant+"--resume bad.json", withHeader(rows))
	if got.status != 1 || !strings.HasPrefix(got.stderr, "hotune: bad.json: not a") {
		t.Errorf("got %+v", got)
	}
	if contents(t, "s.json") != state {
		t.Error("a refused command replaced the state")
	}
}

func TestTrackSavesItsStateAtABadRow(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := plantRows(200)
	want := hotune(trackPlant+"--save want.json", withHeader(rows))
	got := hotune(trackPlant+"--save s.json", withHeader(rows)+"1,oops\n1,2\n")
	named := strings.Contains(got.stderr, `standard input, line 202, column 2 ("y")`) &&
		strings.Contains(got.stderr, "after 200 rows, and the state is saved in s.json")
	if got.status != 1 || !named || got.stdout != want.stdout {
		t.Errorf("got status %d and %q", got.status, got.stderr)
	}
	if contents(t, "s.json") != contents(t, "want.json") {
		t.Error("the state is not that of the good rows")
	}
}

// heapProbe is an empty input that measures the memory in use when it is read.
type heapProbe struct{ bytes int64 }

func (p *heapProbe) Read([]byte) (int, error) {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	p.bytes = int64(stats.HeapAlloc)
	return 0, io.EOF
}

func TestTrackRunsInConstantMemory(t *testing.T) {
	const rows, blocks = 5000, 10
	block := strings.Join(plantRows(rows), "")
	var early, late heapProbe
	parts := []io.Reader{strings.NewReader("u,y\n" + block), &early}
	for range blocks {
		parts = append(parts, strings.NewReader(block))
	}
	parts = append(parts, &late, strings.NewReader(block))
	status := execute(strings.Fields(trackPlant), io.MultiReader(parts...), io.Discard, io.Discard)
	// Keeping one number a row would take 8 bytes of each.
	if growth := late.bytes - early.bytes; status != 0 || late.bytes == 0 || growth > rows*blocks {
		t.Errorf("status %d; the heap grew by %d bytes in %d rows", status, growth, rows*blocks)
	}
}

func BenchmarkTrack(b *testing.B) {
	const rows = 100_000
	text := withHeader(plantRows(rows))
	for b.Loop() {
		input := strings.NewReader(text)
		if execute(strings.Fields(trackPlant), input, io.Discard, io.Discard) != 0 {
			b.Fatal("track failed")
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
}
