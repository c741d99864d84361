package simulate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
)

// FreeRunScores scores each output over all the segments that are long enough. It also
// returns the error of a run that fails, which on checked data means that it diverges.
func FreeRunScores(m *model.Model, segments []dataset.Data) ([]series.Score, error) {
	lag := m.Lag()
	measured := make([][]float64, len(m.Outputs))
	residuals := make([][]float64, len(m.Outputs))
	segments = dataset.LongerThan(lag, segments)
	if len(segments) == 0 {
		return failedScores(m, math.NaN()), nil
	}
	s, err := NewFor(m, segments...)
	if err != nil {
		return failedScores(m, math.NaN()), err
	}
	for _, d := range segments {
		simulated := series.Clone(d.Y)
		s.Bind(d.U, simulated)
		if err := s.Run(simulated, nil, lag, d.Len()); err != nil {
			return failedScores(m, math.Inf(1)), err
		}
		for output, y := range simulated {
			floats.SubTo(y, d.Y[output], y)
			measured[output] = append(measured[output], d.Y[output][lag:]...)
			residuals[output] = append(residuals[output], y[lag:]...)
		}
	}
	var scores []series.Score
	for output := range m.Outputs {
		scores = append(scores, series.NewScore(measured[output], residuals[output]))
	}
	return scores, nil
}

// failedScores returns the scores of a run that has none: rmse is NaN or +Inf.
func failedScores(m *model.Model, rmse float64) []series.Score {
	failed := series.Score{RMSE: rmse, NRMSE: rmse, Fit: -rmse}
	return slices.Repeat([]series.Score{failed}, len(m.Outputs))
}
