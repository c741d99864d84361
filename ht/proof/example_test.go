package proof_test

import (
	"fmt"
	"log"
	"math"
	"math/big"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/ht/proof"
)

func ExampleProve() {
	result, err := proof.Prove(ht.LawHB, big.NewRat(4, 1), big.NewRat(3, 2))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result)
	for _, c := range result.Conditions {
		fmt.Printf("%s: degrees %v, boxes %d, least coefficient %s\n",
			c.Name, c.Degrees, c.Boxes, c.Least.RatString())
	}
	// Output:
	// proved for every dimension, state, regressor and allowed gain
	// Q₁₁: degrees [2 1 1], boxes 1, least coefficient 0
	// Q₂₂: degrees [4 2 2], boxes 1, least coefficient 1
	// det Q: degrees [4 2 2], boxes 1, least coefficient 1/8
}

// A false bound comes with a step that breaks it, which a real tuner can take again.
func ExampleProve_counterexample() {
	result, err := proof.Prove(ht.LawHB, big.NewRat(4, 1), big.NewRat(2, 1))
	if err != nil {
		log.Fatal(err)
	}
	c := result.Counterexample
	run, err := proof.NewRun(c.Gains, c.Phi, c.Start)
	if err != nil {
		log.Fatal(err)
	}
	v := run.V()
	fmt.Printf("%v: ΔV = %g, bound %s\n", c.Gains, v[1]-v[0], c.Bound.RatString())
	// Output: HB (β = 1, γ = 0.0625): ΔV = -0.96875, bound -1
}

func ExampleProveHBRegion() {
	for _, scale := range []*big.Rat{big.NewRat(1, 1), big.NewRat(1001, 1000)} {
		result, err := proof.ProveHBRegion(scale)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("proved:", result.Proved, "refuted:", result.Counterexample != nil)
	}
	// Output:
	// proved: true refuted: false
	// proved: false refuted: true
}

func ExampleGains_Guarantee() {
	for _, gamma := range []float64{0.11375, 0.5, 0.9} {
		fmt.Println(gamma, proof.HB(0.7, gamma).Guarantee())
	}
	// Output:
	// 0.11375 theorem
	// 0.5 exact region
	// 0.9 none
}

// sineRegressors returns the regressors of the paper's second figure.
func sineRegressors(rows int) *mat.Dense {
	return ht.Tabulate(rows, func(k int) []float64 {
		return []float64{1, 2 * math.Sin(float64(k)), 2 * math.Sin(2*float64(k))}
	})
}

func ExampleNewTheorem() {
	const window = 6
	excitation, err := excite.Record(sineRegressors(505), window)
	if err != nil {
		log.Fatal(err)
	}
	theorem, err := proof.NewTheorem(proof.HB(0.5, 0.09), excitation)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the paper's μ: %.4g\n", theorem.Best().Mu)
	fmt.Printf("the sharper μ: %.4g\n", theorem.Sharper().Best().Mu)
	// Output:
	// the paper's μ: 0.005583
	// the sharper μ: 0.01381
}

// Line 6 of the heavy-ball proof fails as printed, but the key bound holds.
func ExampleRun_Step() {
	phi := mat.NewDense(1, 1, []float64{3})
	run, err := proof.NewRun(proof.HB(1, 0.125), phi, proof.Start{ThetaStar: []float64{1}})
	if err != nil {
		log.Fatal(err)
	}
	ledger, err := run.Step(1)
	if err != nil {
		log.Fatal(err)
	}
	for _, line := range ledger.Only("6", "key") {
		fmt.Printf("%s: slack %.4g as printed, %.4g corrected\n",
			line.ID, line.Printed.Slack, line.Corrected.Slack)
	}
	key := ledger[len(ledger)-1]
	fmt.Println(key.Left, key.Corrected.Relation, key.Corrected.Formula)
	// Output:
	// 6: slack -0.09 as printed, 0.81 corrected
	// key: slack 1.007 as printed, 1.007 corrected
	// \Delta V ≤ - c_1 \lVert d\rVert^2 - c_2 \frac{(v^\top \phi)^2}{\mathcal{N}}
}

func ExampleRun_Window() {
	gains := proof.NA(0.5, 0.09)
	phi := sineRegressors(6)
	run, err := proof.NewRun(gains, phi, proof.Start{ThetaStar: []float64{20, -3, 1}})
	if err != nil {
		log.Fatal(err)
	}
	excitation, err := excite.Record(phi, 6)
	if err != nil {
		log.Fatal(err)
	}
	theorem, err := proof.NewTheorem(gains, excitation)
	if err != nil {
		log.Fatal(err)
	}
	window, err := run.Window(1, theorem, theorem.Best().Thresholds)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("case", window.Case, "holds:", window.Ledger.Holds())
	// Output: case 1b holds: true
}

func ExampleSearch() {
	findings, err := proof.Search(ht.LawHB, proof.SearchOptions{Seed: 1, Trials: 500})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range findings {
		if f.Failures > 0 {
			fmt.Println("line", f.Line.ID, "fails as printed")
		}
	}
	// Output:
	// line 6 fails as printed
	// line 8 fails as printed
	// line 10 fails as printed
}
