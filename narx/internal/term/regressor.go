package term

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/series"
)

// Regressor builds φ a sample at a time, in constant memory.
type Regressor struct {
	Program *Program
	// The channels hold past samples before index Next. They are twice as long as
	// the lags need, so that they are shifted back only now and then.
	U, Y [][]float64
	Next int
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
	p, err := Compile(slices.Clone(terms), inputs, outputs)
	if err != nil {
		return nil, err
	}
	length := 2*p.Lag + 1
	if (inputs+outputs)*length > mostSamples {
		return nil, fmt.Errorf("%w: it has %d channels and a lag of %d",
			ErrTooLarge, inputs+outputs, p.Lag)
	}
	r := &Regressor{
		Program: p,
		U:       series.Zeros(inputs, length),
		Y:       series.Zeros(outputs, length),
		phi:     make([]float64, len(terms)),
	}
	p.Bind(r.U, r.Y)
	return r, nil
}

// Gap forgets the past, so that no φ spans missing samples.
func (r *Regressor) Gap() { r.Next = 0 }

// Peek returns the φ that explains a sample, or nil while the lags are filling. The sample
// becomes part of the past only with [Regressor.Advance]. The next call overwrites φ.
func (r *Regressor) Peek(u, y []float64) ([]float64, error) {
	if err := r.Store("u", r.U, u); err != nil {
		return nil, err
	}
	if err := r.Store("y", r.Y, y); err != nil {
		return nil, err
	}
	if r.Next < r.Program.Lag {
		return nil, nil
	}
	return r.Present()
}

// Present returns the φ that explains the sample at index Next, once the lags have filled.
func (r *Regressor) Present() ([]float64, error) {
	r.Program.Load(r.Next)
	if err := r.Program.Regressor(r.phi); err != nil {
		return nil, err
	}
	return r.phi, nil
}

// Store checks a sample and writes it to the channels, just after the past.
func (r *Regressor) Store(name string, channels [][]float64, sample []float64) error {
	if len(sample) != len(channels) {
		return fmt.Errorf("%w: %s has %d channels, want %d",
			ht.ErrLength, name, len(sample), len(channels))
	}
	for i, x := range sample {
		if !series.Finite(x) {
			return fmt.Errorf("%s is %v in channel %d: %w", name, x, i, ht.ErrNotFinite)
		}
		if math.Abs(x) >= series.Huge {
			return fmt.Errorf("%s is %v in channel %d: %w", name, x, i, ht.ErrOverflow)
		}
		channels[i][r.Next] = x
	}
	return nil
}

// Advance makes the sample that was last stored part of the past.
func (r *Regressor) Advance() {
	lag := r.Program.Lag
	r.Next++
	if r.Next <= 2*lag {
		return
	}
	// The channels are full: move the samples that are still needed to the front.
	for _, channel := range r.U {
		copy(channel, channel[lag+1:])
	}
	for _, channel := range r.Y {
		copy(channel, channel[lag+1:])
	}
	r.Next = lag
}
