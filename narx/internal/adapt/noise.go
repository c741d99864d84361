package adapt

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/movavg"
)

// A learner with a noise model runs extended least squares: it extends each φ by its own
// past errors, and θ by their weights c. Each error is taken after the step on its row, since
// those before it are wild while θ is young. To the whitening, the tuner and the bounds the
// errors are terms like any other.

// noiseOf returns the part of a list, laid out as θ is, that concerns the past errors.
func (l *Learner) noiseOf(list []float64) []float64 { return list[len(list)-len(l.errors):] }

// extend returns φ followed by the past errors, in memory that the next call reuses.
func (l *Learner) extend(phi []float64) []float64 {
	if len(l.errors) == 0 {
		return phi
	}
	copy(l.extended, phi)
	copy(l.noiseOf(l.extended), l.errors)
	return l.extended
}

// Gap forgets the past errors, since the next row does not follow the last.
func (l *Learner) Gap() { clear(l.errors) }

// stepWithNoise is [Learner.Step] with a noise model. The tuner's own c may stray from the
// invertible ones, so the errors are worked out from [Learner.Theta].
func (l *Learner) stepWithNoise(phi []float64, y float64) (float64, error) {
	before := l.Predict(phi) - y
	if _, err := l.step(l.extend(phi), y); err != nil {
		return 0, err
	}
	after := y - l.Predict(phi)
	movavg.Remember(l.errors, after)
	if inRange := math.Abs(after) < linalg.Huge; !inRange {
		l.Gap()
	}
	return before, nil
}

// fitBlock makes a few rounds of extended least squares on the warm-up block, to correct
// its errors. Until then they are those of the start, and would mislead the whitening.
func (l *Learner) fitBlock() error {
	const rounds = 5
	n := len(l.theta)
	theta := make([]float64, n)
	columns := n - len(l.errors) // the first round is plain least squares
	for range rounds {
		compressor := linalg.NewCompressor(columns)
		for i := range l.window.rows() {
			row, y := l.window.row(i)
			compressor.Add(row[:columns], y)
		}
		spectrum, err := compressor.Triangle().Decompose()
		if err != nil {
			return err
		}
		copy(theta, spectrum.LeastSquares())
		movavg.KeepInvertible(l.noiseOf(theta))
		l.refreshErrors(theta)
		columns = n
	}
	return nil
}

// warmupSpectrum returns what the first whitening is made from. Errors count as no smaller
// than a small share of y's swing: stretched further, they would swamp φ once they grew.
func (l *Learner) warmupSpectrum() (*linalg.Spectrum, error) {
	const leastShare = 1e-4
	if len(l.errors) > 0 {
		if err := l.fitBlock(); err != nil {
			return nil, err
		}
	}
	n := len(l.theta)
	compressor := linalg.NewCompressor(n)
	outputs := make([]float64, l.window.rows())
	for i := range outputs {
		row, y := l.window.row(i)
		compressor.Add(row, 0)
		outputs[i] = y
	}
	floats.AddConst(-stat.Mean(outputs, nil), outputs)
	for j := range l.errors {
		row := make([]float64, n)
		l.noiseOf(row)[j] = leastShare * floats.Norm(outputs, 2)
		compressor.Add(row, 0)
	}
	return compressor.Triangle().Decompose()
}

// refreshErrors replaces the errors in the window, and those of its last row in the learner,
// by theta's. A row whose latest error is zero is taken to follow a gap.
func (l *Learner) refreshErrors(theta []float64) {
	past := make([]float64, len(l.errors))
	for i := range l.window.rows() {
		row, y := l.window.row(i)
		if l.noiseOf(row)[0] == 0 {
			clear(past)
		}
		copy(l.noiseOf(row), past)
		copy(l.errors, past)
		movavg.Remember(past, y-floats.Dot(row, theta))
	}
}

// isOfErrors reports whether the movement along d is mostly that of past errors. Stretching
// such a direction does no harm, since c is as well determined by small errors as by large.
func (s *survey) isOfErrors(d direction) bool {
	const mostly = 0.7
	var size float64
	for j := s.terms; j < len(d.weights); j++ {
		size = math.Hypot(size, d.weights[j]*s.spread[j])
	}
	return size > mostly*d.size && d.aboveNoise()
}
