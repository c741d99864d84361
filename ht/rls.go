package ht

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// RLS is recursive least squares with forgetting. After k samples θ minimises
//
//	λᵏ‖θ − θ₀‖²/p₀ + Σᵢ λᵏ⁻ⁱ(φᵢᵀθ − yᵢ)²
//
// It keeps the triangular square root R of the information matrix and updates it
// by Givens rotations, so the covariance cannot lose symmetry or definiteness. A
// step costs O(n²). Forgetting stops in a direction whose information has fallen
// to 10⁻¹² of its column's, so an input that stops exciting cannot blow θ up.
type RLS struct {
	forgetting, covariance float64
	now, next              rlsState
	row, correction        []float64
}

type rlsState struct {
	theta  []float64
	root   []float64 // R, n×n by rows
	energy []float64 // the forgotten sum of squares of each regressor
}

// NewRLS returns RLS for n parameters with forgetting factor 0 < λ ≤ 1 and
// initial covariance p₀·I.
func NewRLS(n int, forgetting, covariance float64, start ...Initial) (*RLS, error) {
	if n > 0 && n > maxValues/n {
		return nil, fmt.Errorf("%w: %d parameters are too many for RLS", ErrLength, n)
	}
	theta, spare, err := startingState(n, start)
	if err := cmp.Or(err, checkPositive("the initial covariance", covariance)); err != nil {
		return nil, err
	}
	if !(forgetting > 0 && forgetting <= 1) {
		return nil, fmt.Errorf("%w: the forgetting factor is %v, want 0 < λ ≤ 1", ErrGain, forgetting)
	}
	t := &RLS{
		forgetting: forgetting, covariance: covariance,
		now:  rlsState{theta, make([]float64, n*n), make([]float64, n)},
		next: rlsState{spare, make([]float64, n*n), make([]float64, n)},
		row:  make([]float64, n), correction: make([]float64, n),
	}
	for i := range n {
		t.now.root[i*n+i] = 1 / math.Sqrt(covariance)
	}
	return t, nil
}

// Step implements [Tuner].
func (t *RLS) Step(phi []float64, y float64) (float64, error) {
	n := len(t.row)
	if len(phi) != n {
		return 0, lengthError("φ", len(phi), n)
	}
	e := floats.Dot(phi, t.now.theta) - y
	t.rotateIn(phi, -e)
	for i := n - 1; i >= 0; i-- { // solve R·δ = correction in place
		r := t.next.root[i*n : (i+1)*n]
		t.correction[i] = (t.correction[i] - floats.Dot(r[i+1:], t.correction[i+1:])) / r[i]
		t.next.theta[i] = t.now.theta[i] + t.correction[i]
	}
	if !allFinite(t.next.theta) || !allFinite(t.next.energy) {
		return 0, refusal(phi, y)
	}
	t.now, t.next = t.next, t.now
	return e, nil
}

// rotateIn triangularises [√λR 0; φᵀ residual] into next.root and correction.
func (t *RLS) rotateIn(phi []float64, residual float64) {
	const relativeFloor, absoluteFloor = 1e-6, 1e-100
	n, fade := len(phi), math.Sqrt(t.forgetting)
	copy(t.row, phi)
	for i, p := range phi {
		from, to := t.now.root[i*n:(i+1)*n], t.next.root[i*n:(i+1)*n]
		t.next.energy[i] = t.forgetting*t.now.energy[i] + p*p
		floor := max(absoluteFloor, relativeFloor*math.Sqrt(t.now.energy[i]))
		pivot := max(fade*from[i], min(from[i], floor))
		to[i] = math.Hypot(pivot, t.row[i])
		cos, sin := pivot/to[i], t.row[i]/to[i]
		for j := i + 1; j < n; j++ {
			r := fade * from[j]
			to[j], t.row[j] = cos*r+sin*t.row[j], cos*t.row[j]-sin*r
		}
		t.correction[i], residual = sin*residual, cos*residual
	}
}

// Theta returns a copy of θ.
func (t *RLS) Theta() []float64 { return slices.Clone(t.now.theta) }

// Adjust implements [Adjustable].
func (t *RLS) Adjust(change func([]float64)) { change(t.now.theta) }
