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
func (in *Instance) Ledger() (Ledger, error) {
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

// SearchOptions adjusts [Search].
type SearchOptions struct {
	Seed   uint64
	Trials int // default: 10,000
	// Lines gives the claims to attack, as each line's Printed field. The default
	// is [Instance.Ledger], the paper's proof.
	Lines func(*Instance) (Ledger, error)
}

// Finding is what a search learnt about one line.
type Finding struct {
	Line              Line      // at its worst
	Counterexample    *Instance // where Line was evaluated; nil if it never failed
	Trials            int       // the trials that reached the line
	Failures          int       // of the printed line
	CorrectedFailures int       // of the corrected line, in trials that have ξ > 0
}

// Search evaluates the lines of a proof on random instances, drawn with a bias
// towards the corners where inequalities are tight. It returns a finding for each
// line, in the order first met. Finding no failure is evidence, not proof.
func Search(law ht.Law, options SearchOptions) ([]Finding, error) {
	if err := (Gains{law, 1, 1}).check(); err != nil {
		return nil, err
	}
	if options.Trials == 0 {
		options.Trials = 10000
	}
	if options.Lines == nil {
		options.Lines = (*Instance).Ledger
	}
	rng := provenance.Rand(options.Seed, "search")
	var findings []Finding
	index := map[string]int{}
	for trial := 0; trial < options.Trials; {
		in, err := randomInstance(law, rng)
		if errors.Is(err, ErrConditions) {
			continue // the window happened not to excite
		}
		trial++
		var lines Ledger
		if err == nil {
			lines, err = options.Lines(in)
		}
		if err != nil {
			return nil, fmt.Errorf("trial %d: %w", trial, err)
		}
		_, refused := in.Theorem.Rate(in.Thresholds)
		for _, line := range lines {
			if _, met := index[line.ID]; !met {
				index[line.ID] = len(findings)
				findings = append(findings, Finding{Line: line})
			}
			findings[index[line.ID]].record(line, in, refused == nil)
		}
	}
	return findings, nil
}

func (f *Finding) record(line Line, in *Instance, validThresholds bool) {
	f.Trials++
	if validThresholds && line.Corrected != (Claim{}) && !line.Corrected.Holds {
		f.CorrectedFailures++
	}
	if line.Printed.Holds {
		return
	}
	f.Failures++
	if worst := f.Line.Printed; f.Counterexample == nil || line.Printed.Slack/line.Printed.scale < worst.Slack/worst.scale {
		f.Line, f.Counterexample = line, in
	}
}

func randomInstance(law ht.Law, rng *rand.Rand) (*Instance, error) {
	inside := func() float64 { return 0.001 + 0.998*rng.Float64() }
	decades := func(from, to float64) float64 { return math.Pow(10, from+(to-from)*rng.Float64()) }
	n := 1 + rng.IntN(3)
	direction := func(scale float64) vector {
		x := make(vector, n)
		for i := range x {
			x[i] = scale * rng.NormFloat64()
		}
		return x
	}

	in := &Instance{Gains: Gains{Law: law, Beta: inside()}}
	if law == ht.LawHB {
		in.Gains.Beta *= 2
	}
	in.Gains.Gamma = TheoremLimit(law, in.Gains.Beta)
	if rng.IntN(2) == 0 {
		in.Gains.Gamma *= decades(-2, 0)
	}
	size := decades(-1, 2)
	in.Phi = ht.Tabulate(n+rng.IntN(6), func(int) []float64 { return direction(size) })
	in.Start = Start{ThetaStar: make([]float64, n), Vartheta: direction(decades(-2, 1))}
	in.Start.Theta = slices.Clone(in.Start.Vartheta)
	if rng.IntN(8) != 0 {
		in.Start.Theta = direction(decades(-3, 1)).plus(1, in.Start.Vartheta)
	}

	excitation, err := excite.Record(in.Phi, in.Phi.RawMatrix().Rows)
	if err != nil {
		return nil, err
	}
	if in.Theorem, err = NewTheorem(in.Gains, excitation); err != nil {
		return nil, err
	}
	limits := in.Theorem.PrintedLimits()
	in.Thresholds = Thresholds{inside(), limits.Eta * inside() * inside(), limits.Zeta * inside()}
	in.Run, err = NewRun(in.Gains, in.Phi, in.Start)
	return in, err
}
