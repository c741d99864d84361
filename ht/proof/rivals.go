package proof

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof/internal/response"
)

// Rival is a simpler law, tuned on the record of a design.
type Rival struct {
	Tuning
	// Whitened is set if the law runs on regressors that the whole record has whitened, as
	// narx.Fit does. Its errors are still those of the original θ.
	Whitened bool
	// Multiplications is the number in a step, as the law is usually written.
	Multiplications int
}

// String gives the law and the gains that were tuned.
func (r Rival) String() string {
	switch {
	case r.Whitened:
		return "whitened " + r.Spec.String()
	case r.Spec.Law == ht.LawRLS:
		return fmt.Sprintf("RLS (λ = %g, p₀ = %g)", r.Spec.Forgetting, r.Spec.Covariance)
	}
	return r.Spec.String()
}

// multiplications counts those in a step with n parameters that grow with n. Each inner
// product and each update of a vector takes n, and each of a matrix n².
func multiplications(law ht.Law, whitened bool, n int) int {
	switch {
	case whitened:
		return n*n + 3*n // the whitening of φ, and then NGD
	case law == ht.LawNGD || law == ht.LawNLMS:
		return 3 * n // φᵀθ, ‖φ‖² and the update
	case law == ht.LawHB:
		return 4 * n // and the move of θ towards ϑ
	case law == ht.LawNA || law == ht.LawAP:
		return 6 * n // two errors and two updates; NA has HB's rest, and AP two more products
	}
	return 2*n*n + 3*n // Pφ and the update of P; φᵀθ, φᵀPφ and the update of θ
}

// The trials of a search over a rival's step size, and over its second gain if it has one. Each
// is scanned first, because the rate can have several maxima. For example, a whitened law's
// error grows before it falls, which puts one at the smallest step.
const (
	stepScan     = 8
	stepTrials   = 14
	secondScan   = 6
	secondTrials = 4
)

// interval is the range over which a gain is searched.
type interval struct{ low, high float64 }

// rivalFamily is a law with the ranges of its gains.
type rivalFamily struct {
	spec     func(step, second float64) ht.Spec
	step     interval // a larger step is faster and noisier
	second   interval // zero for a law with one gain
	whitened bool
}

// rivalFamilies returns NGD, NLMS, affine projection of order 2, whitened NGD and RLS.
func rivalFamilies(s *gainSearch) []rivalFamily {
	rows, _ := s.phi.Dims()
	norm := s.phi.Norm(2)
	power := max(norm*norm/float64(rows), 1e-100) // the mean of ‖φ‖², which sets the units
	slowest := 0.01 / float64(rows)               // a step that hardly acts within the record
	alpha := interval{low: slowest, high: 1.999}
	epsilon := interval{low: 1e-6 * power, high: 10 * power}
	ngd := func(alpha, _ float64) ht.Spec { return ht.Spec{Law: ht.LawNGD, Alpha: alpha} }
	nlms := func(alpha, epsilon float64) ht.Spec {
		return ht.Spec{Law: ht.LawNLMS, Alpha: alpha, Epsilon: epsilon}
	}
	ap := func(alpha, epsilon float64) ht.Spec {
		return ht.Spec{Law: ht.LawAP, Alpha: alpha, Epsilon: epsilon, Order: 2}
	}
	rls := func(forgotten, covariance float64) ht.Spec {
		return ht.Spec{Law: ht.LawRLS, Forgetting: oneLess(forgotten), Covariance: covariance}
	}
	return []rivalFamily{
		{spec: ngd, step: interval{low: slowest / s.maxS, high: 2 / s.meanS}},
		{spec: nlms, step: alpha, second: epsilon},
		{spec: ap, step: alpha, second: epsilon},
		{spec: ngd, step: alpha, whitened: true},
		{
			spec:   rls,
			step:   interval{low: slowest, high: 0.5},
			second: interval{low: 1e-3 / power, high: 1e6 / power},
		},
	}
}

// oneLess returns 1 − x for an x of four digits, without the stray digits of rounding.
func oneLess(x float64) float64 { return math.Round((1-x)*1e14) / 1e14 }

// trials returns how many a search of the family makes within its ranges.
func (f rivalFamily) trials() int {
	if f.second == (interval{}) {
		return stepScan + stepTrials
	}
	return (stepScan + stepTrials) * (secondScan + secondTrials)
}

// rivalSearch tunes one rival: for the least tracking error under drift, and otherwise for
// the fastest decay at a noise gain no higher than the design's.
type rivalSearch struct {
	rivalFamily
	phi        *mat.Dense
	drift      float64
	mostNoise  float64
	countTrial func()

	tried    int
	best     ht.Spec
	bestCost float64
	err      error // the first failure, after which every trial is skipped
}

// run returns the best gains, or nil if none are allowed.
func (s *rivalSearch) run(ctx context.Context) (*Rival, error) {
	s.bestCost = math.Inf(1)
	openBelow := s.drift > 0 // the best step size and covariance shrink with the drift
	leastCost := func(second float64) float64 {
		cost := func(step float64) float64 {
			return s.try(ctx, s.spec(fourDigits(step), fourDigits(second)))
		}
		return scanAndRefine(cost, s.step, openBelow, stepScan, stepTrials)
	}
	if s.second == (interval{}) {
		leastCost(0)
	} else {
		scanAndRefine(leastCost, s.second, openBelow, secondScan, secondTrials)
	}
	if s.err != nil || math.IsInf(s.bestCost, 1) {
		return nil, s.err
	}
	a, err := s.analysis(ctx, s.best)
	if err != nil {
		return nil, err
	}
	tuning, err := tuningOf(ctx, a, s.drift)
	if err != nil {
		return nil, err
	}
	tuning.Spec = s.best
	_, n := s.phi.Dims()
	count := multiplications(s.best.Law, s.whitened, n)
	return &Rival{Tuning: tuning, Whitened: s.whitened, Multiplications: count}, nil
}

// try returns the cost of the gains, or +Inf if they overflow, and keeps the best.
func (s *rivalSearch) try(ctx context.Context, spec ht.Spec) float64 {
	s.tried++
	if s.tried <= s.trials() { // the progress must not pass the total that was announced
		defer s.countTrial()
	}
	if s.err != nil {
		return math.Inf(1)
	}
	cost, err := s.cost(ctx, spec)
	if err != nil {
		if !errors.Is(err, ht.ErrOverflow) && !errors.Is(err, ht.ErrGain) {
			s.err = err
		}
		return math.Inf(1)
	}
	if cost < s.bestCost {
		s.best = spec
		s.bestCost = cost
	}
	return cost
}

// cost is the tracking error under drift. Otherwise it is minus the rate, or +Inf if the noise
// gain is too high.
func (s *rivalSearch) cost(ctx context.Context, spec ht.Spec) (float64, error) {
	a, err := s.analysis(ctx, spec)
	if err != nil {
		return 0, err
	}
	rms, err := a.rmsError(ctx, s.drift)
	if err != nil || s.drift > 0 {
		return rms, err
	}
	if rms > s.mostNoise {
		return math.Inf(1), nil
	}
	decay, err := a.decay(ctx)
	return -decay.Rate, err
}

func (s *rivalSearch) analysis(ctx context.Context, spec ht.Spec) (analysis, error) {
	if !s.whitened {
		return analysisOf(ctx, spec, s.phi)
	}
	law, err := response.WhitenedNGD(spec.Alpha, s.phi)
	return firstOrderAnalysis{law: law}, err
}
