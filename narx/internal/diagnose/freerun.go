package diagnose

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/freerun"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/simulate"
)

// mostStartSamples bounds the work of [startRows].
const mostStartSamples = 2000

// freeRunErrors returns the standard errors of a θ that minimises the free-run error.
func (c *checker) freeRunErrors() ([]float64, error) {
	m := c.model
	if len(m.Inputs) == 0 || len(m.Outputs) > 1 || m.OutputLag() > mostStartSamples {
		return nil, errNoFreeRun
	}
	segments := dataset.LongerThan(m.Lag(), dataset.Segments(c.experiments...))
	if _, divergence := simulate.FreeRunScores(m, segments); divergence != nil {
		return nil, errNoFreeRun
	}
	r, err := freerun.NewRunner(m, segments, freerun.Shooting{})
	if err != nil {
		return nil, errNoFreeRun
	}
	feed := func(visit func([]float64, float64) error) error {
		var err error
		freerun.NewSensitivities(r, nil).Each(func(row []float64, e float64, _ int) {
			if err == nil {
				err = visit(row, e)
			}
		})
		return err
	}
	l := linearise(feed, len(r.Weights))
	if l == nil {
		return nil, errNoFreeRun
	}
	for _, d := range segments {
		rows, err := startRows(m, d)
		if err != nil {
			return nil, errNoFreeRun
		}
		l.startRows = append(l.startRows, rows...)
	}
	return l.errorsInColouredNoise()
}

// startRows returns Jᵀg for each measured output that starts a free run on d, where g is the
// run's derivative in that output. A slow plant amplifies the noise of those samples, and
// refinement then changes θ to fit it. The model must have one output, and no limits.
func startRows(m *model.Model, d dataset.Data) ([][]float64, error) {
	const (
		mostSamples  = 5000 // by then the effect of the start has decayed
		relativeStep = 1e-7
	)
	lag := m.Lag()
	d = d.Slice(0, min(d.Len(), lag+mostSamples))
	r, err := freerun.NewRunner(m, []dataset.Data{d}, freerun.Shooting{})
	if err != nil {
		return nil, err
	}
	r.Cost()
	base := r.Simulated[0][0]
	step := relativeStep * r.Deviations[0]
	var derivatives [][]float64
	for back := 1; back <= m.OutputLag(); back++ {
		perturbed := d
		perturbed.Y = series.Clone(d.Y)
		perturbed.Y[0][lag-back] += step
		simulated, err := simulate.Free(m, perturbed)
		if err != nil {
			return nil, err
		}
		g := simulated[0]
		floats.Sub(g, base)
		floats.Scale(1/step, g)
		derivatives = append(derivatives, g)
	}
	rows := series.Zeros(len(derivatives), len(r.Weights))
	k := lag
	freerun.NewSensitivities(r, nil).Each(func(row []float64, _ float64, _ int) {
		for i, g := range derivatives {
			floats.AddScaled(rows[i], g[k], row)
		}
		k++
	})
	return rows, nil
}
