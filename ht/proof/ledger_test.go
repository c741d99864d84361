package proof_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

func TestSearchFindsTheErrataAndNothingInTheCorrectedProofs(t *testing.T) {
	for law, want := range map[ht.Law]struct{ wrong, reached []string }{
		ht.LawHB: {[]string{"10", "6", "8"}, []string{"key", "1a.3", "1b.16", "2.6"}},
		ht.LawNA: {[]string{"21", "2b.20"}, []string{"key", "1a.3", "1b.16", "2a.3", "2b.24"}},
	} {
		var wrong []string
		trials := map[string]int{}
		for _, f := range must(proof.Search(law, proof.SearchOptions{Seed: 1})) {
			trials[f.Line.ID] = f.Trials
			if f.CorrectedFailures > 0 {
				t.Errorf("%s: corrected line %s failed %d times", law, f.Line.ID, f.CorrectedFailures)
			}
			if f.Failures > 0 {
				wrong = append(wrong, f.Line.ID)
				if again, _ := must(f.Counterexample.Ledger()).Line(f.Line.ID); again.Printed.Holds {
					t.Errorf("%s: the counterexample to line %s does not replay", law, f.Line.ID)
				}
			}
		}
		if slices.Sort(wrong); !slices.Equal(wrong, want.wrong) {
			t.Errorf("%s: printed lines %v fail, want %v", law, wrong, want.wrong)
		}
		for _, id := range want.reached {
			if trials[id] < 30 {
				t.Errorf("%s: line %s was reached only %d times", law, id, trials[id])
			}
		}
	}
}

func TestSearchCatchesAWrongConstant(t *testing.T) {
	failures := func(factor float64) int {
		return must(proof.Search(ht.LawHB, proof.SearchOptions{Seed: 2, Trials: 2000, Lines: func(in *proof.Instance) (proof.Ledger, error) {
			v, parts := in.Run.V(), in.Run.Parts()
			return proof.Ledger{{Printed: proof.Check(v[1]-v[0], proof.AtMost, -parts.Gap[0]-factor*parts.Fit[0], v[0])}}, nil
		}}))[0].Failures
	}
	if right, wrong := failures(1), failures(3); right != 0 || wrong == 0 {
		t.Errorf("c₂ failed %d times and 3c₂ failed %d times", right, wrong)
	}
}

// At β = 1, γ = 1/8 and θ = ϑ, with s = φ²/N and an error of 1, ΔV = −2s(1 − s/8)
// while printed line 6 is −15s/8.
func TestHeavyBallCounterexampleByHand(t *testing.T) {
	run := must(proof.NewRun(proof.HB(1, 0.125), mat.NewDense(1, 1, []float64{3}), proof.Start{ThetaStar: []float64{1}}))
	ledger := must(run.Step(1))
	line, _ := ledger.Line("6")
	const s = 0.9
	if math.Abs(ledger[0].Printed.Value+2*s*(1-s/8)) > 1e-12 || math.Abs(line.Printed.Value+15*s/8) > 1e-12 || line.Printed.Holds || !ledger.Holds() {
		t.Errorf("got %v", ledger.Table())
	}
	if _, err := run.Step(2); err == nil {
		t.Error("a step beyond the run was accepted")
	}
}

func TestLedgerFailsBeyondTheExactRegion(t *testing.T) {
	for _, law := range laws {
		run := must(proof.NewRun(proof.Gains{Law: law, Beta: 0.9, Gamma: 3}, figure2(1), proof.Start{ThetaStar: []float64{1, 1, 1}}))
		if v := run.V(); v[1] <= v[0] || must(run.Step(1)).Holds() {
			t.Errorf("%s: V = %v, yet the ledger holds", law, v)
		}
	}
}

func TestCheckAllowsOnlyRounding(t *testing.T) {
	for left, want := range map[float64]bool{0.5: true, 1 + 1e-14: true, 1 + 1e-9: false, math.NaN(): false, math.Inf(1): false} {
		if got := proof.Check(left, proof.AtMost, 1, 0).Holds; got != want {
			t.Errorf("%v ≤ 1: got %v", left, got)
		}
	}
}
