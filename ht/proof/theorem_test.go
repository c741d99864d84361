package proof_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// worstLoss returns the least fraction of V that the real tuner loses over the
// instance's window, from any state.
func worstLoss(in *proof.Instance) float64 {
	rows, n := in.Phi.Dims()
	transition := mat.NewDense(2*n, 2*n, nil)
	for j := range 2 * n {
		state := make([]float64, 2*n) // v, then d
		state[j] = 1
		θ := combine(state[:n], 1, state[n:])
		made := must(in.Gains.Spec().NewFrom(n, ht.WithTheta(θ), ht.WithVartheta(state[:n])))
		tuner := made.(ht.HighOrder)
		for i := range rows {
			must(tuner.Step(in.Phi.RawRowView(i), 0))
		}
		d := combine(tuner.Theta(), -1, tuner.Vartheta())
		transition.SetCol(j, append(tuner.Vartheta(), d...))
	}
	var svd mat.SVD
	svd.Factorize(transition, mat.SVDNone)
	return 1 - math.Pow(svd.Values(nil)[0], 2)
}

func TestTheSharperTheoremHoldsInEveryCase(t *testing.T) {
	for law, caseCount := range map[ht.Law]int{ht.LawHB: 3, ht.LawNA: 4} {
		met := map[proof.Case]int{}
		check := func(in *proof.Instance) (proof.Ledger, error) {
			sharper := in.Theorem.Sharper()
			best := sharper.Best()
			if loss := worstLoss(in); loss < best.Mu-1e-14 {
				t.Fatalf("%v: V can lose only %v, but μ = %v", in.Gains, loss, best.Mu)
			}
			// μ grows with each constant, so its ratio lies between theirs.
			ratio := best.Mu / in.Theorem.Best().Mu
			if ratio < 16.0/7-1e-3 || ratio > 32.0/11+1e-3 {
				t.Fatalf("%v: μ is %v times the paper's", in.Gains, ratio)
			}
			for _, thresholds := range []proof.Thresholds{best.Thresholds, in.Thresholds} {
				if _, err := sharper.Rate(thresholds); err != nil {
					continue
				}
				window := must(in.Run.Window(1, sharper, thresholds))
				met[window.Case]++
				if !window.Ledger.Holds() {
					t.Fatalf("%v: %v", in.Gains, window.Ledger.Table())
				}
			}
			return nil, nil
		}
		options := proof.SearchOptions{Seed: 4, Trials: size(3000, 300), Lines: check}
		must(proof.Search(law, options))
		if len(met) != caseCount {
			t.Errorf("%s: met the cases %v", law, met)
		}
	}
}

// At β = 1 case 1b does not depend on η, and the balance is a harmonic mean.
func TestSharperRateByHand(t *testing.T) {
	const (
		γ = 0.125
		T = 6.0
		ε = 0.25
	)
	case1 := 1.5 * T * ε * ε * γ / ((1 + γ*T) * (1 + γ*T))
	case2 := 4 * γ / T
	want := 1 / (1/case1 + 1/case2)
	theorem := must(proof.NewTheorem(proof.HB(1, γ), someExcitation))
	if got := theorem.Sharper().Best().Mu; math.Abs(got/want-1) > 1e-12 {
		t.Errorf("got μ = %v, want %v", got, want)
	}
}

// The statement's ξ can be larger than the proof's, but by less than the sharper
// constants make up for. Line 2b.19a holds both.
func TestTheSharperTheoremImpliesTheStatedOne(t *testing.T) {
	var largest float64
	lines := func(in *proof.Instance) (proof.Ledger, error) {
		line, found := must(in.Ledger()).Line("2b.19a")
		if found {
			largest = max(largest, line.Printed.Value/line.Corrected.Value)
		}
		return nil, nil
	}
	options := proof.SearchOptions{Seed: 5, Trials: size(2000, 200), Lines: lines}
	must(proof.Search(ht.LawNA, options))
	if largest <= 1 || largest > 1.13 {
		t.Errorf("the stated ξ reaches %v times the proof's", largest)
	}
}
