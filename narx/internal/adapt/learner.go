// Package adapt runs a tuner on regressors that it keeps whitened while they change.
//
// A [Learner] holds θ = base + Wᵀw, where w is the tuner's estimate, and feeds the
// tuner z = Wφ with the target y − φᵀbase. After each window of rows it reviews W.
package adapt

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/movavg"
)

const (
	// leastRowsPerTerm is how many rows a term it takes to tell signal from noise.
	leastRowsPerTerm = 5
	// mostRawTerms is the most terms for which a raw learner keeps a window. The
	// window's memory grows with their square, and a raw learner's should not.
	mostRawTerms = 100
)

// Config describes a learner for one output.
type Config struct {
	Terms  int // with the past errors, which come last
	Noise  int // the number of those
	Tuner  ht.Factory
	Warmup int // rows before the first whitening; 0 for the usual number
	Raw    bool
	// Start, Lower and Upper are nil or have an element a term.
	Start, Lower, Upper []float64
}

// Learner estimates θ in y = φᵀθ from one row at a time.
type Learner struct {
	tuner  *tuner
	white  *mat.Dense // W; nil for a raw learner and during the warm-up
	base   []float64  // nil for zeros
	bounds *bounds    // nil for none

	window      window
	warmup      int     // the rows to collect; 0 once that is over
	sinceReview int     // rows
	provisional bool    // no review has found the data exciting yet
	growing     int     // reviews in a row at which the data had outgrown W
	widestSwing float64 // of y, in any window where it was more than noise
	tolerance   float64 // if not 0, a row with a smaller error is not learnt from

	errors   []float64 // of a noise model, the latest first
	extended []float64 // room for a φ and those errors

	survey   *survey // made on first use
	z, theta []float64
	project  func(w []float64) // projectEstimate, bound once so that a step allocates nothing
}

// usualRows is the default length of the warm-up and of the window.
func usualRows(terms int) int { return max(100, 20*terms) }

// New returns a learner. It fails if the warm-up is shorter than the terms, if the
// start or the bounds are meaningless, or if no tuner of the right size can be made.
func New(c Config) (*Learner, error) {
	if c.Warmup == 0 {
		c.Warmup = usualRows(c.Terms)
	}
	if !c.Raw && c.Warmup < c.Terms {
		return nil, fmt.Errorf("%w: a warm-up of %d rows cannot whiten %d terms",
			ht.ErrLength, c.Warmup, c.Terms)
	}
	t, err := newTuner(c.Tuner, c.Terms)
	if err != nil {
		return nil, err
	}
	l := newLearner(t, make([]float64, c.Noise))
	if !allFinite(c.Start) {
		return nil, fmt.Errorf("the start is %v: %w", c.Start, ht.ErrNotFinite)
	}
	l.base = slices.Clone(c.Start)
	l.bounds, err = newBounds(c.Lower, c.Upper, c.Terms)
	if err != nil {
		return nil, err
	}
	if l.bounds != nil {
		l.makeBase()
		l.bounds.clamp(l.base)
		// These two must be projected in their own metric, and they need no whitening.
		c.Raw = c.Raw || t.rls || t.kalman
	}
	if !c.Raw {
		l.warmup = c.Warmup
	} else if l.bounds != nil {
		if err := l.guardTuner(); err != nil {
			return nil, err
		}
	}
	l.window = newWindow(c.Terms, windowLength(c.Terms, c.Warmup, c.Raw))
	return l, nil
}

func newLearner(t *tuner, errors []float64) *Learner {
	n := len(t.w)
	l := &Learner{tuner: t, z: make([]float64, n), theta: make([]float64, n)}
	l.errors = errors
	l.extended = make([]float64, n)
	l.project = l.projectEstimate
	return l
}

