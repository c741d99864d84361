package narx

import (
	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/adapt"
	"github.com/hotune/hotune/narx/internal/online"
)

// OnlineOptions adjusts [NewOnline]. The zero value runs HB on whitened regressors.
type OnlineOptions struct {
	// Inputs is the number of inputs. The default is as many as the terms use.
	Inputs int
	// Tuner makes the tuner. The default is ht.Default(ht.LawHB).New. It is called for each
	// output, and again when the whitening has shrunk if the tuner is not [ht.Adjustable].
	// Unless Raw is set the tuner works in whitened coordinates, so give a start or bounds
	// for θ in the fields below. A whitened row has ‖φ‖² of the order of the number of terms,
	// and far less while the plant is quiet. So give NLMS and AP an ε near 1: with their
	// default ε they follow the noise in those rows.
	Tuner ht.Factory
	// Warmup is the number of regressor rows after which [Online.Ready] is true, and the
	// number that [Online.Excitation] looks at. It does not delay the learning. The default
	// is 20 a term, and at least 100.
	Warmup int
	// Raw feeds the tuner every φ as it is, at no cost beyond the tuner's own. Nothing is
	// whitened, held or set aside, and least squares does not help.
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
	// sees the terms in their own units, as with Raw.
	Lower, Upper []float64
	// TunerOnly leaves every move of θ to the tuner. Without it, least squares helps on
	// rows that are unlike any before, as the first ones are; see [Online.LeastSquaresShare].
	TunerOnly bool
}

// Online identifies a plant while its samples arrive, in constant memory.
//
// It learns from the first sample, at a cost of n² a step for n terms. The tuner sees the
// regressors whitened by a matrix gain, which keeps what quiet data no longer show. On a row
// unlike any before, least squares takes part of the step. A wild reading is set aside. While
// the data are only noise and θ still fits them, θ is held.
//
// Make one with [NewOnline] or [LoadOnline]. An Online is not safe for concurrent use, even
// of the methods that only report.
type Online struct{ inner online.Identifier }

// NewOnline returns an identifier for the terms. It fails if a term is not valid, if
// an option is meaningless or of the wrong length, or if the tuner cannot be made or has
// the wrong number of parameters.
func NewOnline(terms []Term, options OnlineOptions) (*Online, error) {
	o, err := online.New(unwrapTerms(terms), online.Options(options))
	if err != nil {
		return nil, err
	}
	return &Online{inner: *o}, nil
}

// LoadOnline restores an identifier. Pass any [Custom] terms that it uses. It fails,
// and names the key, if one is missing, misspelt, or does not fit the rest.
func LoadOnline(path string, custom ...Term) (*Online, error) {
	o, err := online.Load(path, unwrapTerms(custom)...)
	if err != nil {
		return nil, err
	}
	return &Online{inner: *o}, nil
}

// unwrap returns nil for a nil Online. The methods that return an error refuse that.
func (o *Online) unwrap() *online.Identifier {
	if o == nil {
		return nil
	}
	return &o.inner
}

// Save writes the identifier's whole state to a file, whole or not at all. On the same
// kind of processor, a run resumed from it equals an unbroken run bit for bit. It fails
// unless the tuner is one of package ht's, and if two [Custom] functions share a name.
func (o *Online) Save(path string) error { return o.unwrap().Save(path) }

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
// A wild reading is no error: it is not learnt from, and [Online.SetAside] counts it.
//
// A sample that has the wrong length, is not finite or is too large is an error and
// changes nothing; since it is then missing, call [Online.Gap] unless you can supply it
// again. A tuner that diverges gives [ht.ErrOverflow], and the outputs before its own
// have then learnt from the sample.
func (o *Online) StepAll(u, y []float64) ([]float64, error) { return o.unwrap().Step(u, y) }

// Predict returns the outputs that the estimate expects of the next sample if its
// inputs are u, in memory that the next call reuses. Only terms with an input at lag 0
// depend on u. While the lags first fill, the outputs are 0.
//
// Predict changes nothing, so a controller may try several inputs. It fails if u has
// the wrong length, is not finite or is too large.
func (o *Online) Predict(u []float64) ([]float64, error) { return o.unwrap().Predict(u) }

// Gap tells the identifier that a sample is missing. Call it once for each, if you know how
// many there are. The identifier takes the outputs to be those that it predicts and the inputs
// to be unchanged, so it goes on predicting. It does not learn from rows whose lags hold such
// a guess.
//
// If the latest step refused its sample, Gap keeps that sample's finite values. So when only
// y is lost, step with NaN in its place and then call Gap. [Online.Save] does not store a
// refused sample.
func (o *Online) Gap() { o.inner.Gap() }

// SetAside returns the number of samples so far that were too wild to learn from. Compare
// it before and after a step to learn whether that sample was one. With Raw it is 0.
func (o *Online) SetAside() int { return o.inner.SetAside() }

// LeastSquaresShare returns how much of the way from the start to the present θ was covered
// by least squares and not by the tuner, from 0 to 1. The two sums of moves are measured by
// their effect on the predictions. With several outputs it is the largest of theirs. It is
// 0 with TunerOnly or Raw, and for RLS.
func (o *Online) LeastSquaresShare() float64 { return o.inner.LeastSquaresShare() }

// Ready reports whether the rows of [OnlineOptions.Warmup] have passed. θ moves before that,
// but rests on few rows. With Raw, and for RLS with bounds, it is always true.
func (o *Online) Ready() bool { return o.inner.Ready() }

// Excitation returns how far the latest block of regressors moves in its weakest
// direction, as a multiple of what noise could account for. It does not depend on the
// signals' units or on the estimate. Noise at a set-point gives about 1 or less. With
// several outputs it is the least of theirs.
//
// It is 0 until there are five rows a term. It is NaN with Raw and over 100 terms, when
// no block is kept. Each call solves a least-squares problem on the block.
func (o *Online) Excitation() float64 { return o.inner.Excitation() }

// Exciting reports whether the latest block of data can determine every parameter:
// whether [Online.Excitation] is at least 3.
func (o *Online) Exciting() bool { return o.Excitation() >= adapt.Exciting }

// Theta returns a copy of the estimate in the original terms, one output's after
// another, each followed by its noise model, if any.
func (o *Online) Theta() []float64 { return o.inner.Theta() }

// Model returns the present estimate as a model, which shares no memory with o.
func (o *Online) Model() *Model { return wrapModel(o.inner.Model()) }
