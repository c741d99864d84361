package adapt

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

// bounds is a box for θ. A free side is ±math.MaxFloat64, which JSON can hold.
type bounds struct {
	lower, upper []float64
}

// newBounds returns the box for n parameters, or nil if neither side is given.
func newBounds(lower, upper []float64, n int) (*bounds, error) {
	if lower == nil && upper == nil {
		return nil, nil
	}
	b := &bounds{
		lower: slices.Repeat([]float64{-math.MaxFloat64}, n),
		upper: slices.Repeat([]float64{math.MaxFloat64}, n),
	}
	for i, x := range lower {
		b.lower[i] = max(x, -math.MaxFloat64)
	}
	for i, x := range upper {
		b.upper[i] = min(x, math.MaxFloat64)
	}
	for i := range n {
		if !(b.lower[i] <= b.upper[i]) {
			return nil, fmt.Errorf("%w: the bounds of parameter %d, %v and %v, are no range",
				ht.ErrGain, i, b.lower[i], b.upper[i])
		}
	}
	return b, nil
}

func (b *bounds) nearest(i int, x float64) float64 {
	return min(max(x, b.lower[i]), b.upper[i])
}

func (b *bounds) clamp(theta []float64) {
	for i, x := range theta {
		theta[i] = b.nearest(i, x)
	}
}

// guardTuner leaves a raw learner's bounds to [ht.Robust], along with any guards that
// the tuner has already.
func (l *Learner) guardTuner() error {
	bare, guards, err := l.tuner.unguarded()
	if err != nil {
		return err
	}
	if _, ok := bare.(ht.Adjustable); !ok {
		return errors.New("with Raw, Lower and Upper need a tuner that is ht.Adjustable; " +
			"if it is your own inside ht.Robust, give the bounds there")
	}
	lower := slices.Clone(l.bounds.lower)
	upper := slices.Clone(l.bounds.upper)
	floats.Sub(lower, l.base)
	floats.Sub(upper, l.base)
	for i, x := range guards.Lower {
		lower[i] = max(lower[i], x)
	}
	for i, x := range guards.Upper {
		upper[i] = min(upper[i], x)
	}
	guards.Lower = lower
	guards.Upper = upper
	guarded, err := ht.Robust(bare, guards)
	if err != nil {
		return err
	}
	return l.tuner.use(guarded)
}

// keepInBounds projects the estimates of a whitened tuner. If they cannot be moved,
// it moves the base instead.
func (l *Learner) keepInBounds() error {
	if l.tuner.adjustable != nil {
		l.tuner.adjustable.Adjust(l.project)
		if l.tuner.own {
			return l.tuner.readOwn()
		}
		return nil
	}
	w := l.tuner.estimate()
	move := l.z
	copy(move, w)
	l.projectEstimate(move)
	floats.Sub(move, w)
	l.addUnwhitened(l.base, 1, move)
	return nil
}

// projectEstimate moves w until θ = base + Wᵀw is within the bounds. In terms of w each
// bound is a half-space, and projecting onto one never moves w away from any point in
// it. One sweep settles a single bound. What several leave over, Theta clamps.
func (l *Learner) projectEstimate(w []float64) {
	const mostSweeps = 20
	n := len(w)
	estimate := blas64.Vector{N: n, Inc: 1, Data: w}
	for range mostSweeps {
		violated := false
		for j := range n {
			column := blas64.Vector{N: n, Inc: n, Data: l.white.RawMatrix().Data[j:]}
			theta := l.base[j] + blas64.Dot(column, estimate)
			move := l.bounds.nearest(j, theta) - theta
			if math.Abs(move) <= rounding*math.Abs(theta) {
				continue
			}
			violated = true
			length := blas64.Nrm2(column)
			blas64.Axpy(move/length/length, column, estimate)
		}
		if !violated {
			return
		}
	}
}
