package proof

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/sliding"
)

// block is a 2×2 matrix that acts on the pair (v, d).
type block [2][2]float64

func (g Gains) along(s float64) block {
	x, b := g.Gamma*s, 1-g.Beta
	gap := [2]float64{0, b} // θ⁺ − ϑ in terms of (v, d)
	if g.Law == ht.LawNA {
		gap = [2]float64{-b * g.Beta * x, b - b*g.Beta*x}
	}
	move := [2]float64{x * (1 + gap[0]), x * gap[1]} // ϑ − ϑ⁺
	return block{{1 - move[0], -move[1]}, {gap[0] + move[0], gap[1] + move[1]}}
}

// StepMatrix returns the 2×2 matrix that takes the components of (v, d) along φ
// through one step, for s = ‖φ‖²/N. Across φ the step is that for s = 0. V never
// rises exactly when its norm is at most 1 for all s in [0, 1).
func (g Gains) StepMatrix(s float64) *mat.Dense {
	a := g.along(s)
	return mat.NewDense(2, 2, []float64{a[0][0], a[0][1], a[1][0], a[1][1]})
}

// transition is a product of step matrices, e^logScale·m; the scale keeps long
// products in range.
type transition struct {
	m        *mat.Dense
	logScale float64
}

func (t *transition) normalise() {
	data := t.m.RawMatrix().Data
	if size := floats.Norm(data, math.Inf(1)); size > 0 {
		floats.Scale(1/size, data)
		t.logScale += math.Log(size)
	}
}

// rate returns −ln‖·‖², with what is only rounding made zero.
func (t *transition) rate() float64 {
	var svd mat.SVD
	if math.IsNaN(mat.Sum(t.m)) || !svd.Factorize(t.m, mat.SVDNone) {
		return math.NaN()
	}
	rate := -2 * (t.logScale + math.Log(svd.Values(nil)[0]))
	if math.Abs(rate) < 1e-11 {
		return 0
	}
	return rate
}

// transitions multiplies the 2n×2n matrices A(φ) that take (v, d) through a step.
// A(φ) differs from a diagonal matrix only along φ, so applying it costs O(n²).
func (g Gains) transitions(phi *mat.Dense) sliding.Monoid[*transition] {
	n := phi.RawMatrix().Cols
	across := [2]float64{1, 1 - g.Beta}
	unit := make([]float64, n)
	// step sets dst to A·src, or to src·A.
	step := func(dst, src *transition, i int, onLeft bool) {
		row := phi.RawRowView(i)
		norm := floats.Norm(row, 2)
		for j, p := range row {
			unit[j] = p / max(norm, math.SmallestNonzeroFloat64)
		}
		a := g.along(sq(norm) / (1 + sq(norm)))
		a[0][0], a[1][1] = a[0][0]-across[0], a[1][1]-across[1]
		lineStride, stride := 1, 2*n
		if !onLeft {
			a[0][1], a[1][0], lineStride, stride = a[1][0], a[0][1], stride, lineStride
		}
		for line := range 2 * n {
			from, to := src.m.RawMatrix().Data[line*lineStride:], dst.m.RawMatrix().Data[line*lineStride:]
			var v, d float64
			for j, u := range unit {
				v, d = v+u*from[j*stride], d+u*from[(n+j)*stride]
			}
			for half := range 2 {
				move := a[half][0]*v + a[half][1]*d
				for j, u := range unit {
					at := (half*n + j) * stride
					to[at] = across[half]*from[at] + move*u
				}
			}
		}
		dst.logScale = src.logScale
		dst.normalise()
	}
	return sliding.Monoid[*transition]{
		New: func() *transition {
			identity := mat.NewDense(2*n, 2*n, nil)
			for i := range 2 * n {
				identity.Set(i, i, 1)
			}
			return &transition{m: identity}
		},
		Prepend: func(dst *transition, i int, rest *transition) { step(dst, rest, i, false) },
		Append:  func(dst, rest *transition, i int) { step(dst, rest, i, true) },
		Join: func(dst, first, second *transition) {
			dst.m.Mul(second.m, first.m)
			dst.logScale = first.logScale + second.logScale
		},
	}
}

// maxProductElements caps the partial products that WindowRate holds, at 1 GiB.
const maxProductElements = 1 << 27

// WindowRate returns the largest r for which V shrinks by at least e⁻ʳ over every
// window of the record, from any state, and the first row of a window that
// attains it. This is a proved bound at any gains, for this record only: r ≤ 0
// promises no decay. Within a window V may rise unless the gains have a
// [Guarantee]. The time is linear in the record and independent of the window.
func WindowRate(g Gains, phi mat.Matrix, window int) (rate float64, worst int, err error) {
	if err := g.check(); err != nil {
		return 0, 0, err
	}
	dense, _, err := regressors.Check(phi, window)
	if err != nil {
		return 0, 0, err
	}
	rows, n := dense.Dims()
	if min(window, rows-window+1)*4*n*n > maxProductElements {
		return 0, 0, fmt.Errorf("a window of %d samples with %d regressors needs more than 1 GiB: shorten it", window, n)
	}
	rate = math.Inf(1)
	for start, product := range g.transitions(dense).Windows(rows, window) {
		r := product.rate()
		if math.IsNaN(r) {
			return 0, 0, fmt.Errorf("the window at row %d: %w", start, ht.ErrOverflow)
		}
		if r < rate {
			rate, worst = r, start
		}
	}
	return rate, worst, nil
}

// ObservedRate returns the mean decay of ln V per sample over the whole record,
// from the worst starting state. It describes the long run, and bounds no single
// window.
func ObservedRate(g Gains, phi mat.Matrix) (float64, error) {
	rows, _ := phi.Dims()
	rate, _, err := WindowRate(g, phi, rows)
	if err != nil {
		return 0, err
	}
	return rate / float64(rows), nil
}
