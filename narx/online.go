package narx

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/adapt"
)

// OnlineOptions adjusts [NewOnline]. The zero value runs HB on whitened regressors.
type OnlineOptions struct {
	// Inputs is the number of inputs. The default is as many as the terms use.
	Inputs int
	// Tuner makes the tuner. The default is ht.Default(ht.LawHB).New. It is called
	// for each output, and may be called again when the whitening changes. Unless Raw
	// is set the tuner works in whitened coordinates, so give a start or bounds for θ
	// in the fields below.
	Tuner ht.Factory
	// Warmup is the number of regressor rows that give the first whitening, and the
	// number between its reviews. The default is 20 a term, and at least 100.
	Warmup int
	// Raw skips the warm-up and the whitening: the tuner is fed every φ as it is.
	Raw bool
	// Outputs is the number of outputs. Each has its own θ for the same terms. The
	// default is as many as the terms use, and at least one.
	Outputs int
	// Noise is the number of past errors, up to 100, in each output's noise model; see
	// [Equation]. They extend φ, as in recursive extended least squares, and count as further
	// terms at the end of each output's θ. The default is none.
	Noise int
	// Start is the first estimate, laid out as [Online.Theta] is. The default is zeros.
	Start []float64
	// Lower and Upper keep θ within bounds by projection. They are laid out as Start
	// is. ±Inf leaves a parameter free, as does the default, nil. With bounds, RLS
	// runs as if Raw were set.
	Lower, Upper []float64
}

// Online identifies a plant while its samples arrive, in constant memory.
//
// It collects a warm-up block, whitens by it, learns from it, and from then on learns
// from each sample as it comes. After every further block it compares the data with the
// whitening. If they have outgrown it, or have shrunk where θ is still wrong, it whitens
// again. Then θ is carried over, except in the directions in which the block shows it to
// be wrong, where it moves to the block's least-squares solution. While the data are
// much quieter than they were and θ still fits them, θ is held.
//
// Make one with [NewOnline] or [LoadOnline]. An Online is not safe for concurrent use, even
// of the methods that only report.
type Online struct {
	regressor *Regressor
	learners  []*adapt.Learner // one an output

	errors, predictions []float64 // what StepAll and Predict return
}

// NewOnline returns an identifier for the terms. It fails if a term is not valid, if
// an option is meaningless or of the wrong length, or if the tuner cannot be made or has
// the wrong number of parameters.
func NewOnline(terms []Term, options OnlineOptions) (*Online, error) {
	inputs, outputs := channelsUsedBy(terms)
	if options.Inputs != 0 {
		inputs = options.Inputs
	}
	if options.Outputs != 0 {
		outputs = options.Outputs
	}
	regressor, err := NewRegressor(terms, inputs, outputs)
	if err != nil {
		return nil, err
	}
	if err := checkNoiseOrder(options.Noise); err != nil {
		return nil, err
	}
	n := len(terms) + options.Noise
	if err := options.checkLengths(outputs * n); err != nil {
		return nil, err
	}
	if options.Tuner == nil {
		options.Tuner = ht.Default(ht.LawHB).New
	}
	learners := make([]*adapt.Learner, outputs)
	for i := range learners {
		learners[i], err = adapt.New(adapt.Config{
			Terms:  n,
			Noise:  options.Noise,
			Tuner:  options.Tuner,
			Warmup: options.Warmup,
			Raw:    options.Raw,
			Start:  shareOfOutput(options.Start, i, n),
			Lower:  shareOfOutput(options.Lower, i, n),
			Upper:  shareOfOutput(options.Upper, i, n),
		})
		if err != nil {
			return nil, atOutput(i, outputs, err)
		}
		if i > 0 && learners[i].SharesTuner(learners[i-1]) {
			return nil, errors.New("the factory gave two outputs the same tuner, " +
				"and must return a new one at every call")
		}
	}
	return newOnline(regressor, learners), nil
}

// checkMade fails on a nil or zero Online.
func (o *Online) checkMade() error {
	if o == nil || o.regressor == nil {
		return errors.New("the identifier was not made by NewOnline or LoadOnline")
	}
	return nil
}

func newOnline(regressor *Regressor, learners []*adapt.Learner) *Online {
	return &Online{
		regressor:   regressor,
		learners:    learners,
		errors:      make([]float64, len(learners)),
		predictions: make([]float64, len(learners)),
	}
}

// channelsUsedBy returns the numbers of inputs and outputs that the terms call for.
func channelsUsedBy(terms []Term) (inputs, outputs int) {
	outputs = 1
	for _, v := range varsOf([]Equation{{Terms: terms}}) {
		switch {
		case v.Channel >= MaxTerms: // refused, by name, with the terms
		case v.Input:
			inputs = max(inputs, v.Channel+1)
		default:
			outputs = max(outputs, v.Channel+1)
		}
	}
	return inputs, outputs
}

