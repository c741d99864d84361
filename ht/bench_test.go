package ht_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/vec"
)

// BenchmarkStep steps through the Tuner interface, cycling over the same number
// of noisy samples as the C peers do.
func BenchmarkStep(b *testing.B) {
	const samples = 16
	for _, law := range []ht.Law{ht.LawNGD, ht.LawHB, ht.LawNA, ht.LawRLS} {
		for _, n := range []int{3, 16, 64, 1024} {
			b.Run(fmt.Sprintf("%s/n=%d", strings.ToUpper(string(law)), n), func(b *testing.B) {
				rng := ht.NewRand(1)
				phi := vec.Aligned(samples * n)
				y := normal(rng, samples)
				copy(phi, normal(rng, samples*n))
				tuner := must(ht.Default(law).New(n))
				b.ReportAllocs()
				b.ResetTimer()
				for k := range b.N {
					i := k % samples
					if _, err := tuner.Step(phi[i*n:(i+1)*n], y[i]); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func BenchmarkSweep(b *testing.B) {
	betas := floats.Span(make([]float64, 200), 0.2, 1)
	gammas := floats.Span(make([]float64, 200), 0.001, 0.2)
	measure := finalError(figure2Samples(1000))
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprintf("200x200/workers=%d", workers), func(b *testing.B) {
			for b.Loop() {
				must(ht.Sweep(context.Background(), betas, gammas, measure, ht.Workers(workers)))
			}
		})
	}
}

func BenchmarkMonteCarlo(b *testing.B) {
	phi := ht.Tabulate(10000, figure2)
	trial := func(rng *rand.Rand) ([]float64, error) {
		tuner := must(ht.NewHB(3, 0.5, 0.09))
		for k := range 10000 {
			must(tuner.Step(phi.RawRowView(k), rng.NormFloat64()))
		}
		return tuner.Theta(), nil
	}
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprintf("1000x10000/workers=%d", workers), func(b *testing.B) {
			for b.Loop() {
				must(ht.MonteCarlo(context.Background(), 1000, 1, trial, ht.Workers(workers)))
			}
		})
	}
}
