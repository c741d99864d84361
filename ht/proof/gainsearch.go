package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/parallel"
)

const (
	// refinements is the number of points of the grid that are refined.
	refinements = 4
	// trialsPerGain is the number of trials in a refinement, for each gain of the law.
	trialsPerGain = 40
	// gridStep is the spacing of the grid, in the logarithm of a gain.
	gridStep = 0.6
)

// A gainPoint holds the coordinates of the search: ln α for NGD, and otherwise ln γ and
// ln(β/(2 − β)). Every point gives meaningful gains.
type gainPoint []float64

// betaAt returns the β with ln(β/(2 − β)) = coordinate.
func betaAt(coordinate float64) float64 { return 2 / (1 + math.Exp(-coordinate)) }

// gainTrial is a point with its gains and their cost.
type gainTrial struct {
	point gainPoint
	spec  ht.Spec
	cost  float64 // −rate or the tracking error, or +Inf for gains that are not allowed
}

func byCost(a, b gainTrial) int { return cmp.Compare(a.cost, b.cost) }

// gainSearch is the state of [DesignGains] on one record.
type gainSearch struct {
	phi     *mat.Dense
	options DesignOptions
	// meanS and maxS are the mean and the largest s = ‖φ‖²/N. A step depends on γs, so
	// they set the scale of the gains.
	meanS, maxS float64
	countTrial  func()
}

func newGainSearch(phi *mat.Dense, options DesignOptions) *gainSearch {
	s := &gainSearch{phi: phi, options: options}
	rows, _ := phi.Dims()
	for i := range rows {
		squaredNorm := floats.Dot(phi.RawRowView(i), phi.RawRowView(i))
		normalised := squaredNorm / (1 + squaredNorm)
		s.meanS += normalised / float64(rows)
		s.maxS = max(s.maxS, normalised)
	}
	// The squares may underflow. Regressors so small would need gains too large to certify.
	const least = 1e-100
	s.meanS = max(s.meanS, least)
	s.maxS = max(s.maxS, least)
	return s
}

// trials returns how many a search for the law makes.
func (s *gainSearch) trials(law ht.Law) int {
	total := len(s.ngdGrid()) + refinements*trialsPerGain
	if law != ht.LawNGD {
		total += len(s.momentumGrid(law)) + 1 + refinements*2*trialsPerGain
	}
	return total
}

// search finds the best NGD, and then the best gains of the law.
func (s *gainSearch) search(ctx context.Context, law ht.Law) (*Design, error) {
	ngd, err := s.best(ctx, ht.LawNGD, s.ngdGrid())
	if err != nil {
		return nil, err
	}
	design := &Design{Best: ngd, NGD: ngd}
	if drift := s.options.Drift; drift > 0 {
		design.Kalman, err = evaluate(ctx, ht.Spec{Law: ht.LawKalman, Drift: drift}, s.phi, drift)
		if err != nil {
			return nil, err
		}
	}
	if law == ht.LawNGD {
		return design, nil
	}
	// At β = 1 and γ = α, either law moves ϑ as NGD moves θ.
	grid := append(s.momentumGrid(law), gainPoint{math.Log(ngd.Spec.Alpha), 0})
	design.Best, err = s.best(ctx, law, grid)
	if err != nil {
		return nil, err
	}
	return design, nil
}

// logSteps returns the logarithms of step sizes, from one that is unstable on an
// average regressor down to one that corrects 1% of the error on the largest.
func (s *gainSearch) logSteps(spacing float64) []float64 {
	const smallest, largest = 0.01, 8
	var steps []float64
	for x := math.Log(largest / s.meanS); x > math.Log(smallest/s.maxS); x -= spacing {
		steps = append(steps, x)
	}
	return steps
}

func (s *gainSearch) ngdGrid() []gainPoint {
	// Where the regressors are small, the second point is the only one that is safe.
	grid := []gainPoint{{math.Log(ngdLimit / s.maxS)}, {0}}
	for _, logStep := range s.logSteps(gridStep / 4) {
		grid = append(grid, gainPoint{logStep})
	}
	return grid
}

// momentumGrid covers β from near 2 down to about 1/rows, below which the time constant
// 1/β is longer than the record. In the long run a step has the size γβ, which sets the
// range of γ.
func (s *gainSearch) momentumGrid(law ht.Law) []gainPoint {
	rows, _ := s.phi.Dims()
	var grid []gainPoint
	for coordinate := 4 * gridStep; betaAt(coordinate) > 0.5/float64(rows); coordinate -= gridStep {
		beta := betaAt(coordinate)
		// This γ is the highest allowed, or else the one below which V never rises on this record.
		logLimit := math.Log(ExactLimit(law, beta))
		if limit := s.gammaLimit(law, beta); !math.IsInf(limit, 1) {
			logLimit = math.Log(limit)
		} else {
			logLimit -= math.Log(s.maxS)
			for _, logStep := range s.logSteps(gridStep) {
				grid = append(grid, gainPoint{logStep - math.Log(beta), coordinate})
			}
		}
		for _, fraction := range []float64{0.999, 0.5, 0.25} {
			grid = append(grid, gainPoint{logLimit + math.Log(fraction), coordinate})
		}
	}
	return grid
}

