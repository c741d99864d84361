package regress

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/watch"
)

const (
	// mostSteps is many hours' work for the smallest model, so more must be a mistake.
	mostSteps = min(1_000_000_000_000, math.MaxInt)
	// pathPoints is about how many values of θ an [Estimate] keeps.
	pathPoints = 400
)

// tune runs a tuner over the rows and returns θ in the original terms. It adds the
// passes and the path to the estimate, which must hold the number of rows.
func tune(
	r *Regression, spectrum *linalg.Spectrum, options Options, estimate *Estimate, w watch.Watcher,
) ([]float64, error) {
	t := &tuning{size: r.width(), watcher: w}
	if !options.Raw {
		t.white = spectrum.Whitening()
		t.size = spectrum.Rank
	}
	tuner, err := newTuner(options.Tuner, t.size)
	if err != nil {
		return nil, err
	}
	feed := t.inTimeOrder(r)
	stepsPerPass := estimate.Rows
	if weigh := options.shuffleWeights(tuner); weigh != nil {
		rows, err := newShuffledRows(r, t.white, weigh, w)
		if err != nil {
			return nil, err
		}
		feed = rows.each
		stepsPerPass = len(rows.order)
		estimate.Shuffled = true
	}
	estimate.CouldShuffle = !estimate.Shuffled && options.mayShuffle(tuner)
	passes, averaged := options.schedule(tuner, t.size, stepsPerPass)
	if passes > mostSteps/stepsPerPass {
		return nil, fmt.Errorf("%d passes over %d rows are too many: the limit is %d passes",
			passes, estimate.Rows, mostSteps/stepsPerPass)
	}
	t.start(tuner, passes*stepsPerPass)

	for pass := 1; pass <= passes; pass++ {
		t.averaging = pass > passes-averaged
		err := t.pass(feed)
		if errors.Is(err, ht.ErrOverflow) {
			return nil, fmt.Errorf("the tuner diverged, so lower its gains: pass %d, %w", pass, err)
		}
		if err != nil {
			return nil, fmt.Errorf("pass %d, %w", pass, err)
		}
	}

	estimate.Passes = passes
	estimate.Averaged = averaged
	estimate.Steps = t.pathSteps
	estimate.Path = mat.NewDense(len(t.pathSteps), r.width(), t.path)
	theta, err := t.result()
	if err != nil {
		return nil, err
	}
	if hasDiverged(spectrum, estimate.Path.RawRowView(0), theta) {
		return nil, fmt.Errorf("the tuner diverged, so lower its gains: %w: "+
			"its prediction errors grew over a million times", ht.ErrOverflow)
	}
	return theta, nil
}

// hasDiverged reports whether θ predicts a million times worse than both the tuner's start
// and θ = 0. A tuner that diverges slowly reaches that long before it overflows.
func hasDiverged(spectrum *linalg.Spectrum, start, theta []float64) bool {
	const growth = 1e6
	before := spectrum.Residual(make([]float64, len(theta)))
	if series.FirstNotFinite(start) < 0 {
		before = max(before, spectrum.Residual(start))
	}
	after := spectrum.Residual(theta)
	return math.IsNaN(after) || after > growth*before
}

// shuffleWeights returns the weighting for a tuner that is fed [shuffledRows], and nil for
// one that is fed in time order. A tuner of an unknown type may depend on that order, so its
// rows are shuffled only on request.
func (o Options) shuffleWeights(tuner ht.Tuner) weighting {
	if !o.mayShuffle(tuner) {
		return nil
	}
	switch tuner.(type) {
	case *ht.HB, *ht.NA, *ht.NGD, *ht.OneLine:
		return equalWeight
	case *ht.NLMS:
		return equalWeightFor(gainsOf(tuner).Epsilon, 1)
	case *ht.AP:
		// The weight that AP gives a row also depends on the other rows in its window. That
		// is negligible if their ‖z‖² together is a small share of ε.
		const share = 0.1
		gains := gainsOf(tuner)
		return equalWeightFor(gains.Epsilon, int(float64(gains.Order)/share))
	case *ht.Kalman:
		return equalInformation
	}
	if o.Shuffle {
		return equalWeight
	}
	return nil
}

// mayShuffle reports whether neither the options nor the law call for time order.
func (o Options) mayShuffle(tuner ht.Tuner) bool {
	return !o.asksForTimeOrder() && !solvesInOnePass(tuner)
}

// solvesInOnePass reports whether the tuner is RLS, as a Kalman filter without drift also is.
func solvesInOnePass(tuner ht.Tuner) bool {
	switch tuner.(type) {
	case *ht.RLS:
		return true
	case *ht.Kalman:
		return gainsOf(tuner).Drift == 0
	}
	return false
}

// gainsOf reads a tuner's gains from its stored form. They are zero if it has none.
func gainsOf(tuner ht.Tuner) ht.Spec {
	var gains ht.Spec
	state, err := ht.Marshal(tuner)
	if err != nil || json.Unmarshal(state, &gains) != nil {
		return ht.Spec{}
	}
	return gains
}

// schedule returns the number of passes that a tuner makes over so many rows, and how
// many of them, at the end, are averaged.
func (o Options) schedule(tuner ht.Tuner, parameters, rows int) (passes, averaged int) {
	if o.Passes > 0 {
		return o.Passes, o.Averaged
	}
	if solvesInOnePass(tuner) {
		return 1, 0
	}
	const averagedStepsPerParameter = 1000
	steps := averagedStepsPerParameter * parameters
	averaged = (steps + rows - 1) / rows // rounded up
	return 2 * averaged, averaged
}

