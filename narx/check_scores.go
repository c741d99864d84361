package narx

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// prediction is one equation's one-step prediction on every row that touches no gap.
type prediction struct {
	*regression
	name      string
	measured  []float64
	residuals []float64   // measured less predicted
	extended  *regression // by the past errors of a noise model; nil without one
}

// oneStep takes a valid model, and experiments that have passed checkExperiments.
func (m *Model) oneStep(output int, experiments []Data) (*prediction, error) {
	e := m.Equations[output].withSomeTerm()
	r, err := newRegression(e.Terms, output, experiments)
	if err != nil {
		return nil, err
	}
	p := &prediction{regression: r, name: m.Outputs[output]}
	err = r.each(func(phi []float64, y float64) error {
		predicted := floats.Dot(phi, e.Theta)
		if e.Limits != nil {
			predicted = e.Limits.clip(predicted)
		}
		p.measured = append(p.measured, y)
		p.residuals = append(p.residuals, y-predicted)
		return nil
	})
	if err == nil && e.hasNoiseModel() {
		err = p.useNoiseModel(e)
	}
	return p, err
}

func (p *prediction) score() Score { return scoreOf(p.measured, p.residuals) }

// parameterCount returns the number of terms, with the past errors of a noise model.
func (p *prediction) parameterCount() int {
	if p.extended != nil {
		return p.extended.width()
	}
	return len(p.terms)
}

// linearised returns the regression of the residuals on their slopes in the parameters, or
// nil if that cannot be factorised.
func (p *prediction) linearised() *linearisation {
	if p.extended != nil {
		return linearised(p.extended.each, p.parameterCount())
	}
	return linearised(p.slopes, p.parameterCount())
}

// slopes feeds each row's φ, which is the slope of its prediction in θ, and its residual.
func (p *prediction) slopes(visit func(row []float64, e float64) error) error {
	row := -1
	return p.each(func(phi []float64, _ float64) error {
		row++
		return visit(phi, p.residuals[row])
	})
}

// negligible returns the error below which a prediction is as good as exact.
func (p *prediction) negligible() float64 {
	size := rootMeanSquare(p.measured)
	return min(1e-6*size, 1e-4*deviation(p.measured)) + 1e-12*size
}

// isExact reports whether the residuals are negligible.
func (p *prediction) isExact() bool { return rootMeanSquare(p.residuals) <= p.negligible() }

// hasRowsToSpare reports whether there are enough rows for each term to measure the noise.
func (p *prediction) hasRowsToSpare() bool { return len(p.residuals) >= 5*p.parameterCount() }

// freeRunScores scores each output over all the segments that are long enough. It also
// returns the error of a run that fails, which on checked data means that it diverges.
func (m *Model) freeRunScores(segments []Data) ([]Score, error) {
	lag := m.Lag()
	measured := make([][]float64, len(m.Outputs))
	residuals := make([][]float64, len(m.Outputs))
	segments = longerThan(lag, segments)
	if len(segments) == 0 {
		return slices.Repeat([]Score{failedScore(math.NaN())}, len(m.Outputs)), nil
	}
	s, err := m.simulatorFor(segments...)
	if err != nil {
		return slices.Repeat([]Score{failedScore(math.NaN())}, len(m.Outputs)), err
	}
	for _, d := range segments {
		simulated := cloneChannels(d.Y)
		s.bind(d.U, simulated)
		if err := s.run(simulated, nil, lag, d.Len()); err != nil {
			return slices.Repeat([]Score{failedScore(math.Inf(1))}, len(m.Outputs)), err
		}
		for output, y := range simulated {
			floats.SubTo(y, d.Y[output], y)
			measured[output] = append(measured[output], d.Y[output][lag:]...)
			residuals[output] = append(residuals[output], y[lag:]...)
		}
	}
	var scores []Score
	for output := range m.Outputs {
		scores = append(scores, scoreOf(measured[output], residuals[output]))
	}
	return scores, nil
}

// longerThan returns the segments that have more samples than the lag.
func longerThan(lag int, segments []Data) []Data {
	var long []Data
	for _, d := range segments {
		if d.Len() > lag {
			long = append(long, d)
		}
	}
	return long
}
