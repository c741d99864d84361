package regress

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/movavg"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/watch"
)

// selectWithNoise revises a selection that was made without a noise model, and so has terms
// that only fit the correlation of the noise. In turn it fits a noise model to the chosen
// terms, and chooses again with that, until the choice repeats. The triangle is the
// candidates'.
func (o Options) selectWithNoise(
	candidates *Regression, t linalg.Triangle, selection *Selection, w watch.Watcher,
) (*Selection, error) {
	const mostRounds = 5
	for range mostRounds {
		kept := candidates.Integrator.WithAnchor(selection.Indices)
		r, err := o.regression(series.Pick(candidates.Terms, kept), candidates.Output,
			candidates.experiments)
		if err != nil {
			return nil, err
		}
		theta, err := leastSquaresIn(t.Only(kept), len(kept))
		if err != nil {
			return nil, err
		}
		f, err := fitNoise(r, model.Equation{Theta: theta}, o.Noise, false, w)
		if err != nil || f == nil {
			return selection, err
		}
		filtered, err := f.candidateRows(*candidates, kept)
		if err != nil {
			return nil, err
		}
		selection, err = SelectTerms(filtered, candidates.Terms, o.Select, w)
		if err != nil {
			return nil, err
		}
		if slices.Equal(kept, candidates.Integrator.WithAnchor(selection.Indices)) {
			break
		}
	}
	return selection, nil
}

// candidateRows returns the triangle of all candidates under the fit's noise model: divided
// by C, and made orthogonal to the columns of C's own parameters. The fit holds the kept
// candidates.
func (f *noiseFit) candidateRows(candidates Regression, kept []int) (linalg.Triangle, error) {
	count := len(candidates.Terms)
	e := model.Equation{Theta: make([]float64, count), Noise: f.Noise.noiseOf(f.Noise.parameters)}
	for i, index := range kept {
		e.Theta[index] = f.Noise.parameters[i]
	}
	candidates.Noise = newNoiseFilter(e)
	candidates.Noise.Settling, _ = movavg.SettlingRows(e.Noise, candidates.SegmentLengths())
	copy(candidates.Noise.reference, e.Theta)
	t, err := candidates.Compress(f.watcher)
	if err != nil {
		return t, err
	}
	for last := len(t.Columns) - 1; last >= count; last-- {
		direction := t.Columns[last]
		t.Columns = t.Columns[:last]
		length := floats.Norm(direction, 2)
		if length == 0 {
			continue
		}
		floats.Scale(1/length, direction)
		for _, column := range append([][]float64{t.Target}, t.Columns...) {
			floats.AddScaled(column, -floats.Dot(column, direction), direction)
		}
	}
	return t, nil
}
