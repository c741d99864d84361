package ht

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/vec"
)

// AP is affine projection, stable for 0 < α < 2:
//
//	θ ← θ − αΦᵀ(ΦΦᵀ + εI)⁻¹(Φθ − y)
//
// The rows of Φ and y are the latest samples: as many as the order, or all so far if those
// are fewer. Order 1 is [NLMS]. A higher order learns faster when successive regressors
// point in nearly the same direction, and passes more noise to θ. A step costs
// O(order·n + order³).
//
// Each row's ε is raised to 10⁻¹² of its ‖φ‖² if it is below that. A smaller one would be
// lost in rounding, and repeated or dependent rows would then make the matrix singular.
type AP struct {
	alpha, epsilon float64
	theta, next    []float64 // a step builds next, and copies it to θ unless it fails

	// window[0] is the sample of the present step, and window[i] came i samples earlier.
	window []apSample
	past   int // how many earlier samples it holds

	factor  []float64 // the lower Cholesky factor of ΦΦᵀ + εI, order×order by rows
	weights []float64 // Φθ − y, and then (ΦΦᵀ + εI)⁻¹ times that
}

// leastEpsilonShare is the least ε of a row, as a share of its ‖φ‖². It is some thousands
// of times the rounding error of ΦΦᵀ.
const leastEpsilonShare = 1e-12

// sample is one equation φᵀθ = y, and its stored form.
type sample struct {
	Phi []float64 `json:"phi"`
	Y   float64   `json:"y"`
}

// apSample is a sample with its elements of ΦΦᵀ.
type apSample struct {
	sample
	products []float64 // element i is φ times the φ of i samples earlier
}

// NewAP returns affine projection for n parameters, over order ≥ 1 samples, with step size
// α > 0 and regularisation ε ≥ 0. It fails with [ErrGain] for other gains, with [ErrLength]
// if it would hold over 2²⁸ numbers, and as [Initial] describes for a bad n or start.
func NewAP(n, order int, alpha, epsilon float64, start ...Initial) (*AP, error) {
	theta, _, err := startingState(n, start)
	if err != nil {
		return nil, err
	}
	if order < 1 {
		return nil, fmt.Errorf("%w: the order is %d, want 1 or more", ErrGain, order)
	}
	if order > maxValues || order > maxValues/(n+2*order) {
		return nil, fmt.Errorf("%w: the order %d is too high to hold", ErrLength, order)
	}
	if err := checkPositive("α", alpha); err != nil {
		return nil, err
	}
	if err := checkNotNegative("ε", epsilon); err != nil {
		return nil, err
	}
	t := &AP{
		alpha:   alpha,
		epsilon: epsilon,
		theta:   theta,
		next:    vec.Aligned(n),
		window:  make([]apSample, order),
		factor:  make([]float64, order*order),
		weights: make([]float64, order),
	}
	for i := range t.window {
		t.window[i].Phi = vec.Aligned(n)
		t.window[i].products = make([]float64, order)
	}
	return t, nil
}

// Step implements [Tuner].
func (t *AP) Step(phi []float64, y float64) (float64, error) {
	if len(phi) != len(t.theta) || len(phi) == 0 {
		return 0, lengthError("φ", len(phi), len(t.theta))
	}
	weights := t.enter(phi, y)
	e := weights[0]
	if !finite(e) || !finite(t.window[0].products[0]) {
		return 0, stepError(phi, y)
	}
	t.factorise()
	t.solve(weights)

	copy(t.next, t.theta)
	for i, weight := range weights {
		vec.AddScaled(t.window[i].Phi, t.next, -t.alpha*weight)
	}
	if !allFinite(t.next) {
		return 0, errStepOverflow
	}
	copy(t.theta, t.next)
	t.advance()
	return e, nil
}

// enter puts a sample at the front of the window, and returns Φθ − y.
func (t *AP) enter(phi []float64, y float64) []float64 {
	newest := &t.window[0]
	copy(newest.Phi, phi)
	newest.Y = y
	residuals := t.weights[:t.past+1]
	for i := range residuals {
		prediction, product, _ := vec.Dots3(t.window[i].Phi, t.theta, phi)
		residuals[i] = prediction - t.window[i].Y
		newest.products[i] = product
	}
	return residuals
}

// advance makes each sample one older. The oldest one's memory is kept for the next.
func (t *AP) advance() {
	last := len(t.window) - 1
	oldest := t.window[last]
	copy(t.window[1:], t.window)
	t.window[0] = oldest
	t.past = min(t.past+1, last)
}

func (t *AP) factorRow(i int) []float64 { return t.factor[i*len(t.window):][:i+1] }

// factorise finds the Cholesky factor L of ΦΦᵀ + εI. In exact arithmetic each Lᵢᵢ² is at
// least ε. It is held to that, so unlike a library's factorisation this one cannot fail.
func (t *AP) factorise() {
	for i := range t.past + 1 {
		row := t.factorRow(i)
		for j := range i {
			above := t.factorRow(j)
			product := t.window[j].products[i-j]
			row[j] = (product - floats.Dot(row[:j], above[:j])) / above[j]
		}
		phiPhi := t.window[i].products[0]
		epsilon := max(t.epsilon, leastEpsilonShare*phiPhi)
		independent := max(0, phiPhi-floats.Dot(row[:i], row[:i]))
		row[i] = math.Sqrt(independent + epsilon)
		if phiPhi == 0 {
			row[i] = math.Inf(1) // a row of zeros gets the weight 0, even if ε is 0
		}
	}
}

// solve overwrites x with (LLᵀ)⁻¹x.
func (t *AP) solve(x []float64) {
	for i := range x {
		row := t.factorRow(i)
		x[i] = (x[i] - floats.Dot(row[:i], x[:i])) / row[i]
	}
	for i := len(x) - 1; i >= 0; i-- {
		row := t.factorRow(i)
		x[i] /= row[i]
		for j := range i {
			x[j] -= row[j] * x[i]
		}
	}
}

// Theta returns a copy of θ.
func (t *AP) Theta() []float64 { return slices.Clone(t.theta) }

// Adjust implements [Adjustable].
func (t *AP) Adjust(change func([]float64)) { change(t.theta) }
