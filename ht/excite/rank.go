package excite

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/rounding"
)

// Unexcited returns an orthonormal basis of the directions to which every row of
// phi is orthogonal, up to the rounding of its elements. No tuner can learn θ* along
// them. Rows and columns are brought to one scale first, so a regressor that is
// merely small does not count as unexcited.
//
// It fails if phi is nil or empty, holds a value that is not finite or whose square
// overflows, or has so many columns that the work would take more than 2 GiB.
func Unexcited(phi mat.Matrix) ([][]float64, error) {
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return nil, err
	}
	const matrices = 3 // the decomposition, its vectors and the basis
	if err := regressors.CheckMemory(matrices, dense.RawMatrix().Cols); err != nil {
		return nil, err
	}
	return missedDirections(dense), nil
}

// missedDirections is [Unexcited] for rows that have been checked.
func missedDirections(rows *mat.Dense) [][]float64 {
	m, n := rows.Dims()
	scaled := mat.DenseCopyOf(rows)
	exponents := scaleColumns(scaled)
	for i := range m {
		scaleToUnit(scaled.RawRowView(i))
	}
	values, vectors := decompose(scaled)
	if vectors == nil {
		return nil
	}
	tolerance := rounding.Error(max(m, n))
	var basis [][]float64
	for j := n - 1; j >= 0 && values[j] <= tolerance*values[0]; j-- {
		basis = append(basis, mat.Col(nil, j, vectors))
	}
	unscale(basis, exponents)
	for i, w := range basis {
		for _, earlier := range basis[:i] {
			floats.AddScaled(w, -floats.Dot(w, earlier), earlier)
		}
		floats.Scale(1/floats.Norm(w, 2), w)
		orient(w)
	}
	return basis
}

// unscale turns an orthonormal basis for the scaled columns into a well-conditioned
// basis of the same directions for the original columns.
//
// Dividing by the scales alone would magnify the rounding noise in the elements of
// small columns, and could leave the vectors nearly parallel. So noise is set to
// zero, and the element that will be a vector's largest is eliminated from the rest.
func unscale(basis [][]float64, exponents []int) {
	noise := rounding.Error(8 * len(exponents))
	for i, w := range basis {
		floats.Scale(1/floats.Norm(w, 2), w)
		pivot := 0
		largest := math.Inf(-1) // log₂ of the pivot after unscaling
		for j, element := range w {
			if math.Abs(element) < noise {
				w[j] = 0
				continue
			}
			size := math.Log2(math.Abs(element)) - float64(exponents[j])
			if size > largest {
				pivot = j
				largest = size
			}
		}
		for _, later := range basis[i+1:] {
			floats.AddScaled(later, -later[pivot]/w[pivot], w)
			later[pivot] = 0
		}
		for j := range w {
			w[j] = math.Ldexp(w[j], exponents[pivot]-exponents[j])
		}
	}
}

// decompose returns the n singular values of a, largest first, and its right
// singular vectors as columns. Both are nil if the decomposition fails.
func decompose(a *mat.Dense) (values []float64, vectors *mat.Dense) {
	m, n := a.Dims()
	kind := mat.SVDThinV
	if m < n {
		kind = mat.SVDFullV
	}
	var svd mat.SVD
	if !svd.Factorize(a, kind) {
		return nil, nil
	}
	vectors = new(mat.Dense)
	svd.VTo(vectors)
	values = make([]float64, n)
	svd.Values(values[:min(m, n)])
	return values, vectors
}

// scaleColumns applies scaleToUnit to each column of a, and returns the exponents.
func scaleColumns(a *mat.Dense) []int {
	m, n := a.Dims()
	exponents := make([]int, n)
	column := make([]float64, m)
	for j := range n {
		mat.Col(column, j, a)
		exponents[j] = scaleToUnit(column)
		a.SetCol(j, column)
	}
	return exponents
}

// scaleToUnit divides x by the power of two that brings its largest element into
// [1/2, 1), and returns the exponent. That is exact unless an element underflows.
func scaleToUnit(x []float64) int {
	_, exponent := math.Frexp(floats.Norm(x, math.Inf(1)))
	scaleByPowerOfTwo(x, -exponent)
	return exponent
}

func scaleByPowerOfTwo(x []float64, exponent int) {
	for i := range x {
		x[i] = math.Ldexp(x[i], exponent)
	}
}

// orient fixes the arbitrary sign of a unit vector: it makes the first sizeable
// element positive.
func orient(w []float64) {
	first := slices.IndexFunc(w, func(x float64) bool { return math.Abs(x) > 1e-6 })
	if first >= 0 && w[first] < 0 {
		floats.Scale(-1, w)
	}
	for i, x := range w {
		if x == 0 {
			w[i] = 0 // −0 would be printed with its sign
		}
	}
}
