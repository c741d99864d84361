package ht

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/vec"
)

// Kalman is the Kalman filter for parameters that follow a random walk. It works in units
// of the noise's deviation: y has noise of variance 1, and between samples each parameter
// takes an independent step of deviation q. With s = 1 + φᵀPφ,
//
//	θ ← θ − Pφ·e/s
//	P ← P − PφφᵀP/s + q²I
//
// If those assumptions hold, no linear estimator has a smaller mean square error. A step
// costs O(n²).
//
// # Rounding
//
// The square-root forms of the filter need O(n³) to add q²I, so this one updates P itself,
// with diagonal loading. P is exactly symmetric, and each step adds 4n·2⁻⁵² of every Pᵢᵢ
// back to it. In practice that exceeds the step's rounding errors, which would otherwise
// make P indefinite.
//
// The loading acts as a further drift of 3·10⁻⁸·√(n·Pᵢᵢ). It matters only if q is smaller
// still, and k samples fix some combination of the parameters about 10⁷/√(nk) times more
// closely than the parameters themselves. The filter then forgets old samples that it should
// have kept, and P is too large. For q = 0, [RLS] is the same filter without that limit.
type Kalman struct {
	drift, covariance float64

	theta []float64
	p     []float64 // P, n×n by rows
	gain  []float64 // Pφ, and then Pφ/√s

	// A step computes these first, and stores them unless one has overflowed.
	nextTheta, nextDiagonal []float64
}

// loadingPerParameter times n is the share of Pᵢᵢ that a step adds to it.
const loadingPerParameter = 4 * 0x1p-52

// NewKalman returns the Kalman filter for n parameters with drift q ≥ 0 and initial
// covariance p₀·I, where p₀ ≥ 0. A p₀ of zero says that the starting θ is exact. It fails
// with [ErrGain] for other gains, with [ErrLength] if n is over 2¹⁴, and as [Initial]
// describes for a bad n or start.
func NewKalman(n int, drift, covariance float64, start ...Initial) (*Kalman, error) {
	if n > 0 && n > maxValues/n {
		return nil, fmt.Errorf("%w: %d parameters are too many for a Kalman filter", ErrLength, n)
	}
	theta, _, err := startingState(n, start)
	if err != nil {
		return nil, err
	}
	if err := checkNotNegative("the drift", drift); err != nil {
		return nil, err
	}
	if !finite(drift * drift) {
		return nil, fmt.Errorf("%w: the drift is %v, whose square overflows", ErrGain, drift)
	}
	if err := checkNotNegative("the initial covariance", covariance); err != nil {
		return nil, err
	}
	t := &Kalman{
		drift:        drift,
		covariance:   covariance,
		theta:        theta,
		p:            vec.Aligned(n * n),
		gain:         vec.Aligned(n),
		nextTheta:    make([]float64, n),
		nextDiagonal: make([]float64, n),
	}
	for i := range n {
		t.row(i)[i] = covariance
	}
	return t, nil
}

func (t *Kalman) row(i int) []float64 { return t.p[i*len(t.theta):][:len(t.theta)] }

// Step implements [Tuner].
func (t *Kalman) Step(phi []float64, y float64) (float64, error) {
	n := len(t.theta)
	if len(phi) != n {
		return 0, lengthError("φ", len(phi), n)
	}
	for i := range n {
		t.gain[i], _ = vec.Dots2(phi, t.row(i))
	}
	phiTheta, phiPPhi, phiPhi := vec.Dots3(phi, t.theta, t.gain)
	e := phiTheta - y
	rootS := math.Sqrt(1 + phiPPhi)

	loading := loadingPerParameter * float64(n)
	for i := range n {
		t.gain[i] /= rootS
		gain := t.gain[i]
		variance := t.row(i)[i]
		t.nextTheta[i] = t.theta[i] - gain*(e/rootS)
		t.nextDiagonal[i] = variance - gain*gain + (t.drift*t.drift + loading*variance)
	}
	if !finite(rootS) || !finite(phiPhi) || !allFinite(t.nextTheta) || !allFinite(t.nextDiagonal) {
		return 0, stepError(phi, y)
	}

	// No element of P is larger than its largest diagonal one, so this cannot overflow.
	for i, gain := range t.gain {
		vec.AddScaled(t.gain, t.row(i), -gain)
		t.row(i)[i] = t.nextDiagonal[i]
	}
	copy(t.theta, t.nextTheta)
	return e, nil
}

// Theta returns a copy of θ.
func (t *Kalman) Theta() []float64 { return slices.Clone(t.theta) }

// Covariance returns a copy of P: the covariance of θ − θ* at the next sample, in units of
// the noise's variance. It includes the q²I of the drift since the last sample.
func (t *Kalman) Covariance() *mat.SymDense {
	if len(t.theta) == 0 {
		return nil // it was not made by NewKalman
	}
	return mat.NewSymDense(len(t.theta), slices.Clone(t.p))
}

// Adjust implements [Adjustable]. It leaves P as it is.
func (t *Kalman) Adjust(change func([]float64)) { change(t.theta) }
