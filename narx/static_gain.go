package narx

import (
	"math"
	"math/cmplx"
)

// StaticGain returns the change in a linear model's settled output for a unit change in an
// input. It is +Inf for a path that integrates: one with a pole at 1, or within about 10⁻⁷
// of it, where the sign and size of the gain depend on the rounding of θ. A zero at 1 does
// not cancel such a pole, and the model is not checked for stability. It fails as
// [Model.FrequencyResponse] does.
func (m *Model) StaticGain(input, output int) (float64, error) {
	// Above the frequency |1 − p| the gain of a pole p falls in proportion to the frequency,
	// so it has fallen tenfold at 10⁻⁶ radians a sample if |1 − p| is below 10⁻⁷.
	const (
		lowFrequency = 1e-6
		maxFall      = 10
	)
	response, err := m.FrequencyResponse(input, output, []float64{0, lowFrequency})
	if err != nil {
		return 0, err
	}
	if cmplx.Abs(response[0]) > maxFall*cmplx.Abs(response[1]) {
		return math.Inf(1), nil
	}
	return real(response[0]), nil
}
