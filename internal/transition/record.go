package transition

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/rounding"
	"github.com/hotune/hotune/internal/sliding"
)

// rowsBetweenChecks is how often a pass over a record looks for cancellation.
const rowsBetweenChecks = 256

// prepare returns a step for the rows of phi, if there is memory for the given number
// of products and a [rounding.Spectrum].
func (l Law) prepare(phi *mat.Dense, products int) (*step, error) {
	_, n := phi.Dims()
	if err := regressors.CheckMemory(2*(products+1)*l.parts*l.parts, n); err != nil {
		return nil, err
	}
	return newStep(l, n)
}

// WorstWindow returns an upper bound on the growth of ln V over any window of the
// record, and the first row of a window with that bound. The record must have passed
// [regressors.Check]. It fails if the gains overflow or the work would not fit in memory.
func (l Law) WorstWindow(phi *mat.Dense, window int) (logGrowth float64, worst int, err error) {
	rows, _ := phi.Dims()
	a, err := l.prepare(phi, sliding.Held(rows, window))
	if err != nil {
		return 0, 0, err
	}
	products := sliding.Monoid[*product]{
		New: func() *product { return newProduct(a.dim()) },
		// A suffix S becomes SA. It is held transposed, so that it too grows on the left.
		Prepend: func(dst *product, i int, rest *product) {
			a.set(phi.RawRowView(i))
			a.transpose()
			dst.copyFrom(rest)
			dst.advance(a)
		},
		Append: func(dst, rest *product, i int) {
			a.set(phi.RawRowView(i))
			dst.copyFrom(rest)
			dst.advance(a)
		},
		Join: (*product).join,
	}
	neverExpands := a.neverExpandsOn(phi)
	spectrum := rounding.NewSpectrum(a.dim())
	logGrowth = math.Inf(-1)
	for start, p := range products.Windows(rows, window) {
		if !p.finite() {
			return 0, 0, fmt.Errorf("the window at row %d: %w", start, fault.ErrOverflow)
		}
		if start > 0 && p.growthAtMost(logGrowth, spectrum) {
			continue
		}
		growth := p.logGrowth(spectrum)
		if neverExpands && growth >= 0 {
			return 0, start, nil // no window can be worse
		}
		if growth > logGrowth {
			logGrowth = growth
			worst = start
		}
	}
	return logGrowth, worst, nil
}

// neverExpandsOn reports whether neverExpands holds for every row of phi.
func (a *step) neverExpandsOn(phi *mat.Dense) bool {
	for i := range phi.RawMatrix().Rows {
		a.set(phi.RawRowView(i))
		if !a.neverExpands() {
			return false
		}
	}
	return true
}

// Growth holds upper bounds on how much ln V rises from the start of a record.
type Growth struct {
	End  float64 // after the last row
	Peak float64 // after any number of rows, so at least 0
}

// Follow bounds the growth of V over a record that has passed [regressors.Check].
// It fails if the gains overflow, the work would not fit in memory, or ctx ends.
//
// Following the peak is slow while V rises. So once the peak is above peakLimit, it
// is no longer followed, and is returned as +Inf.
func (l Law) Follow(ctx context.Context, phi *mat.Dense, peakLimit float64) (Growth, error) {
	a, err := l.prepare(phi, 1)
	if err != nil {
		return Growth{}, err
	}
	p := newProduct(a.dim())
	spectrum := rounding.NewSpectrum(a.dim())
	var peak float64
	for i := range phi.RawMatrix().Rows {
		if i%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return Growth{}, ctx.Err()
		}
		a.set(phi.RawRowView(i))
		p.advance(a)
		if !p.finite() {
			return Growth{}, fmt.Errorf("row %d: %w", i, fault.ErrOverflow)
		}
		if math.IsInf(peak, 1) || a.neverExpands() || p.growthAtMost(peak, spectrum) {
			continue
		}
		peak = max(peak, p.logGrowth(spectrum))
		if peak > peakLimit {
			peak = math.Inf(1)
		}
	}
	return Growth{End: min(peak, p.logGrowth(spectrum)), Peak: peak}, nil
}
