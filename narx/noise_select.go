package narx

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/movavg"
)

// selectWithNoise revises a selection that was made without a noise model, and so has
// terms that only imitate the noise. In turn it fits a noise model to the chosen terms, and
// chooses again with that, until the choice repeats. The triangle is the candidates'.
func (o FitOptions) selectWithNoise(
	candidates *regression, t linalg.Triangle, selection *Selection, w watcher,
) (*Selection, error) {
	const mostRounds = 5
	for range mostRounds {
		kept := candidates.integrator.withAnchor(selection.Indices)
		r, err := o.regression(pick(candidates.terms, kept), candidates.output,
			candidates.experiments)
		if err != nil {
			return nil, err
		}
		theta, err := stepIn(t.Only(kept), len(kept))
		if err != nil {
			return nil, err
		}
		f, err := fitNoise(r, Equation{Theta: theta}, o.Noise, false, w)
		if err != nil || f == nil {
			return selection, err
		}
		filtered, err := f.candidateRows(*candidates, kept)
		if err != nil {
			return nil, err
		}
		selection, err = selectTerms(filtered, candidates.terms, o.Select, w)
		if err != nil {
			return nil, err
		}
		if slices.Equal(kept, candidates.integrator.withAnchor(selection.Indices)) {
			break
		}
	}
	return selection, nil
}

// candidateRows returns the triangle of all candidates as the fit's noise model sees them:
// divided by C, and without what a change of C could explain. The fit has the kept ones.
func (f *noiseFit) candidateRows(candidates regression, kept []int) (linalg.Triangle, error) {
	count := len(candidates.terms)
	e := Equation{Theta: make([]float64, count), Noise: f.noise.noiseOf(f.noise.parameters)}
	for i, index := range kept {
		e.Theta[index] = f.noise.parameters[i]
	}
	candidates.noise = newNoiseFilter(e)
	candidates.noise.settling, _ = movavg.SettlingRows(e.Noise, candidates.stretches())
	copy(candidates.noise.aim, e.Theta)
	t, err := candidates.compress(f.watcher)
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
