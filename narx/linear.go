package narx

import "github.com/hotune/hotune/narx/internal/lti"

// ErrNonlinear marks a request that only a linear model can answer.
var ErrNonlinear = lti.ErrNonlinear

// Poles returns the poles of a linear model, largest first, without those that
// an input's delay puts at 0. The model is stable if all lie inside the unit circle.
//
// It fails with [ErrNonlinear] if the model is not linear, and with [ErrTooLarge] if it
// has more than [MaxTerms] poles.
func (m *Model) Poles() ([]complex128, error) { return lti.Poles(m.unwrap()) }

// Zeros returns the zeros of a linear model's path from an input to an output, largest
// first. They are the roots of the numerator that stands over the denominator whose
// roots [Model.Poles] returns, so nothing is cancelled, and some may lie at 0. A path
// that carries nothing has no zeros.
//
// It fails with [ErrNonlinear] if the model is not linear, and with [ErrTooLarge] if it
// has more than 12 outputs or [MaxTerms] poles or zeros. It fails too if the model has
// no such input or output.
func (m *Model) Zeros(input, output int) ([]complex128, error) {
	return lti.Zeros(m.unwrap(), input, output)
}

// TransferFunction returns a linear model's transfer function from an input to an output,
// as coefficients of falling powers of z, which is how SciPy, python-control and MATLAB take
// them. The denominator starts with 1, and is never the shorter. It is the same for all paths
// but for the zeros that a delay adds at its end, so nothing is cancelled. Constant terms
// and limits play no part.
//
// It fails with [ErrNonlinear] if the model is not linear, and with [ErrTooLarge] if it has
// more than 12 outputs, or several and more than [MaxTerms] poles. It fails too if the model
// has no such input or output, or if a coefficient overflows.
func (m *Model) TransferFunction(input, output int) (numerator, denominator []float64, err error) {
	return lti.TransferFunction(m.unwrap(), input, output)
}

// FrequencyResponse returns a linear model's gain from an input to an output at
// each frequency, in radians per sample. It is infinite at a pole. At frequency 0 it is
// the static gain.
//
// It fails with [ErrNonlinear] if the model is not linear. It fails too if the model has
// no such input or output, or if a frequency is not finite.
func (m *Model) FrequencyResponse(input, output int, frequencies []float64) ([]complex128, error) {
	return lti.FrequencyResponse(m.unwrap(), input, output, frequencies)
}
