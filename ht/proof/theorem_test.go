package proof_test

import (
	"math"
	"slices"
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

// The last line of a case bounds the change of V by −μᵢV₀, and its value is checked against its
// TeX elsewhere. The best thresholds make all μᵢ equal.
func TestEachRateIsTheBoundOfItsCase(t *testing.T) {
	lastLines := map[string]int{"1a.3": 0, "1b.16": 1, "2.6": 2, "2a.3": 2, "2b.24": 3}
	checked := map[string]bool{}
	check := func(in *proof.Instance) (proof.Ledger, error) {
		best := in.Theorem.Best()
		if best.Lambda < 1-1e-6 && slices.Max(best.Cases) > best.Mu*(1+1e-8) {
			t.Fatalf("%v: the best rates are %v", in.Gains, best.Cases)
		}
		window := must(in.Run.Window(1, in.Theorem, best.Thresholds))
		for id, i := range lastLines {
			line, found := window.Ledger.Line(id)
			if !found {
				continue
			}
			checked[id] = true
			want := -line.Corrected.Value / in.Run.V()[0]
			if math.Abs(best.Cases[i]/want-1) > 1e-12 {
				t.Fatalf("%v: μ%d is %v, line %s gives %v", in.Gains, i+1, best.Cases[i], id, want)
			}
		}
		return nil, nil
	}
	for _, law := range laws {
		must(proof.Search(law, proof.SearchOptions{Seed: 6, Trials: 300, Lines: check}))
	}
	if len(checked) != len(lastLines) {
		t.Errorf("checked only %v", checked)
	}
}

// With ε = 1/4, β = 1/2 and γ = 1/12, η is below 6 and ζ below (23/24)/(35/288).
func TestPrintedLimitsAndEnvelopeByHand(t *testing.T) {
	got := must(proof.NewTheorem(proof.NA(0.5, 1.0/12), someExcitation)).PrintedLimits()
	if got.Lambda != 1 || math.Abs(got.Eta-6) > 1e-14 || math.Abs(got.Zeta-276.0/35) > 1e-14 {
		t.Errorf("got %+v", got)
	}
	if got := (proof.Rate{Window: 6, Mu: 0.25}).Envelope(17); got != math.Exp(-0.5) {
		t.Errorf("got %v after two whole windows", got)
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
