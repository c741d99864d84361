package proof_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/ht/proof"
)

func TestSearchFindsTheErrataAndNothingInTheCorrectedProofs(t *testing.T) {
	for _, want := range []struct {
		law            ht.Law
		wrong, reached []string
	}{
		{
			law:     ht.LawHB,
			wrong:   []string{"10", "6", "8"},
			reached: []string{"key", "1a.3", "1b.16", "2.6"},
		},
		{
			law:     ht.LawNA,
			wrong:   []string{"21", "2b.19a", "2b.20"},
			reached: []string{"key", "1a.3", "1b.16", "2a.3", "2b.24"},
		},
	} {
		var wrong []string
		trials := map[string]int{}
		options := proof.SearchOptions{Seed: 1, Trials: size(10000, 1000)}
		for _, f := range must(proof.Search(want.law, options)) {
			id := f.Line.ID
			trials[id] = f.Trials
			if f.CorrectedFailures > 0 {
				t.Errorf("%s: corrected line %s failed %d times", want.law, id, f.CorrectedFailures)
			}
			if f.Failures == 0 {
				continue
			}
			wrong = append(wrong, id)
			again, found := must(f.Counterexample.Ledger()).Line(id)
			if !found || again.Printed.Holds || again.Erratum == "" {
				t.Errorf("%s: line %s replays as %+v", want.law, id, again)
			}
		}
		slices.Sort(wrong)
		if !slices.Equal(wrong, want.wrong) {
			t.Errorf("%s: printed lines %v fail, want %v", want.law, wrong, want.wrong)
		}
		for _, id := range want.reached {
			if trials[id] < size(30, 3) {
				t.Errorf("%s: line %s was reached only %d times", want.law, id, trials[id])
			}
		}
	}
}

func TestSearchCatchesAWrongConstant(t *testing.T) {
	failures := func(factor float64) int {
		lines := func(in *proof.Instance) (proof.Ledger, error) {
			v := in.Run.V()
			parts := in.Run.Parts()
			bound := -parts.Gap[0] - factor*parts.Fit[0]
			return proof.Ledger{{Printed: proof.Check(v[1]-v[0], proof.AtMost, bound, v[0])}}, nil
		}
		options := proof.SearchOptions{Seed: 2, Trials: size(2000, 500), Lines: lines}
		return must(proof.Search(ht.LawHB, options))[0].Failures
	}
	if got := failures(1); got != 0 {
		t.Errorf("c₂ failed %d times", got)
	}
	if failures(3) == 0 {
		t.Error("3c₂ never failed")
	}
}

// The corrected range of ζ must be exactly where ξ > 0. Were it narrower, the search
// would leave trials out; were it wider, the corrected line 2b.20 would fail.
func TestSearchJudgesCorrectedLinesWhereverXiIsPositive(t *testing.T) {
	trials := size(2000, 500)
	positive := 0
	lines := func(in *proof.Instance) (proof.Ledger, error) {
		if in.Theorem.Xi(in.Thresholds.Zeta) > 0 {
			positive++
		}
		return proof.Ledger{{Corrected: proof.Check(1, proof.AtMost, 0, 0)}}, nil
	}
	found := must(proof.Search(ht.LawNA, proof.SearchOptions{Trials: trials, Lines: lines}))
	if found[0].CorrectedFailures != positive || positive == trials {
		t.Errorf("judged %d trials, and %d have ξ > 0", found[0].CorrectedFailures, positive)
	}
}

// At β = 1, γ = 1/8 and θ = ϑ, with s = φ²/N and an error of 1, ΔV = −2s(1 − s/8)
// while printed line 6 is −15s/8.
func TestHeavyBallCounterexampleByHand(t *testing.T) {
	phi := mat.NewDense(1, 1, []float64{3})
	run := must(proof.NewRun(proof.HB(1, 0.125), phi, proof.Start{ThetaStar: []float64{1}}))
	ledger := must(run.Step(1))
	line, _ := ledger.Line("6")
	const s = 0.9
	if got := ledger[0].Printed.Value; math.Abs(got+2*s*(1-s/8)) > 1e-12 {
		t.Errorf("ΔV = %v", got)
	}
	if math.Abs(line.Printed.Value+15*s/8) > 1e-12 || line.Printed.Holds || !ledger.Holds() {
		t.Errorf("got %v", ledger.Table())
	}
}

