package proof

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/internal/provenance"
)

// Instance is one random trial of a [Search]: gains within the theorem's limits,
// one exciting window of regressors, a start, and thresholds in the printed ranges.
type Instance struct {
	Gains      Gains
	Phi        *mat.Dense
	Start      Start
	Thresholds Thresholds
	Theorem    Theorem
	Run        *Run
}

// Ledger returns the lines of the paper's proof for the first step and the window.
// It fails if the instance has no run, and as [Run.Step] and [Run.Window] do.
func (in *Instance) Ledger() (Ledger, error) {
	if in == nil || in.Run == nil {
		return nil, errors.New("there is no instance with a run to evaluate")
	}
	lines, err := in.Run.Step(1)
	if err != nil {
		return nil, err
	}
	window, err := in.Run.Window(1, in.Theorem, in.Thresholds)
	if err != nil {
		return nil, err
	}
	return append(lines, window.Ledger...), nil
}

// meetsCorrectedRanges reports whether the corrected proof covers the instance. It
// looks at ζ and not at ξ, because ξ > 0 is among the claims under test.
func (in *Instance) meetsCorrectedRanges() bool {
	return in.Gains.Law == ht.LawHB || in.Thresholds.Zeta < in.Theorem.zetaLimit()
}

// SearchOptions adjusts [Search].
type SearchOptions struct {
	Seed   uint64
	Trials int // default: 10,000
	// Lines gives the claims to test, as each line's Printed field. The default
	// is [Instance.Ledger], the paper's proof.
	Lines func(*Instance) (Ledger, error)
}

// Finding is the result of a search for one line.
type Finding struct {
	Line           Line      // at its worst
	Counterexample *Instance // where Line was evaluated; nil if it never failed
	Trials         int       // the trials that reached the line
	Failures       int       // of the printed line
	// CorrectedFailures counts the failures of the corrected line. For NA it covers
	// the trials in the corrected range ζ < (1 − γβ)/(γ(1 + β − γβ + β/ΔT)).
	CorrectedFailures int
}

// Search evaluates the lines of a proof on random instances, drawn with a bias
// towards the extremes where inequalities are tight. It returns a finding for each
// line, in the order of first appearance. Finding no failure is evidence, not proof; [Prove]
// gives a proof of the one-step bound.
//
// It fails for other laws than HB and NA, for a negative number of trials, and at
// the first error from options.Lines.
func Search(law ht.Law, options SearchOptions) ([]Finding, error) {
	if err := checkLaw(law); err != nil {
		return nil, err
	}
	if options.Trials < 0 {
		return nil, fmt.Errorf("a search cannot make %d trials", options.Trials)
	}
	if options.Trials == 0 {
		options.Trials = 10000
	}
	if options.Lines == nil {
		options.Lines = (*Instance).Ledger
	}
	rng := provenance.Rand(options.Seed, "search")
	var findings []Finding
	index := map[string]int{} // from a line's ID to its place in findings
	for trial := range options.Trials {
		in, err := excitingInstance(law, rng)
		if err != nil {
			return nil, fmt.Errorf("trial %d: %w", trial+1, err)
		}
		lines, err := options.Lines(in)
		if err != nil {
			return nil, fmt.Errorf("trial %d: %w", trial+1, err)
		}
		for _, line := range lines {
			i, seen := index[line.ID]
			if !seen {
				i = len(findings)
				index[line.ID] = i
				findings = append(findings, Finding{Line: line})
			}
			findings[i].record(line, in)
		}
	}
	return findings, nil
}

// record counts one evaluation of the line, and keeps it if it is the worst so far.
func (f *Finding) record(line Line, in *Instance) {
	f.Trials++
	hasCorrection := line.Corrected != Claim{}
	if hasCorrection && !line.Corrected.Holds && in.meetsCorrectedRanges() {
		f.CorrectedFailures++
	}
	if line.Printed.Holds {
		return
	}
	f.Failures++
	if f.Counterexample == nil || line.Printed.relativeSlack() < f.Line.Printed.relativeSlack() {
		f.Line = line
		f.Counterexample = in
	}
}

func (c Claim) relativeSlack() float64 { return c.Slack / c.scale }

// excitingInstance draws instances until one has a window that excites.
func excitingInstance(law ht.Law, rng *rand.Rand) (*Instance, error) {
	for {
		in, err := randomInstance(law, rng)
		if !errors.Is(err, ErrConditions) {
			return in, err
		}
	}
}

func randomInstance(law ht.Law, rng *rand.Rand) (*Instance, error) {
	fraction := func() float64 { return 0.001 + 0.998*rng.Float64() }
	logUniform := func(from, to float64) float64 { // between 10^from and 10^to
		return math.Pow(10, from+(to-from)*rng.Float64())
	}
	n := 1 + rng.IntN(3)
	gaussian := func(scale float64) vector {
		x := make(vector, n)
		for i := range x {
			x[i] = scale * rng.NormFloat64()
		}
		return x
	}

	// Half of the trials have γ on its limit.
	gains := Gains{Law: law, Beta: fraction()}
	if law == ht.LawHB {
		gains.Beta *= 2
	}
	gains.Gamma = TheoremLimit(law, gains.Beta)
	if rng.IntN(2) == 0 {
		gains.Gamma *= logUniform(-2, 0)
	}

	size := logUniform(-1, 2)
	window := n + rng.IntN(6)
	phi := ht.Tabulate(window, func(int) []float64 { return gaussian(size) })

	// One trial in eight starts without a gap.
	start := Start{ThetaStar: make([]float64, n), Vartheta: gaussian(logUniform(-2, 1))}
	start.Theta = slices.Clone(start.Vartheta)
	if rng.IntN(8) != 0 {
		gap := gaussian(logUniform(-3, 1))
		start.Theta = gap.plus(1, start.Vartheta)
	}

	excitation, err := excite.Record(phi, window)
	if err != nil {
		return nil, err
	}
	theorem, err := NewTheorem(gains, excitation)
	if err != nil {
		return nil, err
	}
	limits := theorem.PrintedLimits()
	thresholds := Thresholds{
		Lambda: fraction(),
		Eta:    limits.Eta * fraction() * fraction(),
		Zeta:   limits.Zeta * fraction(),
	}
	run, err := NewRun(gains, phi, start)
	if err != nil {
		return nil, err
	}
	return &Instance{
		Gains:      gains,
		Phi:        phi,
		Start:      start,
		Thresholds: thresholds,
		Theorem:    theorem,
		Run:        run,
	}, nil
}