// best tries the grid, refines its best points, and certifies the best result.
func (s *gainSearch) best(ctx context.Context, law ht.Law, grid []gainPoint) (Tuning, error) {
	trials := make([]gainTrial, len(grid))
	err := parallel.For(ctx, len(grid), 0, func(i int) error {
		var err error
		trials[i], err = s.try(ctx, law, grid[i])
		return err
	})
	if err != nil {
		return Tuning{}, err
	}
	slices.SortStableFunc(trials, byCost)
	trials = trials[:refinements]
	err = parallel.For(ctx, refinements, 0, func(i int) error {
		var err error
		trials[i], err = s.refine(ctx, trials[i])
		return err
	})
	if err != nil {
		return Tuning{}, err
	}
	best := slices.MinFunc(trials, byCost)
	if math.IsInf(best.cost, 1) {
		return Tuning{}, fmt.Errorf("%w: the regressors are too small; scale them", ErrNoDecay)
	}
	return s.tuning(ctx, best.spec)
}

// refine improves on a trial by the method of Nelder and Mead, which needs no
// gradient. The rate is not differentiable where the slowest direction changes.
func (s *gainSearch) refine(ctx context.Context, start gainTrial) (gainTrial, error) {
	if math.IsInf(start.cost, 1) {
		return start, nil
	}
	best := start
	var failure error
	problem := optimize.Problem{
		Func: func(point []float64) float64 {
			trial, err := s.try(ctx, start.spec.Law, slices.Clone(point))
			if err != nil {
				failure = err
				return math.Inf(1)
			}
			if trial.cost < best.cost {
				best = trial
			}
			return trial.cost
		},
	}
	settings := &optimize.Settings{
		InitValues:      &optimize.Location{F: start.cost},
		FuncEvaluations: trialsPerGain * len(start.point),
		Converger:       optimize.NeverTerminate{},
	}
	// The first simplex extends towards lower gains, which any limit or cap allows.
	method := &optimize.NelderMead{SimplexSize: -gridStep / 2}
	_, err := optimize.Minimize(problem, start.point, settings, method)
	if failure != nil {
		return gainTrial{}, failure
	}
	return best, err
}

// try evaluates the gains at a point. Their cost is +Inf if they overflow.
func (s *gainSearch) try(ctx context.Context, law ht.Law, point gainPoint) (gainTrial, error) {
	defer s.countTrial()
	spec := s.specAt(law, point)
	cost, err := s.cost(ctx, spec)
	if errors.Is(err, ht.ErrOverflow) || errors.Is(err, ht.ErrGain) {
		return gainTrial{point: point, spec: spec, cost: math.Inf(1)}, nil
	}
	return gainTrial{point: point, spec: spec, cost: cost}, err
}

// cost returns the tracking error under drift, and otherwise the cost of the decay. Under
// drift the decay is needed only for a cap on its peak.
func (s *gainSearch) cost(ctx context.Context, spec ht.Spec) (float64, error) {
	if s.options.Drift == 0 || s.options.MaxPeak != 0 {
		cost, err := s.decayCost(ctx, spec)
		if err != nil || s.options.Drift == 0 || math.IsInf(cost, 1) {
			return cost, err
		}
	}
	return provedAnalysis{spec: spec, phi: s.phi}.rmsError(ctx, s.options.Drift)
}

// decayCost returns minus the certified rate. It is +Inf for gains that exceed the cap on the
// peak or are fragile, and under a cap for gains that are sensitive.
func (s *gainSearch) decayCost(ctx context.Context, spec ht.Spec) (float64, error) {
	capped := s.options.MaxPeak != 0
	decay, err := decayOf(ctx, spec, s.phi, max(1, s.options.MaxPeak))
	if err != nil || (capped && decay.Peak > s.options.MaxPeak) {
		return math.Inf(1), err
	}
	if decay.Rate > 0 {
		m, err := magnificationOf(ctx, spec, s.phi)
		if err != nil || m.fragile() || (capped && m.sensitive(decay)) {
			return math.Inf(1), err
		}
	}
	return -decay.Rate, nil
}

// specAt returns the gains at a point, in the digits that will be printed. A point
// beyond the limit that the options set is moved to that limit.
func (s *gainSearch) specAt(law ht.Law, point gainPoint) ht.Spec {
	gain := fourDigits(math.Exp(point[0]))
	if law == ht.LawNGD {
		if s.options.Safe || s.options.Stable {
			gain = min(gain, ngdLimit)
		}
		return ht.Spec{Law: law, Alpha: gain}
	}
	beta := fourDigits(betaAt(point[1]))
	gain = min(gain, fourDigitsBelow(s.gammaLimit(law, beta)))
	return ht.Spec{Law: law, Beta: beta, Gamma: gain}
}

// gammaLimit returns the highest γ that the options allow at β, which may be +Inf.
func (s *gainSearch) gammaLimit(law ht.Law, beta float64) float64 {
	switch {
	case s.options.Safe:
		return ExactLimit(law, beta)
	case s.options.Stable:
		return StabilityLimit(law, beta)
	}
	return math.Inf(1)
}

// fourDigits rounds x to four significant decimal digits.
func fourDigits(x float64) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 3, 64), 64)
	if err != nil {
		return x
	}
	return rounded
}

// fourDigitsBelow is like fourDigits, but returns at most x, for an x ≥ 0.
func fourDigitsBelow(x float64) float64 {
	rounded := fourDigits(x)
	if rounded <= x {
		return rounded
	}
	lastDigit := math.Pow(10, math.Floor(math.Log10(x))-3)
	return fourDigits(rounded - lastDigit)
}

// tuning evaluates the chosen gains in full.
func (s *gainSearch) tuning(ctx context.Context, spec ht.Spec) (Tuning, error) {
	t, err := evaluate(ctx, spec, s.phi, s.options.Drift)
	if err != nil {
		return Tuning{}, err
	}
	m, err := magnificationOf(ctx, spec, s.phi)
	if err != nil {
		return Tuning{}, err
	}
	t.Sensitive = m.sensitive(t.Decay)
	return t, nil
}