// windowLength returns the number of rows that are kept and reviewed together.
func windowLength(terms, warmup int, raw bool) int {
	const leastRows = 20
	switch {
	case !raw:
		return max(warmup, leastRowsPerTerm*terms, leastRows)
	case terms <= mostRawTerms:
		return usualRows(terms)
	}
	return 0
}

func (l *Learner) makeBase() {
	if l.base == nil {
		l.base = make([]float64, len(l.theta))
	}
}

// Ready reports whether the warm-up is over.
func (l *Learner) Ready() bool { return l.warmup == 0 }

// Theta returns the estimate, in memory that the next call of any method may reuse.
func (l *Learner) Theta() []float64 {
	clear(l.theta)
	if l.Ready() {
		l.addUnwhitened(l.theta, 1, l.tuner.estimate())
	}
	if l.base != nil {
		floats.Add(l.theta, l.base)
	}
	if l.bounds != nil {
		l.bounds.clamp(l.theta)
	}
	if len(l.errors) > 0 {
		movavg.KeepInvertible(l.noiseOf(l.theta))
	}
	return l.theta
}

// addUnwhitened adds sign·Wᵀw to theta.
func (l *Learner) addUnwhitened(theta []float64, sign float64, w []float64) {
	if l.white == nil {
		floats.AddScaled(theta, sign, w)
		return
	}
	for i, x := range w {
		floats.AddScaled(theta, sign*x, l.white.RawRowView(i))
	}
}

// Predict returns φᵀθ.
func (l *Learner) Predict(phi []float64) float64 {
	return floats.Dot(l.extend(phi), l.Theta())
}

// Step takes a row of finite numbers and returns φᵀθ − y for the θ held before it. It
// fails if the tuner does.
func (l *Learner) Step(phi []float64, y float64) (float64, error) {
	if len(l.errors) > 0 {
		return l.stepWithNoise(phi, y)
	}
	return l.step(phi, y)
}

// step takes a row that has an element for each parameter.
func (l *Learner) step(phi []float64, y float64) (float64, error) {
	if !l.Ready() {
		e := floats.Dot(phi, l.Theta()) - y
		return e, l.collect(phi, y)
	}
	e, err := l.learn(phi, y)
	if err != nil {
		return 0, err
	}
	l.window.push(phi, y)
	if l.white == nil {
		return e, nil
	}
	l.sinceReview++
	if l.sinceReview < l.window.length {
		return e, nil
	}
	l.sinceReview = 0
	return e, l.review()
}

// learn passes a row to the tuner, unless its error is tolerated.
func (l *Learner) learn(phi []float64, y float64) (float64, error) {
	if l.white == nil {
		copy(l.z, phi)
	} else {
		for i := range l.z {
			l.z[i] = floats.Dot(l.white.RawRowView(i), phi)
		}
	}
	if l.base != nil {
		y -= floats.Dot(phi, l.base)
	}
	if l.tolerance > 0 {
		e := floats.Dot(l.z, l.tuner.estimate()) - y
		if math.Abs(e) <= l.tolerance {
			return e, nil
		}
	}
	e, err := l.tuner.step(l.z, y)
	if err != nil {
		return 0, err
	}
	if l.bounds != nil && l.white != nil {
		return e, l.keepInBounds()
	}
	return e, nil
}

// Excitation returns how many times larger than the noise the window's weakest
// direction is. It is 0 while there are too few rows, and NaN if none are kept.
func (l *Learner) Excitation() float64 {
	if l.window.length == 0 {
		return math.NaN()
	}
	if l.window.rows() < leastRowsPerTerm*len(l.theta) {
		return 0
	}
	clear(l.theta) // the result does not depend on θ, but its rounding would
	if !l.measure(l.theta) {
		return 0
	}
	return l.survey.excitation()
}

// measure surveys the window with the errors of theta.
func (l *Learner) measure(theta []float64) bool {
	if l.survey == nil {
		l.survey = newSurvey(len(theta), len(l.errors))
	}
	return l.survey.measure(&l.window, theta)
}
