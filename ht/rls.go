package ht

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/vec"
)

// RLS is recursive least squares with forgetting. Until one of the floors
// below is reached, which takes a loss of excitation and λ < 1, θ after k samples
// minimises
//
//	λᵏ‖θ − θ₀‖²/p₀ + Σᵢ λᵏ⁻ⁱ(φᵢᵀθ − yᵢ)²
//
// It keeps the triangular square root R of the information matrix and updates it
// by Givens rotations, so the covariance cannot lose symmetry or definiteness. A
// step costs O(n²), and as much again for each parameter that has to be held.
//
// # Wind-up
//
// Noise of size σ makes θᵢ uncertain by σ/Rᵢᵢ, given the parameters after it. Once
// a column fades, or comes to depend on the others, plain forgetting drives Rᵢᵢ to
// zero and the noise moves θ without limit. Here no sample is used while an Rᵢᵢ is
// below its floor. Rᵢᵢ is raised by adding the equation "θᵢ stays where it is", which
// holds that parameter and lets the others keep tracking. The floor is the lower of
// two levels:
//
//   - a twentieth of the largest Rᵢᵢ that the data have given, so the
//     uncertainty of θᵢ stays within 20 times its best;
//   - the Rᵢᵢ at which the recent prediction errors leave θᵢ uncertain by a
//     twentieth of the largest size that it was reliably found to have, so weak but
//     clean data are still followed.
//
// Two kinds of column have no such history. For one whose first 20 values are zero,
// the first level is the initial 1/√p₀, up to 10⁻³. For one that has always nearly
// depended on the others, it rises to 10⁻³ of the column's root sum of squares when
// it is first reached. Either drops to the level of the data once the errors have
// been correlated with the column for some 150 samples or more. To limit the effect of
// rounding, no floor is under 10⁻¹² of that root sum of squares.
//
// So an input that stops exciting cannot make θ diverge, however long that lasts. In
// return, a parameter is tracked slowly while its excitation is far below its
// past and its effect is lost in the noise. The floors do not cure a wrong model:
// an offset in y that no column describes is taken up by a slowly fading column,
// until the floor stops it. Nor do they cure a column that is too weak for the
// noise from its first sample on, which cannot be told from one in small units.
// Its parameter is that of least squares, about the noise divided by the column: over
// 10⁸ at times for noise of 0.01 and a column of 10⁻⁹. The predictions stay good while
// the column stays weak. Drop such a column, or bound its parameter with [Robust].
// A memory 1/(1 − λ) of only two or three samples loses excitation by chance, so
// the floors then act now and again on any data.
type RLS struct {
	forgetting, covariance float64

	// A step builds next from now, and swaps them unless it fails.
	now, next *rlsState
	row       []float64 // the equation being absorbed
}

// rlsState is the state of RLS. The unknown of its triangle is the change of θ.
type rlsState struct {
	triangle
	theta  []float64
	energy []float64 // the forgotten sum of squares of each regressor
	floors floors
}

func newRLSState(n int) *rlsState {
	return &rlsState{
		triangle: newTriangle(n),
		theta:    make([]float64, n),
		energy:   make([]float64, n),
		floors:   floors{Columns: make([]columnHistory, n)},
	}
}

// NewRLS returns RLS for n parameters with forgetting factor 0 < λ ≤ 1 and initial
// covariance p₀·I, where p₀ > 0. It fails with [ErrGain] for other gains, with
// [ErrLength] if n is over 2¹⁴, and as [Initial] describes for a bad n or start.
func NewRLS(n int, forgetting, covariance float64, start ...Initial) (*RLS, error) {
	if n > 0 && n > maxValues/n {
		return nil, fmt.Errorf("%w: %d parameters are too many for RLS", ErrLength, n)
	}
	theta, _, err := startingState(n, start)
	if err != nil {
		return nil, err
	}
	if err := checkPositive("the initial covariance", covariance); err != nil {
		return nil, err
	}
	if !finite(forgetting) || forgetting <= 0 || forgetting > 1 {
		return nil, fmt.Errorf("%w: the forgetting factor is %v, want 0 < λ ≤ 1",
			ErrGain, forgetting)
	}
	t := &RLS{
		forgetting: forgetting,
		covariance: covariance,
		now:        newRLSState(n),
		next:       newRLSState(n),
		row:        vec.Aligned(n),
	}
	copy(t.now.theta, theta)
	for i := range n {
		t.now.row(i)[i] = 1 / math.Sqrt(covariance)
	}
	return t, nil
}

// Step implements [Tuner].
func (t *RLS) Step(phi []float64, y float64) (float64, error) {
	e, err := t.begin(phi, y)
	if err != nil {
		return 0, err
	}
	t.solve()
	if err := t.commit(); err != nil {
		return 0, err
	}
	return e, nil
}

// begin forgets, and then absorbs the sample, in the next state. It returns the
// prediction error.
func (t *RLS) begin(phi []float64, y float64) (float64, error) {
	if err := checkSample(phi, y, len(t.row)); err != nil {
		return 0, err
	}
	e := floats.Dot(phi, t.now.theta) - y

	t.next.scaleFrom(&t.now.triangle, math.Sqrt(t.forgetting))
	for i, p := range phi {
		t.next.energy[i] = t.forgetting*t.now.energy[i] + p*p
	}
	forgets := t.forgetting < 1
	if forgets {
		t.restoreFloors(e)
	}
	copy(t.row, phi)
	t.next.absorb(t.row, -e)
	if forgets {
		t.updateHistory(t.row, e)
	}
	return e, nil
}

// addPrior adds to the next state the equation that θᵢ changes by the given amount,
// with the information weight².
func (t *RLS) addPrior(i int, weight, change float64) {
	clear(t.row)
	t.row[i] = weight
	t.next.absorb(t.row, weight*change)
}

// solve finds the next θ from the equations absorbed.
func (t *RLS) solve() {
	change := t.next.solve()
	floats.AddTo(t.next.theta, t.now.theta, change)
}

// commit makes the next state the present one, unless it has overflowed.
func (t *RLS) commit() error {
	next := t.next
	if !allFinite(next.theta) || !allFinite(next.energy) || !finite(next.floors.Noise) {
		return errStepOverflow
	}
	for i := range next.n {
		if !finite(next.pivot(i)) {
			return errStepOverflow
		}
	}
	t.now, t.next = t.next, t.now
	return nil
}

// Theta returns a copy of θ.
func (t *RLS) Theta() []float64 {
	if t.now == nil {
		return nil // it was not made by NewRLS
	}
	return slices.Clone(t.now.theta)
}

// Covariance returns P = (RᵀR)⁻¹, in O(n³) operations. Without forgetting it is the
// covariance of θ − θ*, in units of the noise's variance. With λ near 1 and steady
// excitation, the covariance that noise causes is about half of P. P includes the
// information that the floors and the leakage of [Robust] have added.
func (t *RLS) Covariance() *mat.SymDense {
	if t.now == nil {
		return nil // it was not made by NewRLS
	}
	n := t.now.n
	p := t.now.elements()
	// This inverts in place. It fails only for a pivot of zero, which R never has.
	lapack64.Potri(mat.NewTriDense(n, mat.Upper, p).RawTriangular())
	return mat.NewSymDense(n, p)
}

// Adjust implements [Adjustable].
func (t *RLS) Adjust(change func([]float64)) { change(t.now.theta) }