func (o OnlineOptions) checkLengths(parameters int) error {
	names := []string{"Start", "Lower", "Upper"}
	for i, list := range [][]float64{o.Start, o.Lower, o.Upper} {
		if list != nil && len(list) != parameters {
			return fmt.Errorf("%w: %s has %d elements, want %d",
				ht.ErrLength, names[i], len(list), parameters)
		}
	}
	return nil
}

// shareOfOutput returns one output's n elements of a list laid out as θ is, or nil.
func shareOfOutput(list []float64, output, n int) []float64 {
	if list == nil {
		return nil
	}
	return list[output*n : (output+1)*n]
}

// atOutput names the output in an error, if there are several.
func atOutput(output, outputs int, err error) error {
	if outputs == 1 {
		return err
	}
	return fmt.Errorf("output %d: %w", output, err)
}

// Step is [Online.StepAll] for a plant with one output.
func (o *Online) Step(u []float64, y float64) (e float64, err error) {
	all, err := o.StepAll(u, []float64{y})
	if err != nil {
		return 0, err
	}
	return all[0], nil
}

// StepAll learns from the inputs and outputs of one sample. It returns each output's
// prediction error ŷ − y, in memory that the next step reuses. Up to rounding, ŷ is what
// [Online.Predict] gives just before.
//
// A sample that has the wrong length, is not finite or is too large is an error and
// changes nothing; since it is then missing, call [Online.Gap] unless you can supply it
// again. A tuner that diverges gives [ht.ErrOverflow], and the outputs before its own
// have then learnt from the sample.
func (o *Online) StepAll(u, y []float64) ([]float64, error) {
	if err := o.checkMade(); err != nil {
		return nil, err
	}
	phi, err := o.regressor.offer(u, y)
	if err != nil {
		return nil, err
	}
	for i, learner := range o.learners {
		if phi == nil {
			o.errors[i] = -y[i]
			continue
		}
		o.errors[i], err = learner.Step(phi, y[i])
		if err != nil {
			return nil, atOutput(i, len(y), err)
		}
	}
	o.regressor.accept()
	return o.errors, nil
}

// Predict returns the outputs that the estimate expects of the next sample if its
// inputs are u, in memory that the next call reuses. Only terms with an input at lag 0
// depend on u. While the lags are filling the outputs are 0.
//
// Predict changes nothing, so a controller may try several inputs. It fails if u has
// the wrong length, is not finite or is too large.
func (o *Online) Predict(u []float64) ([]float64, error) {
	if err := o.checkMade(); err != nil {
		return nil, err
	}
	// No term reads the present outputs, so zeros can stand in for them.
	clear(o.predictions)
	phi, err := o.regressor.offer(u, o.predictions)
	if err != nil {
		return nil, err
	}
	if phi == nil {
		return o.predictions, nil
	}
	for i, learner := range o.learners {
		o.predictions[i] = learner.Predict(phi)
		if !finite(o.predictions[i]) {
			err := fmt.Errorf("the prediction is %v: %w", o.predictions[i], ht.ErrOverflow)
			return nil, atOutput(i, len(o.learners), err)
		}
	}
	return o.predictions, nil
}

// Gap tells the identifier that samples are missing, so that no lag spans them.
func (o *Online) Gap() {
	o.regressor.Gap()
	for _, learner := range o.learners {
		learner.Gap()
	}
}

// Ready reports whether the warm-up is over.
func (o *Online) Ready() bool {
	for _, learner := range o.learners {
		if !learner.Ready() {
			return false
		}
	}
	return true
}

// Excitation returns how far the latest block of regressors moves in its weakest
// direction, as a multiple of what noise could account for. It does not depend on the
// signals' units or on the estimate. Noise at a set-point gives about 1 or less. With
// several outputs it is the least of theirs.
//
// It is 0 until there are five rows a term. It is NaN with Raw and over 100 terms, when
// no block is kept. Each call solves a least-squares problem on the block.
func (o *Online) Excitation() float64 {
	least := o.learners[0].Excitation()
	for _, learner := range o.learners[1:] {
		least = min(least, learner.Excitation())
	}
	return least
}

// Exciting reports whether the latest block of data can determine every parameter:
// whether [Online.Excitation] is at least 3.
func (o *Online) Exciting() bool { return o.Excitation() >= adapt.Exciting }

// Theta returns a copy of the estimate in the original terms, one output's after
// another, each followed by its noise model, if any. During the warm-up it is the start.
func (o *Online) Theta() []float64 {
	var theta []float64
	for _, learner := range o.learners {
		theta = append(theta, learner.Theta()...)
	}
	return theta
}

// Model returns the present estimate as a model, which shares no memory with o.
func (o *Online) Model() *Model {
	m := &Model{
		Inputs:  channelNames(nil, "u", len(o.regressor.u)),
		Outputs: channelNames(nil, "y", len(o.learners)),
	}
	terms := o.regressor.program.terms
	for _, learner := range o.learners {
		parameters := learner.Theta()
		e := Equation{Terms: slices.Clone(terms), Theta: slices.Clone(parameters[:len(terms)])}
		e.Noise = append(e.Noise, parameters[len(terms):]...) // nil if there is none
		m.Equations = append(m.Equations, e)
	}
	return m
}
