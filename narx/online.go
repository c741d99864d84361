package narx

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// OnlineOptions adjusts [NewOnline].
type OnlineOptions struct {
	// Inputs is the number of inputs. The default is as many as the terms use.
	Inputs int
	// Tuner makes the tuner. The default is ht.Default(ht.LawHB).New. It works in
	// whitened coordinates, so one with a start, a prior or bounds in terms of θ
	// needs Raw.
	Tuner ht.Factory
	// Warmup is the number of regressor rows that fix the whitening. They should be
	// typical of what follows. The default is 20 a term, and at least 100.
	Warmup int
	// Raw skips the warm-up and the whitening.
	Raw bool
}

// Online identifies a plant with one output while its samples arrive, in constant
// memory. It collects a warm-up block, whitens by it, learns from it, and from
// then on learns from each sample as it comes. Directions that the block did not
// excite are kept, so that they can still be learnt.
type Online struct {
	regressor *Regressor
	tuner     ht.Tuner
	warmup    int       // rows to collect; 0 once that is over
	block     []float64 // those collected, each φ and then y
	white     *Whitening
	z         []float64
}

// NewOnline returns an identifier for the terms.
func NewOnline(terms []Term, options OnlineOptions) (*Online, error) {
	shape, err := NewModel(Equation{Terms: terms, Theta: make([]float64, len(terms))})
	if err != nil {
		return nil, err
	}
	o := &Online{z: make([]float64, len(terms))}
	if !options.Raw {
		if o.warmup = cmp.Or(options.Warmup, max(100, 20*len(terms))); o.warmup < len(terms) {
			return nil, fmt.Errorf("%w: a warm-up of %d rows cannot whiten %d terms", ht.ErrLength, o.warmup, len(terms))
		}
	}
	if o.regressor, err = NewRegressor(terms, cmp.Or(options.Inputs, len(shape.Inputs)), 1); err != nil {
		return nil, err
	}
	if o.tuner, err = newTuner(options.Tuner, len(terms)); err != nil {
		return nil, err
	}
	return o, nil
}

// Step takes one sample and returns its prediction error ŷ − y. While the lags or
// the warm-up block are filling, ŷ is 0. A bad sample changes nothing; since it is
// then missing, call [Online.Gap] unless you can supply it again.
func (o *Online) Step(u []float64, y float64) (e float64, err error) {
	phi, err := o.regressor.offer(u, []float64{y})
	switch e = -y; {
	case phi == nil:
	case o.warmup > 0:
		err = o.collect(phi, y)
	case o.white != nil:
		e, err = o.tuner.Step(o.white.applyTo(o.z, phi), y)
	default:
		e, err = o.tuner.Step(phi, y)
	}
	if err != nil {
		return 0, err
	}
	o.regressor.accept()
	return e, nil
}

func (o *Online) collect(phi []float64, y float64) error {
	n := len(phi)
	block := append(append(o.block, phi...), y)
	if len(block) < o.warmup*(n+1) {
		o.block = block
		return nil
	}
	rows := mat.NewDense(o.warmup, n+1, block)
	s, err := linalg.Compress(rows.Slice(0, o.warmup, 0, n)).Decompose()
	if errors.Is(err, linalg.ErrNoSignal) {
		o.block = nil // the plant is at rest: start again
		return nil
	} else if err != nil {
		return err
	}
	white := &Whitening{w: s.Whitening(n)}
	if err := ht.Feed(o.tuner, ht.Samples(white.Apply(rows.Slice(0, o.warmup, 0, n)), mat.Col(nil, n, rows))); err != nil {
		return fmt.Errorf("the tuner failed on the warm-up block: %w", err)
	}
	o.white, o.warmup, o.block = white, 0, nil
	return nil
}

// Gap tells the identifier that samples are missing, so that no lag spans them.
func (o *Online) Gap() { o.regressor.Gap() }

// Ready reports whether the warm-up is over.
func (o *Online) Ready() bool { return o.warmup == 0 }

// Theta returns the estimate in the original terms; zeros during the warm-up.
func (o *Online) Theta() []float64 {
	switch {
	case !o.Ready():
		return make([]float64, len(o.z))
	case o.white != nil:
		return o.white.Theta(o.tuner.Theta())
	}
	return slices.Clone(o.tuner.Theta())
}

// Model returns the present estimate as a model.
func (o *Online) Model() *Model {
	return &Model{channelNames(nil, "u", len(o.regressor.u)), []string{"y"}, []Equation{{Terms: slices.Clone(o.regressor.program.terms), Theta: o.Theta()}}}
}
