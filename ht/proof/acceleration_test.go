package proof_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// The benchmarks of this file give the comparison in docs/paper.md. Each designs gains on
// the first half of a record, and reports how they do on the second:
//
//	go test ./ht/proof -run '^$' -bench Acceleration -benchtime 1x

func BenchmarkAccelerationSynthetic(b *testing.B) {
	const rows = 8000
	for seed := range uint64(16) {
		b.Run(fmt.Sprintf("sines/seed=%d", seed), func(b *testing.B) {
			compareLaws(b, rotatedSines(ht.NewRand(seed), rows))
		})
		b.Run(fmt.Sprintf("gaussian/seed=%d", seed), func(b *testing.B) {
			compareLaws(b, rotatedGaussians(ht.NewRand(seed), rows))
		})
	}
}

// measuredRecord names training rows of a benchmark record, at most 8,000 of them.
type measuredRecord struct {
	file          string
	input, output string
	from, to      int
	cubic         bool // the plant has a cubic spring
}

func BenchmarkAccelerationMeasured(b *testing.B) {
	folder := os.Getenv("HOTUNE_DATA")
	if folder == "" {
		b.Skip("HOTUNE_DATA does not name the folder of measured records")
	}
	for _, record := range []measuredRecord{
		{file: "silverbox.csv", input: "V1", output: "V2", from: 40650, to: 48650, cubic: true},
		{file: "cascaded_tanks.csv", input: "uEst", output: "yEst", to: 1024},
		{file: "ced_low.csv", input: "u", output: "y", to: 400},
		{file: "emps_train.csv", input: "u", output: "y", to: 8000},
		{file: "wiener_hammerstein.csv", input: "u", output: "y", from: 5200, to: 13200},
		{file: "robot_arm.csv", input: "u", output: "y", to: 512},
		{file: "exchanger.csv", input: "u", output: "y", to: 3000},
		{file: "ballbeam.csv", input: "u", output: "y", to: 500},
		{file: "glassfurnace.csv", input: "u1", output: "y1", to: 831},
	} {
		b.Run(record.file, func(b *testing.B) { compareLaws(b, record.regressors(folder)) })
	}
}

// regressors returns two lags of the output and of the input, and y[k−1]³ for a cubic
// plant. Each column is standardised by the mean and deviation of its first half.
func (r measuredRecord) regressors(folder string) *mat.Dense {
	file := must(os.Open(filepath.Join(folder, r.file)))
	defer file.Close()
	table := must(csv.NewReader(file).ReadAll())
	column := func(name string) []float64 {
		j := slices.Index(table[0], name)
		var values []float64
		for _, row := range table[1+r.from : 1+r.to] {
			values = append(values, must(strconv.ParseFloat(row[j], 64)))
		}
		return values
	}
	u := column(r.input)
	y := column(r.output)
	phi := ht.Tabulate(len(y)-2, func(k int) []float64 {
		row := []float64{-y[k], -y[k-1], u[k], u[k-1]}
		if r.cubic {
			row = append(row, y[k]*y[k]*y[k])
		}
		return row
	})
	rows, n := phi.Dims()
	for j := range n {
		values := mat.Col(nil, j, phi)
		mean, deviation := stat.MeanStdDev(values[:rows/2], nil)
		for i, value := range values {
			phi.Set(i, j, (value-mean)/deviation)
		}
	}
	return phi
}

// compareLaws reports the rate, peak and noise gain of each law on the second half of
// phi. "safe" is the best NGD with α ≤ 2.
func compareLaws(b *testing.B, phi *mat.Dense) {
	seen, unseen := halvesOf(phi)
	specs := map[string]ht.Spec{}
	for b.Loop() {
		hb := designed(b, ht.LawHB, seen, proof.DesignOptions{})
		specs["hb"] = hb.Best.Spec
		specs["ngd"] = hb.NGD.Spec
		specs["na"] = designed(b, ht.LawNA, seen, proof.DesignOptions{}).Best.Spec
		specs["safe"] = designed(b, ht.LawNGD, seen, proof.DesignOptions{Safe: true}).Best.Spec
	}
	b.Log(specs["safe"], specs["ngd"], specs["hb"], specs["na"])
	for name, spec := range specs {
		decay := must(proof.RecordDecay(spec, unseen))
		b.ReportMetric(1000*decay.Rate, name+"-rate/1000rows")
		b.ReportMetric(decay.Peak, name+"-peak")
		b.ReportMetric(must(proof.NoiseGain(spec, unseen)), name+"-noise")
	}
}

func BenchmarkDesignGains(b *testing.B) {
	phi := rotatedGaussians(ht.NewRand(1), 4000)
	for b.Loop() {
		designed(b, ht.LawNA, phi, proof.DesignOptions{})
	}
}
