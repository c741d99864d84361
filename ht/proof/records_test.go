package proof_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/ht"
)

// measuredRecord names training rows of a benchmark record, at most 8,000 of them.
type measuredRecord struct {
	file          string
	input, output string
	from, to      int
	cubic         bool // the plant has a cubic spring
}

var measuredRecords = []measuredRecord{
	{file: "silverbox.csv", input: "V1", output: "V2", from: 40650, to: 48650, cubic: true},
	{file: "cascaded_tanks.csv", input: "uEst", output: "yEst", to: 1024},
	{file: "ced_low.csv", input: "u", output: "y", to: 400},
	{file: "emps_train.csv", input: "u", output: "y", to: 8000},
	{file: "wiener_hammerstein.csv", input: "u", output: "y", from: 5200, to: 13200},
	{file: "robot_arm.csv", input: "u", output: "y", to: 512},
	{file: "exchanger.csv", input: "u", output: "y", to: 3000},
	{file: "ballbeam.csv", input: "u", output: "y", to: 500},
	{file: "glassfurnace.csv", input: "u1", output: "y1", to: 831},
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

// benchmarkRecord returns the regressors that a table of docs/paper.md names. It skips the test
// if they are measured and HOTUNE_DATA is not set.
func benchmarkRecord(t testing.TB, name string) *mat.Dense {
	t.Helper()
	const rows = 8000
	switch name {
	case "figure2":
		return figure2(1000)
	case "sines":
		return rotatedSines(ht.NewRand(1), rows)
	case "gaussian":
		return rotatedGaussians(ht.NewRand(1), rows)
	}
	folder := os.Getenv("HOTUNE_DATA")
	if folder == "" {
		t.Skip("HOTUNE_DATA does not name the folder of measured records")
	}
	isNamed := func(r measuredRecord) bool { return r.file == name+".csv" }
	i := slices.IndexFunc(measuredRecords, isNamed)
	return measuredRecords[i].regressors(folder)
}
