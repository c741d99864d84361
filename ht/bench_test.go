package ht_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/vec"
)

func BenchmarkStep(b *testing.B) {
	for _, law := range append([]ht.Law{ht.LawNGD, ht.LawHB, ht.LawNA, ht.LawRLS}, rivalLaws...) {
		for _, n := range []int{3, 16, 64, 1024} {
			name := fmt.Sprintf("%s/n=%d", strings.ToUpper(string(law)), n)
			b.Run(name, func(b *testing.B) { benchmarkStep(b, law, n) })
		}
	}
}

// benchmarkStep steps through the Tuner interface on the data of the C yardstick:
// 64 packed rows that, like malloc's memory, start 16 bytes into a cache line.
func benchmarkStep(b *testing.B, law ht.Law, n int) {
	const rows = 64
	rng := ht.NewRand(1)
	phi := vec.Aligned(2 + rows*n)[2:]
	for i := range phi {
		phi[i] = rng.Float64() - 0.5
	}
	tuner := must(ht.Default(law).New(n))
	b.ReportAllocs()
	b.ResetTimer()
	for k := range b.N {
		start := k % rows * n
		if _, err := tuner.Step(phi[start:start+n], float64(k%7)); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkRLS is the task of .ci/peers/rls.py: a noisy filter of n taps, fed white noise. An
// operation is a batch of samples. It also reports the fastest, which other work disturbs least.
func BenchmarkRLS(b *testing.B) {
	const rows, batch = 4096, 8
	for _, n := range []int{32, 128, 512, 1024} {
		for _, forgetting := range []float64{1, 0.999} {
			b.Run(fmt.Sprintf("n=%d/forgetting=%g", n, forgetting), func(b *testing.B) {
				rng := ht.NewRand(1)
				input := normal(rng, rows+n)
				taps := normal(rng, n)
				output := normal(rng, rows)
				for k, noise := range output {
					output[k] = floats.Dot(taps, input[k:k+n]) + 0.01*noise
				}
				tuner := must(ht.NewRLS(n, forgetting, 1e6))
				least := time.Hour
				for first := 0; b.Loop(); first = (first + batch) % rows {
					start := time.Now()
					for k := first; k < first+batch; k++ {
						must(tuner.Step(input[k:k+n], output[k]))
					}
					least = min(least, time.Since(start))
				}
				b.ReportMetric(float64(least.Nanoseconds())/batch, "least-ns/sample")
			})
		}
	}
}

// BenchmarkControlLoop writes φ just before each step, as a control loop does. A
// kernel that loads it more widely than it was stored has to wait.
func BenchmarkControlLoop(b *testing.B) {
	const rows = 64
	for _, n := range []int{3, 5, 8, 16} {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			source := normal(ht.NewRand(1), rows*n)
			phi := make([]float64, n)
			tuner := must(ht.Default(ht.LawHB).New(n))
			b.ResetTimer()
			for k := range b.N {
				for i, v := range source[k%rows*n:][:n] {
					phi[i] = 0.5 * v
				}
				if _, err := tuner.Step(phi, float64(k%7)); err != nil {
					b.Fatal(err)
				}
			}
		})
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
