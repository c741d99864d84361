package excite_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
)

func figure2(k int) []float64 {
	return []float64{1, 2 * math.Sin(float64(k)), 2 * math.Sin(2*float64(k))}
}

func Example() {
	summary, err := excite.Record(ht.Tabulate(505, figure2), 6)
	if err != nil {
		panic(err)
	}
	fmt.Println(summary)
	// Output: ε = 0.72883 (exact)
}

func TestFigure2Levels(t *testing.T) {
	for window, want := range map[int]float64{3: 0.00003, 6: 0.72883, 20: 0.83614} {
		s, err := excite.Record(ht.Tabulate(499+window, figure2), window)
		if err != nil || !s.Exact || math.Abs(s.Lower-want) > 5e-6 || math.Abs(s.MaxN-8.25) > 0.005 {
			t.Errorf("ΔT = %d: got %v, max N %v, %v; want %v", window, s, s.MaxN, err, want)
		}
	}
}

func TestClosedForm(t *testing.T) {
	// Along the axes, the mean of |φᵀw| is least on the shortest one.
	s, err := excite.Record(mat.NewDiagDense(3, []float64{5, 2, 7}), 3)
	if err != nil || math.Abs(s.Lower-2.0/3) > 1e-15 || !floats.EqualApprox(s.Direction, []float64{0, 1, 0}, 1e-15) {
		t.Errorf("got %v along %v, %v", s, s.Direction, err)
	}
}

// bruteForce finds each subset's normal by a singular value decomposition.
func bruteForce(window *mat.Dense) float64 {
	m, n := window.Dims()
	least := math.Inf(1)
	for _, subset := range combin.Combinations(m, n-1) {
		chosen := mat.NewDense(n, n, nil)
		for i, row := range subset {
			chosen.SetRow(i, window.RawRowView(row))
		}
		var svd mat.SVD
		var v, projections mat.Dense
		svd.Factorize(chosen, mat.SVDFullV)
		svd.VTo(&v)
		projections.Mul(window, v.ColView(n-1))
		least = min(least, projections.Norm(1)/float64(m))
	}
	return least
}

func TestExactAndBoundsAgainstBruteForce(t *testing.T) {
	rng := ht.NewRand(1)
	for trial := range 200 {
		n := 1 + rng.IntN(4)
		window := n + rng.IntN(5)
		rows := window + rng.IntN(15)
		phi := mat.NewDense(rows, n, nil)
		phi.Apply(func(_, _ int, _ float64) float64 {
			if trial%2 == 0 { // repeated, parallel and zero rows
				return float64(rng.IntN(3) - 1)
			}
			return rng.NormFloat64() * math.Exp(rng.NormFloat64())
		}, phi)
		levels, _ := excite.Windows(phi, window)
		want := math.Inf(1)
		for start := range rows - window + 1 {
			truth := bruteForce(phi.Slice(start, start+window, 0, n).(*mat.Dense))
			if want = min(want, truth); math.Abs(levels[start].Lower-truth) > 1e-12 {
				t.Fatalf("trial %d, window %d: %v, want %v", trial, start, levels[start], truth)
			}
		}
		for _, budget := range []float64{0, 2000, 1e9} {
			s, err := excite.Record(phi, window, excite.Budget(budget))
			witness := excite.Along(phi.Slice(s.Worst, s.Worst+window, 0, n), s.Direction)
			if err != nil || s.Lower > want+1e-12 || s.Upper < want-1e-12 || math.Abs(witness-s.Upper) > 1e-12 ||
				budget == 1e9 && !s.Exact || s.Exact && s.Lower != s.Upper || want > 1e-9 && s.Lower == 0 {
				t.Fatalf("trial %d, budget %g: %v (%v), want %v", trial, budget, s, err, want)
			}
		}
	}
}

func TestUnexcitedRecord(t *testing.T) {
	phi := mat.NewDense(4, 3, []float64{1, -2, 1, 1, -2, 1, 1, -2, 1, 2, -1, -2})
	s, err := excite.Record(phi, 3)
	if err != nil || !s.Exact || s.Upper != 0 || len(s.Unexcited) != 2 {
		t.Errorf("got %+v, %v", s, err)
	}
	crossProduct := []float64{5 / math.Sqrt(50), 4 / math.Sqrt(50), 3 / math.Sqrt(50)}
	if basis, _ := excite.Unexcited(phi); len(basis) != 1 || !floats.EqualApprox(basis[0], crossProduct, 1e-14) {
		t.Errorf("got %v, want %v", basis, crossProduct)
	}
}

func TestBestWindow(t *testing.T) {
	// Two axes in turn: ε is 0, 1/2, 1/3, 1/2, 2/5 for ΔT = 1 … 5.
	phi := ht.Tabulate(20, func(k int) []float64 { return []float64{float64(k % 2), float64(1 - k%2)} })
	if s, err := excite.BestWindow(phi, 5, excite.Summary.Normalised); err != nil || s.Window != 2 || s.Lower != 0.5 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestBadRecords(t *testing.T) {
	for want, phi := range map[error][]float64{ht.ErrLength: {1}, ht.ErrNotFinite: {1, math.NaN()}, ht.ErrOverflow: {1, 1e200}} {
		if _, err := excite.Record(mat.NewDense(len(phi), 1, phi), 2); !errors.Is(err, want) {
			t.Errorf("%v: got %v, want %v", phi, err, want)
		}
	}
}

func BenchmarkBound(b *testing.B) {
	for _, size := range [][2]int{{1e4, 20}, {1e5, 20}, {1e5, 200}} {
		phi := ht.Tabulate(size[0], figure2)
		b.Run(fmt.Sprintf("rows=%d/window=%d", size[0], size[1]), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := excite.Record(phi, size[1], excite.Budget(0)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
