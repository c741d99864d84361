package narx

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/series"
)

// Correlation is one test of a model's one-step residuals e. If the model has
// captured all that is predictable, about 95% of Values lie within ±Band.
type Correlation struct {
	Name   string
	Lags   []float64 // τ; the second signal is τ samples earlier than e
	Values []float64
	Band   float64 // 1.96/√n
}

// Outside returns the fraction of the values that lie outside the band. It is NaN if
// there are no values.
func (c Correlation) Outside() float64 {
	outside := 0
	for _, value := range c.Values {
		if math.Abs(value) > c.Band {
			outside++
		}
	}
	return float64(outside) / float64(len(c.Values))
}

// ResidualTests correlates one output's one-step residuals e with their own past
// and, for each input, e with u, e with u², and e² with u², up to maxLag. The
// last two show nonlinear terms that are missing.
//
// It fails where [Model.Predict] does, if the model has no such output, and unless
// maxLag is at least 1 and less than the number of residuals.
func (m *Model) ResidualTests(d Data, output, maxLag int) ([]Correlation, error) {
	predicted, err := m.Predict(d, 1)
	if err != nil {
		return nil, err
	}
	if output < 0 || output >= len(predicted) {
		return nil, fmt.Errorf("%w: the model has %d outputs, so none at index %d",
			ht.ErrLength, len(predicted), output)
	}
	start := m.Lag()
	e := predicted[output][start:]
	floats.Sub(e, d.Y[output][start:])
	if maxLag < 1 || maxLag >= len(e) {
		return nil, fmt.Errorf("%w: %d residuals allow lags from 1 to %d, not %d",
			ht.ErrLength, len(e), len(e)-1, maxLag)
	}

	eSquared := series.Squared(e)
	tests := []Correlation{correlate("e with e", e, e, 1, maxLag)}
	for i, name := range m.Inputs {
		u := d.U[i][start:]
		uSquared := series.Squared(series.Centred(u))
		tests = append(tests,
			correlate("e with "+name, e, u, -maxLag, maxLag),
			correlate("e with "+name+"²", e, uSquared, -maxLag, maxLag),
			correlate("e² with "+name+"²", eSquared, uSquared, -maxLag, maxLag))
	}
	return tests, nil
}

// correlate returns the test of a[k] against b[k−lag] at each lag from first to last.
func correlate(name string, a, b []float64, first, last int) Correlation {
	c := Correlation{
		Name:   name,
		Values: series.CrossCorrelation(a, b, first, last),
		Band:   1.96 / math.Sqrt(float64(len(a))),
	}
	for lag := first; lag <= last; lag++ {
		c.Lags = append(c.Lags, float64(lag))
	}
	return c
}
