package excite

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

const roundoff = 0x1p-53

func searchOf(t *testing.T, phi mat.Matrix, window int, options ...Option) *search {
	t.Helper()
	s, err := newSearch(phi, window, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLowerBoundsInClosedForm(t *testing.T) {
	for name, test := range map[string]struct {
		phi  *mat.Dense
		want float64
	}{
		// Σφφᵀ/‖φ‖ = diag(9, 6), and the square roots of Σφφᵀ are smaller.
		"weighted": {
			phi:  mat.NewDense(6, 2, []float64{3, 0, 0, 2, 3, 0, 0, -2, 3, 0, 0, 2}),
			want: 6.0 / 6,
		},
		// Σφφᵀ = diag(288, 50), and Σφφᵀ/‖φ‖ is that over 13.
		"plain": {phi: mat.NewDense(2, 2, []float64{12, 5, 12, -5}), want: math.Sqrt(50) / 2},
	} {
		for _, got := range searchOf(t, test.phi, test.phi.RawMatrix().Rows).lowerBounds() {
			if !(got < test.want && got > test.want*(1-1e-12)) {
				t.Errorf("%s: got %v, want just below %v", name, got, test.want)
			}
		}
	}
}

// A sum of ΔT terms can be wrong by ΔT roundings of its largest element, wherever that is.
func TestLeastEigenvalueAllowsForTheRoundingOfTheSum(t *testing.T) {
	const window, large = 1000, 1e9
	s := searchOf(t, mat.NewDense(window, 3, nil), window)
	for i := range 3 {
		diagonal := []float64{1, 1, 1}
		diagonal[i] = large
		sum := mat.DenseCopyOf(mat.NewDiagDense(3, diagonal))
		allowance := (1 - s.leastEigenvalue(sum.RawMatrix().Data)) / (window * roundoff * large)
		if allowance < 1 || allowance > 3 {
			t.Errorf("%v: the allowance is %v times the worst error", diagonal, allowance)
		}
	}
}

// The rows H·diag(values)·H, for the reflection H = I − 11ᵀ/2, are computed without rounding.
func TestSingularBoundOfNearlyDependentColumns(t *testing.T) {
	h := mat.NewDense(4, 4, nil)
	h.Apply(func(i, j int, _ float64) float64 {
		if i == j {
			return 0.5
		}
		return -0.5
	}, h)
	for exponent := 0; exponent >= -42; exponent -= 2 {
		least := math.Ldexp(1, exponent)
		var rows mat.Dense
		rows.Product(h, mat.NewDiagDense(4, []float64{7, least, 3, 2}), h)
		ratio := searchOf(t, &rows, 4).singularBound(&rows) / (least / 4)
		if !(ratio < 1 && ratio > 1-1e-13/least) {
			t.Errorf("σmin = 2^%d: the bound is %v of σmin/ΔT", exponent, ratio)
		}
	}
}

// The row is orthogonal to w but for rounding, so the computed product has no correct digit.
func TestUpperBoundCoversCancellation(t *testing.T) {
	rng := ht.NewRand(1)
	exact := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(200) }
	for range 200 {
		sin, cos := math.Sincos(6 * rng.Float64())
		scale := math.Exp(5 * rng.NormFloat64())
		row := []float64{scale * sin, -scale * cos}
		first, second := exact(row[0]), exact(row[1])
		first.Mul(first, exact(cos))
		second.Mul(second, exact(sin))
		product, _ := first.Add(first, second).Float64()
		got := upperBound(mat.NewDense(1, 2, row), []float64{cos, sin})
		if !(got > math.Abs(product) && got < 10*roundoff*scale) {
			t.Fatalf("%v: got %v, want just above %v", row, got, math.Abs(product))
		}
	}
	got := upperBound(mat.NewDense(2, 2, []float64{1, 2, -3, -1}), []float64{0.75, 1})
	if want := (2.75 + 3.25) / 2 / 1.25; !(got > want && got < want+1e-13) {
		t.Errorf("got %v, want just above %v", got, want)
	}
}

// Most rows are orthogonal to (0, 1), which is therefore the weakest direction. The one large
// row turns the least singular vector far away from it.
func TestWeakestDirectionImprovesOnTheSingularVector(t *testing.T) {
	rows := ht.Tabulate(21, func(k int) []float64 {
		if k == 1 {
			return []float64{-6, 8}
		}
		return []float64{1, 0}
	})
	for _, scale := range []float64{1, 0x1p500, 0x1p-1070} {
		var scaled mat.Dense
		scaled.Scale(scale, rows)
		if w := weakestDirection(&scaled); !(math.Abs(w[0]) < 1e-3 && math.Abs(w[1]) > 0.999) {
			t.Errorf("scale %v: got %v", scale, w)
		}
	}
}

// No two of these rows have a single normal, so an enumeration would find no level at all.
func TestDependentRowsAreNotEnumerated(t *testing.T) {
	rows := mat.NewDense(3, 3, []float64{1, 2, 3, 2, 4, 6, 3, 6, 9})
	if level := searchOf(t, rows, 3).level(0, 0, math.Inf(1)); level.Lower != 0 {
		t.Errorf("got %v", level)
	}
}

func TestEnumerationLeavesOutZeroAndRepeatedRows(t *testing.T) {
	rows := mat.NewDense(5, 2, []float64{1, 2, 0, 0, 2, 1, 1, 2, 3, 1})
	if got := newEnumeration(rows, math.Inf(1), 0).candidates; !slices.Equal(got, []int{0, 2, 4}) {
		t.Errorf("got the rows %v", got)
	}
}

func TestEnumerationStopsWhenItsAllowanceIsSpent(t *testing.T) {
	rows := mat.NewDense(2, 2, []float64{1, 2, 2, 1})
	e := newEnumeration(rows, math.Inf(1), 1)
	e.choose(0, 0, 0)
	if e.allowance >= 0 || e.direction != nil {
		t.Errorf("%v is left, and the direction is %v", e.allowance, e.direction)
	}
}

// After each reflection the basis is orthonormal, and orthogonal to the rows so far.
func TestReflectionsKeepAnOrthonormalBasis(t *testing.T) {
	const n = 5
	rng := ht.NewRand(2)
	rows := mat.NewDense(n, n, nil)
	rows.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, rows)
	e := newEnumeration(rows, math.Inf(1), 0)
	for depth := range n - 1 {
		var projection mat.VecDense
		projection.MulVec(mat.NewDense(n-depth, n, e.bases[depth]), rows.RowView(depth))
		length := e.reflect(depth, rows.RawRowView(depth))

		size := n - depth - 1
		basis := mat.NewDense(size, n, e.bases[depth+1])
		var gram, products mat.Dense
		gram.Mul(basis, basis.T())
		products.Mul(rows.Slice(0, depth+1, 0, n), basis.T())
		identity := mat.NewDiagDense(size, slices.Repeat([]float64{1}, size))
		if !mat.EqualApprox(&gram, identity, e.basisError) || products.Norm(2) > e.basisError {
			t.Errorf("depth %d: got %v", depth, mat.Formatted(basis))
		}
		if math.Abs(length-projection.Norm(2)) > 1e-14 {
			t.Errorf("depth %d: got the length %v, want %v", depth, length, projection.Norm(2))
		}
	}
}

