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

// String gives the three figures on one line.
func (s Score) String() string {
	switch {
	case math.IsNaN(s.RMSE):
		return "no stretch of data is long enough"
	case math.IsInf(s.RMSE, 1):
		return "it diverges"
	case math.IsInf(s.NRMSE, 1):
		return fmt.Sprintf("RMSE %.4g (the measured output is constant, so there is no NRMSE)",
			s.RMSE)
	}
	return fmt.Sprintf("RMSE %.4g, NRMSE %.4g, fit %.2f%%", s.RMSE, s.NRMSE, s.Fit)
}

// NewScore scores the samples from skip on. Skip at least the model's lag, since
// those samples are copied from the data. It fails unless the signals are finite and
// equally long, and skip is the index of one of their samples.
func NewScore(measured, predicted []float64, skip int) (Score, error) {
	both := Data{
		Y:       [][]float64{measured, predicted},
		Outputs: []string{"the measured output", "the prediction"},
	}
	if err := both.check(false); err != nil {
		return Score{}, err
	}
	if skip < 0 || skip >= len(measured) {
		return Score{}, fmt.Errorf("%w: skipping %d of %d samples leaves nothing to score",
			ht.ErrLength, skip, len(measured))
	}
	residuals := make([]float64, len(measured)-skip)
	floats.SubTo(residuals, measured[skip:], predicted[skip:])
	return scoreOf(measured[skip:], residuals), nil
}

// scoreOf returns the score of a prediction that leaves these residuals.
func scoreOf(measured, residuals []float64) Score {
	s := Score{RMSE: rootMeanSquare(residuals)}
	if s.RMSE > 0 {
		s.NRMSE = s.RMSE / deviation(measured)
	}
	s.Fit = 100 * (1 - s.NRMSE)
	return s
}

// failedScore returns the score of a run that has none: rmse is NaN or +Inf.
func failedScore(rmse float64) Score { return Score{RMSE: rmse, NRMSE: rmse, Fit: -rmse} }

func rootMeanSquare(x []float64) float64 {
	return floats.Norm(x, 2) / math.Sqrt(float64(len(x)))
}

// deviation is the population standard deviation, exactly 0 for a constant.
func deviation(x []float64) float64 { return rootMeanSquare(centred(x)) }

// centred returns x, which must not be empty, less its mean.
func centred(x []float64) []float64 {
	c := slices.Clone(x)
	floats.AddConst(-x[0], c) // so that a constant gives exact zeros
	floats.AddConst(-stat.Mean(c, nil), c)
	return c
}
