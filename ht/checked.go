package ht

import (
	"fmt"
	"slices"

	"github.com/hotune/hotune/internal/fault"
)

// checked makes a user's tuner behave as this package's tuners do. The tuner sees
// only valid samples, in memory that it may keep or write to, and a result that is not
// finite becomes an error.
type checked struct {
	tuner Tuner
	n     int // the number of parameters
}

// withChecks returns a tuner of this package as it is, and wraps any other. It
// fails if the tuner is nil or starts from an estimate that is not finite.
func withChecks(tuner Tuner) (Tuner, error) {
	if fault.IsNil(tuner) {
		return nil, errNilTuner
	}
	switch tuner.(type) {
	case *NGD, *HB, *NA, *OneLine, *RLS, *NLMS, *AP, *Kalman, *robust, robustHighOrder:
		return tuner, nil
	}
	n := len(tuner.Theta())
	if err := checkEstimates(tuner, n); err != nil {
		return nil, fmt.Errorf("before the first sample, %w", err)
	}
	return &checked{tuner: tuner, n: n}, nil
}

func (c *checked) Step(phi []float64, y float64) (float64, error) {
	if err := checkSample(phi, y, c.n); err != nil {
		return 0, err
	}
	e, err := c.tuner.Step(slices.Clone(phi), y)
	if err != nil {
		return 0, err
	}
	if err := checkEstimates(c.tuner, c.n); err != nil {
		return 0, err
	}
	if !finite(e) {
		return 0, divergenceError("prediction error", e)
	}
	return e, nil
}

func (c *checked) Theta() []float64 { return slices.Clone(c.tuner.Theta()) }

// checkEstimates returns an error unless θ, and ϑ if there is one, hold n finite numbers.
func checkEstimates(tuner Tuner, n int) error {
	if err := checkEstimate("θ", tuner.Theta(), n); err != nil {
		return err
	}
	if highOrder, ok := tuner.(HighOrder); ok {
		return checkEstimate("ϑ", highOrder.Vartheta(), n)
	}
	return nil
}

func checkEstimate(name string, estimate []float64, n int) error {
	if len(estimate) != n {
		return lengthError("the tuner's "+name, len(estimate), n)
	}
	for i, v := range estimate {
		if !finite(v) {
			return divergenceError(fmt.Sprintf("%s[%d]", name, i), v)
		}
	}
	return nil
}

func divergenceError(name string, value float64) error {
	return fmt.Errorf("the tuner's %s is %v, %w (an %w, or a fault in its law)",
		name, value, ErrNotFinite, ErrOverflow)
}