// At β = 1/2, γ = 1/11, ΔT = 6 and ζ = 1/2, q = 1/3. Both ξ have the numerator
// 367/66; the proof's denominator is 304/66 and the statement's is 293/66.
func TestTheStatedXiByHand(t *testing.T) {
	g := proof.NA(0.5, 1.0/11)
	phi := figure2(6)
	theorem := must(proof.NewTheorem(g, must(excite.Record(phi, 6))))
	start := proof.Start{
		ThetaStar: []float64{0, 0, 0},
		Theta:     []float64{1, 0, 0},
		Vartheta:  []float64{0, 0, 0},
	}
	thresholds := proof.Thresholds{Lambda: 0.5, Eta: 1, Zeta: 0.5}
	window := must(must(proof.NewRun(g, phi, start)).Window(1, theorem, thresholds))

	solved, _ := window.Ledger.Line("2b.19")
	if math.Abs(solved.Printed.Value-367.0/304) > 1e-12 || !solved.Printed.Holds {
		t.Errorf("line 2b.19 is %+v", solved)
	}
	named, _ := window.Ledger.Line("2b.19a")
	if math.Abs(named.Printed.Value-367.0/293) > 1e-12 || named.Printed.Holds {
		t.Errorf("line 2b.19a is %+v", named)
	}
	if !window.Ledger.Holds() {
		t.Errorf("got %v", window.Ledger.Table())
	}
	for _, line := range window.Ledger {
		want := strings.HasPrefix(line.ID, "sum.") || strings.HasPrefix(line.ID, "end.")
		if line.EveryCase != want {
			t.Errorf("line %s has EveryCase = %v", line.ID, line.EveryCase)
		}
	}
}

func TestSlacksAddUpToTheFallOfV(t *testing.T) {
	for _, law := range laws {
		g := proof.Gains{Law: law, Beta: 0.5, Gamma: 0.09}
		run := must(proof.NewRun(g, figure2(5), proof.Start{ThetaStar: []float64{20, -3, 1}}))
		var slack float64
		for _, line := range must(run.Step(5)) {
			if line.Left == "" {
				slack += line.Corrected.Slack
			}
		}
		v := run.V()
		if math.Abs(slack-(v[4]-v[5])) > 1e-9 {
			t.Errorf("%s: the slacks add up to %v, and V falls by %v", law, slack, v[4]-v[5])
		}
	}
}

func TestLedgerFailsBeyondTheExactRegion(t *testing.T) {
	for _, law := range laws {
		g := proof.Gains{Law: law, Beta: 0.9, Gamma: 3}
		run := must(proof.NewRun(g, figure2(1), proof.Start{ThetaStar: []float64{1, 1, 1}}))
		v := run.V()
		if v[1] <= v[0] || must(run.Step(1)).Holds() {
			t.Errorf("%s: V = %v, yet the ledger holds", law, v)
		}
	}
}

func TestCheckAllowsOnlyRounding(t *testing.T) {
	for left, want := range map[float64]bool{
		0.5: true, 1 + 1e-14: true, 1 + 1e-9: false, math.NaN(): false, math.Inf(1): false,
	} {
		if got := proof.Check(left, proof.AtMost, 1, 0).Holds; got != want {
			t.Errorf("%v ≤ 1: got %v", left, got)
		}
	}
	if proof.Check(2, proof.AtMost, 1, math.Inf(1)).Holds {
		t.Error("2 ≤ 1 holds at an infinite scale")
	}
	if !proof.Check(1e-310, proof.AtMost, 0, 0).Holds {
		t.Error("an error of underflow breaks a relation")
	}
	if proof.Check(2, "<=", 1, 0).Holds {
		t.Error("an unknown relation holds")
	}
}

