package narx

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/ht"
)

// Score compares a prediction with the measured output.
type Score struct {
	RMSE  float64
	NRMSE float64 // RMSE over the measured standard deviation; +Inf if that is 0 and RMSE is not
	Fit   float64 // 100·(1 − NRMSE), in per cent
}

func (s Score) String() string {
	if math.IsInf(s.NRMSE, 1) {
		return fmt.Sprintf("RMSE %.4g (the measured output is constant, so there is no NRMSE)", s.RMSE)
	}
	return fmt.Sprintf("RMSE %.4g, NRMSE %.4g, fit %.2f%%", s.RMSE, s.NRMSE, s.Fit)
}

// NewScore scores the samples from skip on. Skip at least the model's lag, since
// those samples are copied from the data.
func NewScore(measured, predicted []float64, skip int) (Score, error) {
	if err := (Data{Y: [][]float64{measured, predicted}, Outputs: []string{"the measured output", "the prediction"}}).check(false); err != nil {
		return Score{}, err
	}
	if skip < 0 || skip >= len(measured) {
		return Score{}, fmt.Errorf("%w: skipping %d of %d samples leaves nothing to score", ht.ErrLength, skip, len(measured))
	}
	measured, predicted = measured[skip:], predicted[skip:]
	s := Score{RMSE: floats.Distance(measured, predicted, 2) / math.Sqrt(float64(len(measured)))}
	if s.RMSE > 0 {
		s.NRMSE = s.RMSE / deviation(measured)
	}
	s.Fit = 100 * (1 - s.NRMSE)
	return s, nil
}

// deviation is the population standard deviation, exactly 0 for a constant.
func deviation(x []float64) float64 {
	return floats.Norm(centred(x), 2) / math.Sqrt(float64(len(x)))
}

func centred(x []float64) []float64 {
	c := slices.Clone(x)
	floats.AddConst(-x[0], c)
	floats.AddConst(-stat.Mean(c, nil), c)
	return c
}

// Correlation is one test of a model's one-step residuals e. If the model has
// captured all that is predictable, about 95% of Values lie within ±Band.
type Correlation struct {
	Name   string
	Lags   []float64 // τ; the second signal is τ samples earlier than e
	Values []float64
	Band   float64 // 1.96/√n
}

// Outside returns the fraction of the values that lie outside the band.
func (c Correlation) Outside() float64 {
	return float64(floats.Count(func(v float64) bool { return math.Abs(v) > c.Band }, c.Values)) / float64(len(c.Values))
}

// ResidualTests correlates one output's one-step residuals e with their own past
// and, for each input, e with u, e with u², and e² with u², up to maxLag. The
// last two show nonlinear terms that are missing.
func (m *Model) ResidualTests(d Data, output, maxLag int) ([]Correlation, error) {
	predicted, err := m.Predict(d, 1)
	if err != nil {
		return nil, err
	}
	if output < 0 || output >= len(predicted) {
		return nil, fmt.Errorf("%w: the model has %d outputs, so none at index %d", ht.ErrLength, len(predicted), output)
	}
	lag := m.Lag()
	e := predicted[output][lag:]
	if maxLag < 1 || maxLag >= len(e) {
		return nil, fmt.Errorf("%w: %d residuals allow lags from 1 to %d, not %d", ht.ErrLength, len(e), len(e)-1, maxLag)
	}
	floats.Sub(e, d.Y[output][lag:])
	squared := func(x []float64) []float64 { return floats.MulTo(make([]float64, len(x)), x, x) }
	tests := []Correlation{correlate("e with e", e, e, 1, maxLag)}
	for i, name := range m.Inputs {
		u := d.U[i][lag:]
		u2 := squared(centred(u))
		tests = append(tests,
			correlate("e with "+name, e, u, -maxLag, maxLag),
			correlate("e with "+name+"²", e, u2, -maxLag, maxLag),
			correlate("e² with "+name+"²", squared(e), u2, -maxLag, maxLag))
	}
	return tests, nil
}

func correlate(name string, a, b []float64, from, to int) Correlation {
	n := len(a)
	a, b = centred(a), centred(b)
	scale := floats.Norm(a, 2) * floats.Norm(b, 2)
	c := Correlation{Name: name, Band: 1.96 / math.Sqrt(float64(n))}
	for lag := from; lag <= to; lag++ {
		var value float64
		if scale > 0 {
			value = floats.Dot(a[max(lag, 0):n+min(lag, 0)], b[max(-lag, 0):n-max(lag, 0)]) / scale
		}
		c.Lags, c.Values = append(c.Lags, float64(lag)), append(c.Values, value)
	}
	return c
}
