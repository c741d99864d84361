package proof

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/internal/regressors"
)

// Assessment says whether designed gains are worth using: how simpler laws do on the same
// record, and how the gains do on other regressors. Its figures are estimates.
type Assessment struct {
	// Rivals are NGD, NLMS, affine projection of order 2, whitened NGD and RLS. Each is tuned
	// for its fastest decay at a noise gain no higher than the design's, or under drift for its
	// least tracking error. One that cannot keep to that noise is left out.
	Rivals []Rival
	// Multiplications is the number in a step of the designed law, counted as for a [Rival].
	Multiplications int
	// Changes holds the designed gains on regressors that are 5% slower, faster, smaller and
	// larger. A periodic record's second half is like its first, so only these test it.
	Changes []Change
	// HeldOut holds gains that were designed in the same way on the first half of the record,
	// with their performance on the second. It is nil if the first half allows no design.
	HeldOut *Tuning

	design     Design
	secondHalf Tuning // the designed gains on the rows of HeldOut, for comparison
}

// Change is the performance of designed gains on changed regressors.
type Change struct {
	Name string // such as "5% slower"
	Tuning
}

// AssessDesign compares a design with its rivals, and tries it on other regressors. Give it
// the record and the options that [DesignGains] was given. It takes about as long again.
//
// It fails if the design is nil or was made for another drift, with ctx's error if ctx ends,
// and on the options and records that DesignGains refuses.
func AssessDesign(
	ctx context.Context, design *Design, phi mat.Matrix, options DesignOptions,
) (*Assessment, error) {
	if ctx == nil || design == nil {
		return nil, errors.New("an assessment needs a context and a design that are not nil")
	}
	if err := errors.Join(checkCertifiable(design.Best.Spec.Law), options.check()); err != nil {
		return nil, err
	}
	if options.Drift != design.drift() {
		return nil, fmt.Errorf("the design is for a drift of %v, and the options give %v",
			design.drift(), options.Drift)
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return nil, err
	}
	rows, n := dense.Dims()
	best := design.Best
	a := &Assessment{Multiplications: multiplications(best.Spec.Law, false, n), design: *design}

	families := rivalFamilies(newGainSearch(dense, options))
	firstHalf := newGainSearch(dense.Slice(0, (rows+1)/2, 0, n).(*mat.Dense), options)
	trials := firstHalf.trials(best.Spec.Law)
	for _, family := range families {
		trials += family.trials()
	}
	countTrial := progressCounter(options.Progress, trials)

	if a.Rivals, err = tuneRivals(ctx, families, design, dense, countTrial); err != nil {
		return nil, err
	}
	if a.Changes, err = changesOf(ctx, best.Spec, dense, options.Drift); err != nil {
		return nil, err
	}
	firstHalf.countTrial = countTrial
	if err := a.holdOut(ctx, firstHalf, dense); err != nil {
		return nil, err
	}
	return a, nil
}

// tuneRivals searches the families side by side.
func tuneRivals(
	ctx context.Context, families []rivalFamily, design *Design, phi *mat.Dense, countTrial func(),
) ([]Rival, error) {
	found := make([]*Rival, len(families))
	err := parallel.For(ctx, len(families), 0, func(i int) error {
		search := rivalSearch{
			rivalFamily: families[i],
			phi:         phi,
			drift:       design.drift(),
			mostNoise:   design.Best.Noise,
			countTrial:  countTrial,
		}
		var err error
		found[i], err = search.run(ctx)
		return err
	})
	var rivals []Rival
	for _, rival := range found {
		if rival != nil {
			rivals = append(rivals, *rival)
		}
	}
	return rivals, err
}

// changesOf evaluates the gains on each change of the regressors.
func changesOf(ctx context.Context, spec ht.Spec, phi *mat.Dense, drift float64) ([]Change, error) {
	const share = 0.05
	var smaller, larger mat.Dense
	smaller.Scale(1-share, phi)
	larger.Scale(1+share, phi)
	records := []*mat.Dense{resampled(phi, 1-share), resampled(phi, 1+share), &smaller, &larger}
	var changes []Change
	for i, name := range []string{"slower", "faster", "smaller", "larger"} {
		tuning, err := evaluateElsewhere(ctx, spec, records[i], drift)
		if err != nil {
			return nil, err
		}
		name = fmt.Sprintf("%g%% %s", 100*share, name)
		changes = append(changes, Change{Name: name, Tuning: tuning})
	}
	return changes, nil
}

// holdOut designs gains by the search of a record's first rows. It evaluates those and the
// designed gains on the rest, unless there is no such design or no rest.
func (a *Assessment) holdOut(ctx context.Context, first *gainSearch, phi *mat.Dense) error {
	best := a.design.Best.Spec
	design, err := first.design(ctx, best.Law)
	seen, _ := first.phi.Dims()
	rows, n := phi.Dims()
	if errors.Is(err, ErrNoDecay) || (err == nil && seen == rows) {
		return nil
	}
	if err != nil {
		return err
	}
	rest := phi.Slice(seen, rows, 0, n).(*mat.Dense)
	heldOut, err := evaluateElsewhere(ctx, design.Best.Spec, rest, first.options.Drift)
	if err != nil {
		return err
	}
	a.HeldOut = &heldOut
	a.secondHalf, err = evaluateElsewhere(ctx, best, rest, first.options.Drift)
	return err
}

// evaluateElsewhere is evaluate for regressors that the gains were not designed on. If a single
// step then overflows, the tuner has diverged, which is a result and no error.
func evaluateElsewhere(
	ctx context.Context, spec ht.Spec, phi *mat.Dense, drift float64,
) (Tuning, error) {
	tuning, err := evaluate(ctx, spec, phi, drift)
	if !errors.Is(err, ht.ErrOverflow) {
		return tuning, err
	}
	rows, _ := phi.Dims()
	decay := Decay{Rows: rows, Rate: math.Inf(-1), Peak: math.Inf(1)}
	return Tuning{Spec: spec, Decay: decay, Noise: math.Inf(1), Tracking: math.Inf(1)}, nil
}