func TestTableShowsCorrectionsOnlyWhereThereAreSome(t *testing.T) {
	first := proof.Check(0, proof.Begins, 2, 0)
	wrong := proof.Check(2, proof.AtMost, 1.5, 0)
	right := proof.Check(2, proof.AtMost, 3, 0)
	ledger := proof.Ledger{
		{ID: "1", Reason: "start", Printed: first, Corrected: first},
		{ID: "2", Reason: "bound", Printed: wrong, Corrected: right, Erratum: "write 3"},
		{ID: "3", Reason: "carry", Printed: wrong, Corrected: right},
	}
	const short = "line|step|printed|slack|verdict"
	const long = short + "|corrected|slack|verdict"
	for id, want := range map[string][]string{
		"1": {short, "1|start|2||"},
		"2": {long, "2|bound. Erratum: write 3|≤ 1.5|-0.5|FAILS|≤ 3|1|holds"},
		"3": {long, "3|carry|≤ 1.5|-0.5|FAILS|≤ 3|1|holds"},
	} {
		var got []string
		for _, row := range ledger.Only(id).Table() {
			got = append(got, strings.Join(row, "|"))
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// With φ = 1, v = 2 and d = 1, HB at β = 1 and γ = 1/8 gives v⁺ = 15/8 and d⁺ = 1/8.
func TestPartsByHand(t *testing.T) {
	g := proof.HB(1, 0.125)
	start := proof.Start{ThetaStar: []float64{1}, Theta: []float64{4}, Vartheta: []float64{3}}
	run := must(proof.NewRun(g, mat.NewDense(1, 1, []float64{1}), start))
	parts := run.Parts()
	const gap, fit, fall = 11.0 / 8, 21.0 / 32 * 4 / 2, 8 * (5 - 226.0/64)
	if parts.Gap[0] != gap || parts.Fit[0] != fit || parts.Rest[0] != fall-gap-fit {
		t.Errorf("got %+v", parts)
	}
	if run.Len() != 1 || run.Gains() != g {
		t.Errorf("got %d steps of %v", run.Len(), run.Gains())
	}
}

func TestSearchDrawsTheExtremesAndKeepsTheWorstFailure(t *testing.T) {
	const trials = 400
	for law, betaEnd := range map[ht.Law]float64{ht.LawHB: 2, ht.LawNA: 1} {
		var onLimit, withoutGap, largestBeta float64
		lines := func(in *proof.Instance) (proof.Ledger, error) {
			if in.Gains.Gamma == proof.TheoremLimit(law, in.Gains.Beta) {
				onLimit++
			}
			if slices.Equal(in.Start.Theta, in.Start.Vartheta) {
				withoutGap++
			}
			largestBeta = max(largestBeta, in.Gains.Beta)
			return proof.Ledger{{Printed: proof.Check(in.Gains.Beta, proof.AtMost, 0.5, 0)}}, nil
		}
		found := must(proof.Search(law, proof.SearchOptions{Trials: trials, Lines: lines}))[0]
		if math.Abs(onLimit/trials-0.5) > 0.1 || math.Abs(withoutGap/trials-0.125) > 0.05 {
			t.Errorf("%s: %v trials on the limit, %v without a gap", law, onLimit, withoutGap)
		}
		if largestBeta < 0.98*betaEnd || found.Counterexample.Gains.Beta != largestBeta {
			t.Errorf("%s: β reached %v, and %+v was kept", law, largestBeta, found.Line.Printed)
		}
		if found.Trials != trials || found.CorrectedFailures != 0 {
			t.Errorf("%s: got %+v", law, found)
		}
	}
}

// errorOf returns the error of a call with two results.
func errorOf[T any](_ T, err error) error { return err }

func TestErrorsNameTheirCause(t *testing.T) {
	g := proof.NA(0.5, 0.09)
	ngd := proof.Gains{Law: ht.LawNGD, Beta: 0.5, Gamma: 0.09}
	phi := figure2(6)
	start := proof.Start{ThetaStar: []float64{1, 1, 1}}
	run := must(proof.NewRun(g, phi, start))
	huge := must(proof.NewRun(g, phi, proof.Start{ThetaStar: []float64{1e200, 0, 0}}))
	theorem := must(proof.NewTheorem(g, someExcitation))
	other := must(proof.NewTheorem(proof.NA(0.5, 0.08), someExcitation))
	usual := proof.Thresholds{Lambda: 0.5, Eta: 1, Zeta: 1}
	failing := proof.SearchOptions{
		Lines: func(*proof.Instance) (proof.Ledger, error) { return nil, errors.New("mine") },
	}
	for _, test := range []struct {
		err  error
		want string
	}{
		{err: errorOf(proof.NewRun(ngd, phi, start)), want: `not "ngd"`},
		{err: errorOf(proof.NewRun(g, nil, start)), want: "no regressors"},
		{err: errorOf(proof.NewRun(g, phi, proof.Start{})), want: "θ* has 0 elements"},
		{err: errorOf(huge.Step(1)), want: "V is +Inf"},
		{err: errorOf(proof.NewTheorem(ngd, someExcitation)), want: `not "ngd"`},
		{err: errorOf(run.Window(1, proof.Theorem{}, usual)), want: "not made by NewTheorem"},
		{err: errorOf(run.Window(1, other, usual)), want: "the theorem is for"},
		{err: errorOf(theorem.Rate(proof.Thresholds{Lambda: 0.5, Eta: 1})), want: "ζ = 0 is out"},
		{err: errorOf(proof.Search(ht.LawNGD, proof.SearchOptions{})), want: `not "ngd"`},
		{err: errorOf(proof.Search(ht.LawHB, failing)), want: "trial 1: mine"},
		{err: errorOf(proof.RecordDecay(ht.Spec{Law: "sgd"}, phi)), want: `unknown law "sgd"`},
		{err: errorOf(proof.RecordDecay(g.Spec(), nil)), want: "no regressors"},
		{err: errorOf(proof.NoiseGain(ht.Spec{Law: ht.LawNGD}, phi)), want: "α"},
		{err: errorOf(proof.NoiseGain(g.Spec(), nil)), want: "no regressors"},
		{err: errorOf(proof.Certify(g, phi, 3, excite.Budget(math.NaN()))), want: "budget"},
	} {
		if test.err == nil || !strings.Contains(test.err.Error(), test.want) {
			t.Errorf("got %v, want %q", test.err, test.want)
		}
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	g := proof.HB(0.5, 0.09)
	run := must(proof.NewRun(g, figure2(8), proof.Start{ThetaStar: []float64{1, 1, 1}}))
	for _, k := range []int{math.MinInt, 0, 9, math.MaxInt} {
		if _, err := run.Step(k); !errors.Is(err, ht.ErrLength) {
			t.Errorf("step %d: got %v", k, err)
		}
	}
	for _, length := range []int{7, math.MaxInt} {
		excitation := someExcitation
		excitation.Window = length
		theorem := must(proof.NewTheorem(g, excitation))
		_, err := run.Window(3, theorem, proof.Thresholds{Lambda: 0.5, Eta: 1})
		if !errors.Is(err, ht.ErrLength) {
			t.Errorf("a window of %d: got %v", length, err)
		}
	}
	_, err := proof.NewRun(g, figure2(8), proof.Start{ThetaStar: []float64{1, math.NaN(), 1}})
	if !errors.Is(err, ht.ErrNotFinite) || !strings.Contains(err.Error(), "θ*") {
		t.Errorf("NaN in θ*: got %v", err)
	}
	if _, err := proof.Search(ht.LawHB, proof.SearchOptions{Trials: -1}); err == nil {
		t.Error("a search of −1 trials reported no failures")
	}
	var neverFailed proof.Finding
	if _, err := neverFailed.Counterexample.Ledger(); err == nil {
		t.Error("a missing counterexample has a ledger")
	}
	if got := (proof.Theorem{}).Best().Envelope(10); !math.IsNaN(got) {
		t.Errorf("the zero Theorem bounds V by %v", got)
	}
}
