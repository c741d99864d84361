package regress

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/movavg"
	"github.com/hotune/hotune/narx/internal/series"
)

// Prediction is one equation's one-step prediction on every row that touches no gap.
type Prediction struct {
	*Regression
	Name      string
	Measured  []float64
	Residuals []float64   // measured less predicted
	Extended  *Regression // by the past errors of a noise model; nil without one
}

// OneStep returns one output's prediction. The model must be valid, and the experiments
// must have passed [dataset.CheckAll].
func OneStep(m *model.Model, output int, experiments []dataset.Data) (*Prediction, error) {
	e := m.Equations[output].WithSomeTerm()
	r, err := NewRegression(e.Terms, output, experiments)
	if err != nil {
		return nil, err
	}
	p := &Prediction{Regression: r, Name: m.Outputs[output]}
	err = r.Each(func(phi []float64, y float64) error {
		predicted := floats.Dot(phi, e.Theta)
		if e.Limits != nil {
			predicted = e.Limits.Clip(predicted)
		}
		p.Measured = append(p.Measured, y)
		p.Residuals = append(p.Residuals, y-predicted)
		return nil
	})
	if err == nil && e.HasNoiseModel() {
		err = p.useNoiseModel(e)
	}
	return p, err
}

// Score scores the prediction.
func (p *Prediction) Score() series.Score { return series.NewScore(p.Measured, p.Residuals) }

// ParameterCount returns the number of terms, with the past errors of a noise model.
func (p *Prediction) ParameterCount() int {
	if p.Extended != nil {
		return p.Extended.width()
	}
	return len(p.Terms)
}

// EachResidual feeds each row's φ, which is the gradient of its prediction in θ, and its
// residual.
func (p *Prediction) EachResidual(visit func(row []float64, e float64) error) error {
	row := -1
	return p.Each(func(phi []float64, _ float64) error {
		row++
		return visit(phi, p.Residuals[row])
	})
}

// Negligible returns the error below which a prediction counts as exact.
func (p *Prediction) Negligible() float64 {
	size := series.RMS(p.Measured)
	return min(1e-6*size, 1e-4*series.Deviation(p.Measured)) + 1e-12*size
}

// IsExact reports whether the residuals are negligible.
func (p *Prediction) IsExact() bool { return series.RMS(p.Residuals) <= p.Negligible() }

// HasEnoughRows reports whether there are enough rows for each term to measure the noise.
func (p *Prediction) HasEnoughRows() bool { return len(p.Residuals) >= 5*p.ParameterCount() }

// useNoiseModel replaces the residuals by those that the equation's noise model leaves, as
// a prediction would on each segment, and extends the gradients to the noise model.
func (p *Prediction) useNoiseModel(e model.Equation) error {
	segments := p.SegmentLengths()
	extended := *p.Regression
	extended.Noise = newNoiseFilter(e)
	extended.Noise.filtered = false
	extended.Noise.predictor = movavg.NewPredictor(e.Noise, slices.Max(segments))
	p.Residuals = p.Residuals[:0]
	err := extended.Each(func(_ []float64, residual float64) error {
		p.Residuals = append(p.Residuals, residual)
		return nil
	})

	extended.Noise = newNoiseFilter(e)
	extended.Noise.Settling, _ = movavg.SettlingRows(e.Noise, segments)
	p.Extended = &extended
	return err
}
