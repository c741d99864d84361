package ht_test

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

var (
	thetaStar    = []float64{20, -3, 1}
	gradientLaws = []ht.Law{ht.LawNGD, ht.LawHB, ht.LawNA, ht.LawOneLineHB, ht.LawOneLineNA}
	rivalLaws    = []ht.Law{ht.LawNLMS, ht.LawAP, ht.LawKalman}
	allLaws      = slices.Concat([]ht.Law{ht.LawRLS}, gradientLaws, rivalLaws)
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func figure1(k int) []float64 {
	if k <= 250 {
		return []float64{1, -2, 1}
	}
	return []float64{2, -1, -2}
}

func figure2(k int) []float64 {
	return []float64{1, 2 * math.Sin(float64(k)), 2 * math.Sin(2*float64(k))}
}

func normal(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// figure2Samples returns the first samples of the paper's second experiment.
func figure2Samples(steps int) ht.Stream {
	return ht.Noiseless(ht.Tabulate(steps, figure2), thetaStar)
}

// finalError returns a measure for a sweep: HB's distance from θ* after the samples.
func finalError(samples ht.Stream) func(beta, gamma float64) (float64, error) {
	return func(beta, gamma float64) (float64, error) {
		tuner, err := ht.NewHB(3, beta, gamma)
		if err != nil {
			return 0, err
		}
		err = ht.Feed(tuner, samples)
		return floats.Distance(tuner.Theta(), thetaStar, 2), err
	}
}

// everyTuner returns each law, bare and guarded.
func everyTuner(n int) []ht.Tuner {
	guards := ht.Robustness{
		DeadZone: 0.1,
		Leakage:  0.01,
		Lower:    slices.Repeat([]float64{-0.05}, n),
		Upper:    slices.Repeat([]float64{math.Inf(1)}, n),
	}
	var tuners []ht.Tuner
	for _, law := range allLaws {
		spec := ht.Default(law)
		if law == ht.LawRLS {
			spec.Forgetting = 0.9
		}
		if law == ht.LawAP {
			spec.Order = 4
		}
		bare := must(spec.New(n))
		inner := must(spec.New(n))
		tuners = append(tuners, bare, must(ht.Robust(inner, guards)))
	}
	return tuners
}

// readTable returns the numbers below the header of a CSV file in testdata.
func readTable(name string) [][]float64 {
	file := must(os.Open("testdata/" + name))
	defer file.Close()
	records := must(csv.NewReader(file).ReadAll())
	var rows [][]float64
	for _, record := range records[1:] {
		var row []float64
		for _, field := range record {
			row = append(row, must(strconv.ParseFloat(field, 64)))
		}
		rows = append(rows, row)
	}
	return rows
}

// count returns the number of repetitions of a long test, which is fewer under -short.
func count(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}

// near reports whether got is within tolerance of want. It is false for a NaN.
func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }
