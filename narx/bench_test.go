package narx_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

var cubic = must(narx.Structure{NA: 2, NB: 2, Degree: 3, Constant: true}.Terms())

// BenchmarkSilverbox does what the comparison with SysIdentPy does.
func BenchmarkSilverbox(b *testing.B) {
	dir := os.Getenv("HOTUNE_DATA")
	if dir == "" {
		b.Skip("set HOTUNE_DATA to a folder with silverbox.csv")
	}
	table := must(record.Read(filepath.Join(dir, "silverbox.csv"), record.Options{Columns: []string{"V1", "V2"}}))
	data := narx.SISO(table.Columns[0], table.Columns[1])
	train, test := data.Slice(40650, 105712), data.Slice(105712, 127400)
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
