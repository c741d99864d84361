package excite_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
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

func record(t *testing.T, phi mat.Matrix, window int, options ...excite.Option) excite.Summary {
	t.Helper()
	summary, err := excite.Record(phi, window, options...)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func TestFigure2Levels(t *testing.T) {
	for window, want := range map[int]float64{3: 0.00003, 6: 0.72883, 20: 0.83614} {
		s := record(t, ht.Tabulate(499+window, figure2), window)
		if !s.Exact || math.Abs(s.Lower-want) > 5e-6 || math.Abs(s.MaxN-8.25) > 0.005 {
			t.Errorf("ΔT = %d: got %v, max N %v; want %v", window, s, s.MaxN, want)
		}
	}
}

// Along the axes, the mean of |φᵀw| is least on the shortest one, at any scale.
func TestAxesOfAnyScale(t *testing.T) {
	for _, lengths := range [][2]float64{{5, 2}, {1e8, 1e-8}, {1e150, 1e-150}, {1e-290, 1e-300}} {
		phi := mat.NewDiagDense(2, lengths[:])
		want := lengths[1] / 2
		s := record(t, phi, 2)
		if !s.Exact || s.Lower != want || !floats.Equal(s.Direction, []float64{0, 1}) {
			t.Errorf("%v: got %v along %v", lengths, s, s.Direction)
		}
		s = record(t, phi, 2, excite.Budget(0))
		if s.Lower > want || s.Lower < 0.999*want || s.Upper < want {
			t.Errorf("%v without a budget: got %v", lengths, s)
		}
		basis, err := excite.Unexcited(phi)
		if err != nil || basis != nil {
			t.Errorf("%v: unexcited along %v, %v", lengths, basis, err)
		}
	}
}

// Floating point must rule out most normals, or the integers use up the budget.
func TestWideAndUnequalRecordsStayExact(t *testing.T) {
	rng := ht.NewRand(3)
	unequal := ht.Tabulate(100, func(int) []float64 {
		return []float64{1e8 * rng.NormFloat64(), rng.NormFloat64(), 1e-8 * rng.NormFloat64()}
	})
	if s := record(t, unequal, 20, excite.Budget(1e7)); !s.Exact {
		t.Errorf("unequal columns: %v", s)
	}
	if s := record(t, randomRecord(rng, 25, 16, false), 18, excite.Budget(1e8)); !s.Exact {
		t.Errorf("sixteen columns: %v", s)
	}
}

func TestRowsOfUnequalScale(t *testing.T) {
	s := record(t, mat.NewDense(2, 2, []float64{3e8, 4e8, 4e-9, -3e-9}), 2)
	if !s.Exact || math.Abs(s.Lower/2.5e-9-1) > 1e-15 {
		t.Errorf("got %v, want 2.5e-9", s)
	}
}

// The float64 nearest to 1/10 is above it, and so is no lower bound.
func TestExactLevelIsRoundedDown(t *testing.T) {
	phi := mat.NewDense(10, 1, nil)
	phi.Set(0, 0, 1)
	s := record(t, phi, 10)
	if !s.Exact || s.Lower != math.Nextafter(0.1, 0) {
		t.Errorf("got %.20f", s.Lower)
	}
	// Along the normal of the second row, the level is 2⁻⁴⁰² below 1/2.
	s = record(t, mat.NewDense(2, 2, []float64{1, 0, -0x1p-200, 1}), 2)
	if !s.Exact || s.Lower != math.Nextafter(0.5, 0) {
		t.Errorf("got %.20f", s.Lower)
	}
	const unit = math.SmallestNonzeroFloat64
	if s := record(t, mat.NewDense(4, 1, []float64{7 * unit, 0, 0, 0}), 4); s.Lower != unit {
		t.Errorf("got %v for 7/4 of the least float64", s.Lower)
	}
}

// The decimal rows are parallel, but their float64 values are not quite.
func TestDependenceUpToRoundingIsNotAnExactZero(t *testing.T) {
	s := record(t, mat.NewDense(2, 2, []float64{9, 3, 0.6, 0.2}), 2)
	if s.Exact || s.Lower != 0 || s.Upper == 0 || s.Upper > 1e-14 || len(s.Unexcited) != 1 {
		t.Errorf("got %v, missing %v", s, s.Unexcited)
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

// randomRecord has, if coarse, repeated, parallel and zero rows.
func randomRecord(rng *rand.Rand, rows, n int, coarse bool) *mat.Dense {
	data := make([]float64, rows*n)
	for i := range data {
		if coarse {
			data[i] = float64(rng.IntN(3) - 1)
		} else {
			data[i] = rng.NormFloat64() * math.Exp(rng.NormFloat64())
		}
	}
	return mat.NewDense(rows, n, data)
}

func TestExactAndBoundsAgainstBruteForce(t *testing.T) {
	const tolerance = 1e-12
	rng := ht.NewRand(1)
	for trial := range 200 {
		n := 1 + rng.IntN(4)
		window := n + rng.IntN(5)
		phi := randomRecord(rng, window+rng.IntN(15), n, trial%2 == 0)
		levels, err := excite.Windows(phi, window)
		if err != nil {
			t.Fatal(err)
		}
		want := math.Inf(1)
		for start, level := range levels {
			truth := bruteForce(phi.Slice(start, start+window, 0, n).(*mat.Dense))
			want = min(want, truth)
			if math.Abs(level.Lower-truth) > tolerance {
				t.Fatalf("trial %d, window %d: %v, want %v", trial, start, level, truth)
			}
		}
		for _, budget := range []float64{0, 2000, math.Inf(1)} {
			s := record(t, phi, window, excite.Budget(budget))
			witness := excite.Along(phi.Slice(s.Worst, s.Worst+window, 0, n), s.Direction)
			switch {
			case s.Lower > want+tolerance || s.Upper < want-tolerance:
				t.Fatalf("trial %d, budget %g: %v excludes %v", trial, budget, s, want)
			case math.Abs(witness-s.Upper) > tolerance:
				t.Fatalf("trial %d, budget %g: %v, but %v along it", trial, budget, s, witness)
			case s.Exact != (s.Lower == s.Upper) || math.IsInf(budget, 1) && !s.Exact:
				t.Fatalf("trial %d, budget %g: %v has the wrong kind", trial, budget, s)
			case want > 1e-9 && s.Lower == 0:
				t.Fatalf("trial %d, budget %g: no bound on %v", trial, budget, want)
			}
		}
	}
}

// A window of 10 rows and 3 columns has 45 pairs of rows, each of which takes some 100
// multiplications. With its exact arithmetic that is 5,000 to 50,000.
func TestWindowsAreExactUntilTheBudgetIsSpent(t *testing.T) {
	phi := randomRecord(ht.NewRand(4), 109, 3, false)
	levels, err := excite.Windows(phi, 10, excite.Budget(2e5))
	if err != nil {
		t.Fatal(err)
	}
	exact := slices.IndexFunc(levels, func(l excite.Level) bool { return !l.Exact })
	if exact < 4 || exact > 40 || levels[99].Exact {
		t.Errorf("the first %d of 100 windows are exact", exact)
	}
}

// Finding a window's weakest direction allocates, and its lower bound does not.
func TestFewWindowsAreExaminedBeyondTheBudget(t *testing.T) {
	const rows = 2000
	phi := ht.Tabulate(rows, figure2)
	allocations := testing.AllocsPerRun(1, func() { record(t, phi, 20, excite.Budget(0)) })
	if allocations > 2*rows {
		t.Errorf("%v allocations for %d rows", allocations, rows)
	}
}

func TestUnexcitedRecord(t *testing.T) {
	phi := mat.NewDense(4, 3, []float64{1, -2, 1, 1, -2, 1, 1, -2, 1, 2, -1, -2})
	s := record(t, phi, 3)
	if !s.Exact || s.Upper != 0 || len(s.Unexcited) != 2 {
		t.Fatalf("got %v, missing %v", s, s.Unexcited)
	}
	if &s.Direction[0] == &s.Unexcited[0][0] {
		t.Error("Direction and Unexcited share memory")
	}
	crossProduct := []float64{5, 4, 3}
	floats.Scale(1/math.Sqrt(50), crossProduct)
	basis, err := excite.Unexcited(phi)
	if err != nil || len(basis) != 1 || !floats.EqualApprox(basis[0], crossProduct, 1e-14) {
		t.Errorf("got %v, %v; want %v", basis, err, crossProduct)
	}
}

// The singular values of the rows (1, 1 ± δ) are in the ratio δ/2. For 1,000 rows, a ratio below
// 1000·2⁻⁵² = 2.2·10⁻¹³ counts as zero.
func TestUnexcitedAtTheTolerance(t *testing.T) {
	for delta, want := range map[float64]int{2e-13: 1, 1e-12: 0} {
		phi := ht.Tabulate(1000, func(k int) []float64 {
			return []float64{0.75, 0.75 * (1 + delta*float64(1-2*(k%2)))}
		})
		if basis, err := excite.Unexcited(phi); err != nil || len(basis) != want {
			t.Errorf("δ = %v: got %v, %v", delta, basis, err)
		}
	}
}

// The first two columns are proportional, and so are the last two, which are tiny.
func TestUnexcitedBesideSmallColumns(t *testing.T) {
	rng := ht.NewRand(2)
	phi := ht.Tabulate(30, func(int) []float64 {
		large := rng.NormFloat64()
		small := 1e-20 * rng.NormFloat64()
		return []float64{3 * large, 4 * large, small, small}
	})
	basis, err := excite.Unexcited(phi)
	if err != nil || len(basis) != 2 {
		t.Fatalf("got %v, %v", basis, err)
	}
	for _, want := range [][]float64{{0.8, -0.6, 0, 0}, {0, 0, math.Sqrt(0.5), -math.Sqrt(0.5)}} {
		inSpan := math.Hypot(floats.Dot(basis[0], want), floats.Dot(basis[1], want))
		if math.Abs(inSpan-1) > 1e-12 {
			t.Errorf("%v is not in the span of %v", want, basis)
		}
	}
}

func TestBadInput(t *testing.T) {
	for _, test := range []struct {
		phi  mat.Matrix
		want error
	}{
		{phi: nil, want: ht.ErrLength},
		{phi: (*mat.Dense)(nil), want: ht.ErrLength},
		{phi: new(mat.Dense), want: ht.ErrLength},
		{phi: mat.NewDense(1, 1, []float64{1}), want: ht.ErrLength},
		{phi: mat.NewDense(2, 1, []float64{1, math.NaN()}), want: ht.ErrNotFinite},
		{phi: mat.NewDense(2, 1, []float64{1, 1e200}), want: ht.ErrOverflow},
	} {
		if _, err := excite.Record(test.phi, 2); !errors.Is(err, test.want) {
			t.Errorf("%#v: got %v, want %v", test.phi, err, test.want)
		}
	}
	phi := ht.Tabulate(5, figure2)
	if !math.IsNaN(excite.Along(nil, nil)) || !math.IsNaN(excite.Along(phi, []float64{1})) {
		t.Error("a nil record or a direction of the wrong length has a level")
	}
	_, err := excite.Windows(phi, 3, excite.Budget(math.NaN()))
	if !errors.Is(err, ht.ErrNotFinite) {
		t.Errorf("a budget of NaN: %v", err)
	}
	if _, err := excite.Unexcited(nil); !errors.Is(err, ht.ErrLength) {
		t.Errorf("the unexcited directions of nil: %v", err)
	}
	if _, err := excite.BestWindow(phi, 0, excite.Summary.Normalised); err == nil {
		t.Error("a longest window of 0 was accepted")
	}
	if _, err := excite.BestWindow(phi, 3, nil, nil); err == nil {
		t.Error("a nil score was accepted")
	}
	wide := mat.NewDense(2, 1e6, nil)
	if _, err := excite.Record(wide, 2); err == nil || !strings.Contains(err.Error(), "GiB") {
		t.Errorf("a million regressors: %v", err)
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
