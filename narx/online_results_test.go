package narx_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

// recoveryRun makes one random run of docs/online.md's recovery table. It returns the table's
// column, the errors for its three rows, and the number of samples that were set aside.
func recoveryRun(seed uint64) (column int, misses [3]float64, setAside int) {
	rng := rand.New(rand.NewPCG(seed, 2026))
	loop := randomLoop(rng)
	gains := oneOf(rng, [][2]float64{
		{0.1, 0.05}, {0.5, 0.1}, {0.02, 0.002}, {0.3, 0.02}, {0.05, 0.02},
	}...)
	loop.kp = gains[0]
	loop.ki = gains[1]
	name := oneOf(rng, "HB", "NA", "NGD", "RLS", "forgetful RLS", "own")
	column = rng.IntN(3)
	dither := []float64{oneOf(rng, 1.0, 10, 1000), 0.3, 0.1}[column]
	online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{Tuner: onlineTuners()[name]}))

	loop.run(online, oneOf(rng, 0, rng.IntN(100), 200, rng.IntN(5000)), 0)
	misses[0] = loop.run(online, 1000, dither)
	loop.setPoint = oneOf(rng, 0, 5, -40, 1e5)
	loop.run(online, oneOf(rng, 0, 300), 0)
	misses[1] = loop.run(online, 1000, dither)
	misses[2] = loop.worst(online, 5000, 0)
	return column, misses, online.SetAside()
}

// BenchmarkOnlineRecovery prints the recovery table. Give it -benchtime 5000x.
func BenchmarkOnlineRecovery(b *testing.B) {
	var table [3][3]float64
	var seed uint64
	var runsWithWild, mostWild int
	for b.Loop() {
		column, misses, setAside := recoveryRun(seed)
		for row, miss := range misses {
			table[row][column] = max(table[row][column], miss)
		}
		runsWithWild += min(setAside, 1)
		mostWild = max(mostWild, setAside)
		seed++
	}
	b.Logf("largest errors %.2g; %d runs set samples aside, at most %d",
		table, runsWithWild, mostWild)
}

// measuredLoop is a measured record, with one output.
type measuredLoop struct {
	file   string
	output string
	inputs []string
}

var measuredLoops = []measuredLoop{
	{file: "armadillo", output: "y", inputs: []string{"u1", "u2", "u3"}},
	{file: "ballbeam", output: "y", inputs: []string{"u"}},
	{file: "bldc", output: "y", inputs: []string{"u"}},
	{file: "building", output: "y", inputs: []string{"u1", "u2"}},
	{file: "cascaded_tanks", output: "yVal", inputs: []string{"uVal"}},
	{file: "ced_high", output: "y", inputs: []string{"u"}},
	{file: "ced_low", output: "y", inputs: []string{"u"}},
	{file: "emps_test", output: "y", inputs: []string{"u"}},
	{file: "exchanger", output: "y", inputs: []string{"u"}},
	{file: "glassfurnace", output: "y1", inputs: []string{"u1", "u2", "u3"}},
	{file: "robot_arm", output: "y", inputs: []string{"u"}},
	{file: "silverbox", output: "V2", inputs: []string{"V1"}},
	{file: "wiener_hammerstein", output: "y", inputs: []string{"u"}},
}

// oneStepError runs an identifier of some order over a record. It returns the root of the
// summed squares of its errors, after the first third of the rows or the first 300.
func oneStepError(d narx.Data, order int, options narx.OnlineOptions) (float64, *narx.Online) {
	terms := []narx.Term{narx.Constant()}
	for lag := 1; lag <= order; lag++ {
		terms = append(terms, narx.Linear(narx.Y(lag)))
		for i := range d.U {
			terms = append(terms, narx.Linear(narx.U(lag).Of(i)))
		}
	}
	online := must(narx.NewOnline(terms, options))
	inputs := make([]float64, len(d.U))
	var size float64
	for k, output := range d.Y[0] {
		for i := range inputs {
			inputs[i] = d.U[i][k]
		}
		e := must(online.Step(inputs, output))
		if k >= min(d.Len()/3, 300) {
			size = math.Hypot(size, e)
		}
	}
	return size, online
}

func TestOnlinePredictsMeasuredRecordsNearlyAsWellAsTheBestRLS(t *testing.T) {
	skipIfShort(t)
	folder := os.Getenv("HOTUNE_DATA")
	if folder == "" {
		t.Skip("HOTUNE_DATA does not name the folder of measured records")
	}
	for _, order := range []int{2, 4} {
		var within int
		for _, m := range measuredLoops {
			columns := record.Options{Columns: append([]string{m.output}, m.inputs...)}
			table := must(record.Read(filepath.Join(folder, m.file+".csv"), columns))
			d := narx.Data{Y: table.Columns[:1], U: table.Columns[1:]}
			best := math.Inf(1)
			for _, forgetting := range []float64{1, 0.999, 0.995, 0.99, 0.98} {
				rls := ht.Spec{Law: ht.LawRLS, Forgetting: forgetting, Covariance: 1e16}
				size, _ := oneStepError(d, order, narx.OnlineOptions{Tuner: rls.New, Raw: true})
				best = min(best, size)
			}
			size, online := oneStepError(d, order, narx.OnlineOptions{})
			alone, _ := oneStepError(d, order, narx.OnlineOptions{TunerOnly: true})
			t.Logf("order %d, %s: %.2f, alone %.2f, share %.2f, %d set aside",
				order, m.file, size/best, alone/best, online.LeastSquaresShare(), online.SetAside())
			if size <= 1.2*best {
				within++
			}
		}
		if 5*within < 4*len(measuredLoops) {
			t.Errorf("order %d: only %d records are within 20%%", order, within)
		}
	}
}