// newTuner makes a tuner of n parameters, by default HB. It fails if the factory does,
// or if that returns no tuner or one of another size.
func newTuner(factory ht.Factory, n int) (ht.Tuner, error) {
	if factory == nil {
		factory = ht.Default(ht.LawHB).New
	}
	tuner, err := factory(n)
	if err != nil {
		return nil, err
	}
	if fault.IsNil(tuner) {
		return nil, errors.New("the tuner's factory returned nil")
	}
	if _, err := thetaOf(tuner, n); err != nil {
		return nil, err
	}
	return tuner, nil
}

// thetaOf returns the tuner's θ, which may be its own memory, if it has n elements.
func thetaOf(tuner ht.Tuner, n int) ([]float64, error) {
	theta := tuner.Theta()
	if len(theta) != n {
		return nil, fmt.Errorf("%w: the tuner has %d parameters, want %d",
			ht.ErrLength, len(theta), n)
	}
	return theta, nil
}

// tuning is a tuner's run over a regression. The tuner may be a user's own, so its θ is
// checked wherever it is used.
type tuning struct {
	tuner      ht.Tuner
	size       int        // the length of the tuner's θ
	white      *mat.Dense // the whitening W; nil if the tuner is fed φ as it is
	copiesRows bool       // whether each φ is copied, since a user's tuner may keep it
	watcher    watch.Watcher

	steps, totalSteps int
	pathInterval      int       // the steps between points of the path
	pathSteps         []float64 // the step of each point
	path              []float64 // θ at each point, one after another

	averaging bool      // whether the present pass counts towards the average
	sum       []float64 // of θ over those passes
	summed    int
}

func (t *tuning) start(tuner ht.Tuner, totalSteps int) {
	t.tuner = tuner
	t.sum = make([]float64, t.size)
	t.totalSteps = totalSteps
	t.pathInterval = totalSteps/pathPoints + 1
	switch tuner.(type) {
	case *ht.HB, *ht.NA, *ht.NGD, *ht.RLS, *ht.OneLine, *ht.NLMS, *ht.AP, *ht.Kalman:
		t.copiesRows = false
	default:
		t.copiesRows = true
	}
}

// RowFeed makes one pass over some rows, and stops at visit's first error.
type RowFeed func(visit func(row []float64, y float64) error) error

// inTimeOrder returns the feed of the rows as they were measured, after any whitening.
func (t *tuning) inTimeOrder(r *Regression) RowFeed {
	if t.white == nil {
		return r.Each
	}
	z := make([]float64, t.size)
	return func(visit func([]float64, float64) error) error {
		return r.Each(func(phi []float64, y float64) error {
			return visit(whiten(z, t.white, phi), y)
		})
	}
}

// pass feeds the tuner every row once. It fails if θ is then not finite. Until then
// θ may be undefined, as that of a tuner which solves equations is at first.
func (t *tuning) pass(feed RowFeed) error {
	if err := feed(t.step); err != nil {
		return err
	}
	theta, err := thetaOf(t.tuner, t.size)
	if err != nil {
		return err
	}
	if i := series.FirstNotFinite(theta); i >= 0 {
		return fmt.Errorf("%w: θ[%d] is %v, which is %w",
			ht.ErrOverflow, i, theta[i], ht.ErrNotFinite)
	}
	return nil
}

// step feeds the tuner one row.
func (t *tuning) step(phi []float64, y float64) error {
	if t.steps%t.pathInterval == 0 {
		if err := t.extendPath(); err != nil {
			return err
		}
	}
	if t.steps%rowsPerReport == 0 {
		if err := t.watcher.At("tuning", t.steps, t.totalSteps); err != nil {
			return err
		}
	}
	t.steps++

	if t.copiesRows {
		phi = slices.Clone(phi) // the next row overwrites the original
	}
	if _, err := t.tuner.Step(phi, y); err != nil {
		return err
	}

	if t.averaging {
		theta, err := thetaOf(t.tuner, t.size)
		if err != nil {
			return err
		}
		floats.Add(t.sum, theta)
		t.summed++
	}
	return nil
}

func (t *tuning) extendPath() error {
	theta, err := thetaOf(t.tuner, t.size)
	if err != nil {
		return err
	}
	t.pathSteps = append(t.pathSteps, float64(t.steps))
	t.path = append(t.path, t.inOriginalTerms(theta)...)
	return nil
}

// result returns the average of θ, or its last value if no pass was averaged.
func (t *tuning) result() ([]float64, error) {
	if t.summed > 0 {
		floats.Scale(1/float64(t.summed), t.sum)
		return t.inOriginalTerms(t.sum), nil
	}
	theta, err := thetaOf(t.tuner, t.size)
	if err != nil {
		return nil, err
	}
	return t.inOriginalTerms(theta), nil
}

// inOriginalTerms undoes any whitening of a tuner's θ, in a new slice.
func (t *tuning) inOriginalTerms(theta []float64) []float64 {
	if t.white == nil {
		return slices.Clone(theta)
	}
	var original mat.VecDense
	original.MulVec(t.white.T(), mat.NewVecDense(len(theta), theta))
	return original.RawVector().Data
}

// whiten writes Wφ to z, and returns z.
func whiten(z []float64, w *mat.Dense, phi []float64) []float64 {
	for i := range z {
		z[i] = floats.Dot(w.RawRowView(i), phi)
	}
	return z
}
