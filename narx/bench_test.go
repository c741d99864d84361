package narx_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

// BenchmarkSilverbox does what the comparison with SysIdentPy does.
func BenchmarkSilverbox(b *testing.B) {
	dir := os.Getenv("HOTUNE_DATA")
	if dir == "" {
		b.Skip("set HOTUNE_DATA to a folder with silverbox.csv")
	}
	path := filepath.Join(dir, "silverbox.csv")
	table := must(record.Read(path, record.Options{Columns: []string{"V1", "V2"}}))
	data := narx.SISO(table.Columns[0], table.Columns[1])
	train := data.Slice(40650, 105712)
	test := data.Slice(105712, 127400)
	cubic := must(narx.Structure{NA: 2, NB: 2, Degree: 3, Constant: true}.Terms())
	options := narx.FitOptions{LeastSquares: true, Select: narx.SelectOptions{MaxTerms: 15}}

	b.Run("select", func(b *testing.B) {
		for b.Loop() {
			must(narx.Fit(cubic, options, train))
		}
	})
	b.Run("simulate", func(b *testing.B) {
		model := must(narx.Fit(cubic, options, train)).Model
		for b.Loop() {
			must(model.Simulate(test))
		}
	})
}

func BenchmarkLength(b *testing.B) {
	terms := must(narx.Structure{NA: 2, NB: 3, Degree: 3, Constant: true}.Terms())
	for _, rows := range []int{65_000, 650_000} {
		d := experiment(rows, narx.Noise{Equation: 0.01})
		b.Run(fmt.Sprint("fit/rows=", rows), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(narx.Fit(terms, narx.FitOptions{}, d))
			}
		})
		b.Run(fmt.Sprint("simulate/rows=", rows), func(b *testing.B) {
			model := must(narx.Fit(terms, leastSquares, d)).Model
			b.ReportAllocs()
			for b.Loop() {
				must(model.Simulate(d))
			}
		})
	}
}

func BenchmarkRefine(b *testing.B) {
	d := experiment(5000, narx.Noise{Measurement: 0.1})
	start := must(narx.Fit(plantTerms, leastSquares, d)).Model
	for b.Loop() {
		must(narx.Refine(start, narx.RefineOptions{}, d))
	}
}

func BenchmarkAuto(b *testing.B) {
	d := experiment(800, narx.Noise{Measurement: 0.05})
	for b.Loop() {
		must(narx.Auto(narx.AutoOptions{MaxOrder: 2, MaxDelay: 5}, d))
	}
}
