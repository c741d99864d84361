package narx

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/term"
)

// Regressors returns φ, one row a sample, and the output that each row explains.
// The rows start at the first sample that has all its lags.
//
// It fails if the data has a gap (use [Segments] to leave them out) or is otherwise
// faulty, if it lacks the output or a channel that the terms use, if no experiment is
// longer than the longest lag, or if a term's value is NaN or beyond 10¹⁵⁰.
func Regressors(terms []Term, output int, experiments ...Data) (*mat.Dense, []float64, error) {
	return regress.Regressors(unwrapTerms(terms), output, unwrapData(experiments)...)
}

// Regressor builds φ a sample at a time, in constant memory. Make one with
// [NewRegressor].
type Regressor struct{ inner term.Regressor }

// NewRegressor returns a regressor for a plant with so many inputs and outputs. It
// fails if the terms do not suit such a plant, or if its past samples would take more
// than 1 GiB.
func NewRegressor(terms []Term, inputs, outputs int) (*Regressor, error) {
	r, err := term.NewRegressor(unwrapTerms(terms), inputs, outputs)
	if err != nil {
		return nil, err
	}
	return &Regressor{inner: *r}, nil
}

// Push takes the inputs and outputs of one sample and returns the φ that explains
// those outputs, or nil while the lags are filling. The next call overwrites φ.
//
// Push fails if u or y has the wrong length, or if a value or a term is NaN or beyond
// 10¹⁵⁰. Such a sample changes nothing; since it is then missing, call [Regressor.Gap]
// unless you can supply it again.
func (r *Regressor) Push(u, y []float64) ([]float64, error) {
	if r == nil || r.inner.Program == nil {
		return nil, errors.New("the regressor was not made by NewRegressor")
	}
	phi, err := r.inner.Peek(u, y)
	if err != nil {
		return nil, err
	}
	r.inner.Advance()
	return phi, nil
}

// Gap forgets the past, so that no φ spans missing samples.
func (r *Regressor) Gap() { r.inner.Gap() }
