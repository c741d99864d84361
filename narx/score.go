package narx

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/series"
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
	both := dataset.Data{
		Y:       [][]float64{measured, predicted},
		Outputs: []string{"the measured output", "the prediction"},
	}
	if err := both.Check(false); err != nil {
		return Score{}, err
	}
	if skip < 0 || skip >= len(measured) {
		return Score{}, fmt.Errorf("%w: skipping %d of %d samples leaves nothing to score",
			ht.ErrLength, skip, len(measured))
	}
	residuals := make([]float64, len(measured)-skip)
	floats.SubTo(residuals, measured[skip:], predicted[skip:])
	return Score(series.NewScore(measured[skip:], residuals)), nil
}
