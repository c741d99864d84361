package series

// ExactNRMSE is the score below which a model counts as exact.
const ExactNRMSE = 1e-7

// MediocreNRMSE is the free-run score above which a search may have missed something.
const MediocreNRMSE = 0.2

const (
	// PoorNRMSE is the score above which a prediction is hardly better than the mean.
	PoorNRMSE = 0.85
	// ClearlyBetter is the share of a model's error below which another is advised.
	ClearlyBetter = 0.7
)

// Score compares a prediction with the measured output.
type Score struct {
	RMSE  float64
	NRMSE float64 // RMSE over the measured standard deviation; +Inf if that is 0 and RMSE is not
	Fit   float64 // 100·(1 − NRMSE), in per cent
}

// NewScore returns the score of a prediction that leaves these residuals.
func NewScore(measured, residuals []float64) Score {
	s := Score{RMSE: RMS(residuals)}
	if s.RMSE > 0 {
		s.NRMSE = s.RMSE / Deviation(measured)
	}
	s.Fit = 100 * (1 - s.NRMSE)
	return s
}