// The normal of two nearly parallel rows has few correct digits in floating point.
func TestNormalErrorCoversTheExactNormal(t *testing.T) {
	rng := ht.NewRand(3)
	for range 100 {
		apart := math.Pow(10, -12*rng.Float64())
		rows := mat.NewDense(2, 3, nil)
		for j := range 3 {
			rows.Set(0, j, 0.6+0.3*rng.Float64()) // in this range no column is scaled
			rows.Set(1, j, rows.At(0, j)+apart*0.1*rng.Float64())
		}
		e := newEnumeration(rows, math.Inf(1), 0)
		bound := e.addRow(1, 1, e.addRow(0, 0, 0))
		computed := e.bases[2]
		orient(computed)
		exact := unitVector(newIntegerRows(rows).nullSpace([]int{0, 1})[0])
		distance := floats.Distance(computed, exact, 2)
		if !(distance <= bound && bound < 1e-9/apart) {
			t.Fatalf("rows %v apart: the error is %v, and its bound %v", apart, distance, bound)
		}
	}
}

// The window with the least level comes last, after all those that are examined.
func TestWindowsThatAreNotExaminedStillLimitTheLevel(t *testing.T) {
	const rows = 20
	phi := ht.Tabulate(rows, func(k int) []float64 { return []float64{float64(rows + 1 - k)} })
	var windows []boundedWindow
	for start := range rows {
		windows = append(windows, boundedWindow{start: start, lower: 0.5})
	}
	if level, _ := searchOf(t, phi, 1, Budget(0)).leastLevel(windows); level.Lower > 1 {
		t.Errorf("got %v, but ε = 1", level)
	}
}

// Along (1, 0) the level is 0.025, which is below the ceiling. Turned by 0.02 it is 0.0345.
func TestRuledOutAllowsForTheErrorOfTheNormal(t *testing.T) {
	rows := ht.Tabulate(20, func(k int) []float64 {
		if k == 1 {
			return []float64{0.5, 0}
		}
		return []float64{0, 0.5}
	})
	e := newEnumeration(rows, 0.0275, 0)
	turned := []float64{math.Cos(0.02), math.Sin(0.02)}
	if !e.ruledOut(turned, 1e-6) || e.ruledOut([]float64{1, 0}, 0) {
		t.Error("an accurate normal is misjudged")
	}
	if e.ruledOut(turned, 0.02) {
		t.Error("an inaccurate normal is ruled out")
	}
}

func TestOrientMakesTheFirstSizeableElementPositive(t *testing.T) {
	w := []float64{1e-9, -0.6, 0, 0.8}
	orient(w)
	if !floats.Equal(w, []float64{-1e-9, 0.6, 0, -0.8}) || math.Signbit(w[2]) {
		t.Errorf("got %v", w)
	}
}
