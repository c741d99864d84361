package adapt

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// tuneFixed lets RLS learn from z = Wφ. RLS has a matrix gain of its own, which holds only
// while the coordinates stay as they are, so W is fixed.
func (w *whitened) tuneFixed(phi []float64, y float64) error {
	w.completeFixed(phi)
	for j, row := range w.Fixed {
		w.z[j] = floats.Dot(row, phi)
	}
	if err := w.tune(phi, y); err != nil {
		return err
	}
	clear(w.move)
	for j, row := range w.Fixed {
		floats.AddScaled(w.move, w.change[j], row)
	}
	return w.apply(w.Tuned)
}

// completeFixed sets the rows of W for the terms that are not zero for the first time. It
// divides each by its size. A term may vary far less than that, as about a set-point, so it
// also subtracts a constant term from the others, or else the largest. It stretches them all
// until the usual first covariance of RLS, 10⁶, is as weak a prior as the ridge.
func (w *whitened) completeFixed(phi []float64) {
	const stretch = 1e-3
	clear(w.z)
	pivot := 0
	for j, row := range w.Fixed {
		if phi[j] == 0 || row[j] != 0 || floats.Norm(row, 1) != 0 {
			continue
		}
		row[j] = stretch / max(w.Gain.floors[j], leastNoise)
		w.z[j] = row[j] * phi[j]
		hasConstant := w.z[pivot] != 0 && phi[pivot] == 1
		if phi[j] == 1 || !hasConstant && math.Abs(w.z[j]) > math.Abs(w.z[pivot]) {
			pivot = j
		}
	}
	for j, x := range w.z {
		if x != 0 && j != pivot {
			floats.AddScaled(w.Fixed[j], -x/w.z[pivot], w.Fixed[pivot])
		}
	}
}
