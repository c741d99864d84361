package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/ht"
)

// Regressor builds φ a sample at a time, in constant memory. Make one with
// [NewRegressor].
type Regressor struct {
	program *program
	// The channels hold past samples before index next. They are twice as long as
	// the lags need, so that they are shifted back only now and then.
	u, y [][]float64
	next int
	phi  []float64
}

// NewRegressor returns a regressor for a plant with so many inputs and outputs. It
// fails if the terms do not suit such a plant, or if its past samples would take more
// than 1 GiB.
func NewRegressor(terms []Term, inputs, outputs int) (*Regressor, error) {
	const mostSamples = 1 << 27
	if inputs < 0 || outputs < 1 || max(inputs, outputs) > MaxTerms {
		return nil, fmt.Errorf("%w: %d inputs and %d outputs", ht.ErrLength, inputs, outputs)
	}
	p, err := compile(slices.Clone(terms), inputs, outputs)
	if err != nil {
		return nil, err
	}
	length := 2*p.lag + 1
	if (inputs+outputs)*length > mostSamples {
		return nil, fmt.Errorf("%w: it has %d channels and a lag of %d",
			ErrTooLarge, inputs+outputs, p.lag)
	}
	r := &Regressor{
		program: p,
		u:       zeros(inputs, length),
		y:       zeros(outputs, length),
		phi:     make([]float64, len(terms)),
	}
	p.bind(r.u, r.y)
	return r, nil
}

// Push takes the inputs and outputs of one sample and returns the φ that explains
// those outputs, or nil while the lags are filling. The next call overwrites φ.
//
// Push fails if u or y has the wrong length, or if a value or a term is NaN or beyond
// 10¹⁵⁰. Such a sample changes nothing; since it is then missing, call [Regressor.Gap]
// unless you can supply it again.
func (r *Regressor) Push(u, y []float64) ([]float64, error) {
	if r == nil || r.program == nil {
		return nil, errors.New("the regressor was not made by NewRegressor")
	}
	phi, err := r.offer(u, y)
	if err != nil {
		return nil, err
	}
	r.accept()
	return phi, nil
}

// Gap forgets the past, so that no φ spans missing samples.
func (r *Regressor) Gap() { r.next = 0 }

// offer computes φ for a sample without making it part of the past.
func (r *Regressor) offer(u, y []float64) ([]float64, error) {
	if err := r.place("u", r.u, u); err != nil {
		return nil, err
	}
	if err := r.place("y", r.y, y); err != nil {
		return nil, err
	}
	if r.next < r.program.lag {
		return nil, nil
	}
	r.program.load(r.next)
	if err := r.program.regressor(r.phi); err != nil {
		return nil, err
	}
	return r.phi, nil
}

// place checks a sample and writes it to the channels, just after the past.
func (r *Regressor) place(name string, channels [][]float64, sample []float64) error {
	if len(sample) != len(channels) {
		return fmt.Errorf("%w: %s has %d channels, want %d",
			ht.ErrLength, name, len(sample), len(channels))
	}
	for i, x := range sample {
		if !finite(x) {
			return fmt.Errorf("%s is %v in channel %d: %w", name, x, i, ht.ErrNotFinite)
		}
		if math.Abs(x) >= hugeValue {
			return fmt.Errorf("%s is %v in channel %d: %w", name, x, i, ht.ErrOverflow)
		}
		channels[i][r.next] = x
	}
	return nil
}

// accept makes the sample that was last offered part of the past.
func (r *Regressor) accept() {
	lag := r.program.lag
	r.next++
	if r.next <= 2*lag {
		return
	}
	// The channels are full: move the samples that are still needed to the front.
	for _, channel := range r.u {
		copy(channel, channel[lag+1:])
	}
	for _, channel := range r.y {
		copy(channel, channel[lag+1:])
	}
	r.next = lag
}
