package narx

import (
	"errors"

	"github.com/hotune/hotune/narx/internal/simulate"
)

// Noise is white Gaussian noise for [Model.Generate], as standard deviations. The
// zero value is none.
type Noise struct {
	Equation    float64 // enters the plant's equation, through any noise model, and so its future
	Measurement float64 // is added to the outputs afterwards
	Seed        uint64
}

// Generate runs the model as a plant, from rest, on one slice for each input. A
// model without inputs takes one slice too, which only sets the length. The result has
// the model's names and sample time, and shares no memory with the model or the inputs.
//
// It fails with a [DivergenceError] if an output passes 10¹⁵⁰. It fails too unless
// the inputs are finite, equally long and as many as the model's, and the noise levels
// finite and not negative.
func (m *Model) Generate(noise Noise, inputs ...[]float64) (Data, error) {
	d, err := simulate.Generate(m.unwrap(), simulate.Noise(noise), inputs...)
	return Data(d), wrapDivergence(err)
}

// Plant runs a model one sample at a time, so that each input can depend on the outputs
// so far. It starts from rest and needs constant memory. Make one with [NewPlant].
type Plant struct{ inner *simulate.Plant }

// NewPlant returns a plant that follows a copy of the model. On the same inputs it gives
// what [Model.Generate] does, except that outputs after the first get other noise. It
// fails if the model is not valid, or if a noise level is negative or not finite.
func NewPlant(m *Model, noise Noise) (*Plant, error) {
	p, err := simulate.NewPlant(m.unwrap(), simulate.Noise(noise))
	if err != nil {
		return nil, err
	}
	return &Plant{inner: p}, nil
}

// checkMade fails on a nil or zero Plant.
func (p *Plant) checkMade() error {
	if p == nil || p.inner == nil {
		return errors.New("the plant was not made by NewPlant")
	}
	return nil
}

// Step applies the inputs u[k] and returns the measured outputs y[k], in memory that the
// next call of Step or Output reuses. It fails, and changes nothing, if u has the wrong
// length, is not finite or is too large. It returns a [DivergenceError] if an output
// passes 10¹⁵⁰.
func (p *Plant) Step(u []float64) ([]float64, error) {
	if err := p.checkMade(); err != nil {
		return nil, err
	}
	y, err := p.inner.Step(u)
	return y, wrapDivergence(err)
}

// Output returns the y[k] that the next [Plant.Step] will, for a controller that
// measures y[k] before it chooses u[k]. It changes nothing, and shares Step's memory. It
// fails if a term has an input at lag 0, since y[k] then depends on u[k], and with a
// [DivergenceError] as Step does.
func (p *Plant) Output() ([]float64, error) {
	if err := p.checkMade(); err != nil {
		return nil, err
	}
	y, err := p.inner.Output()
	return y, wrapDivergence(err)
}

// SetTheta changes the parameters from the next step on. They are laid out one output's
// after another, as [Online.Theta] gives them, but without any noise model, which stays
// as it is. It fails, and changes nothing, if their number is wrong or one is not finite.
func (p *Plant) SetTheta(theta []float64) error {
	if err := p.checkMade(); err != nil {
		return err
	}
	return p.inner.SetTheta(theta)
}
