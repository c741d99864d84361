package proof_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/ht/proof"
)

var laws = []ht.Law{ht.LawHB, ht.LawNA}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func figure2(rows int) *mat.Dense {
	return ht.Tabulate(rows, func(k int) []float64 { return []float64{1, 2 * math.Sin(float64(k)), 2 * math.Sin(2*float64(k))} })
}

func normal(rng *rand.Rand, n int, scale float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = scale * rng.NormFloat64()
	}
	return x
}

func spectralNorm(m mat.Matrix) float64 {
	var svd mat.SVD
	svd.Factorize(m, mat.SVDNone)
	return svd.Values(nil)[0]
}

func Example() {
	certificate, err := proof.Certify(proof.HB(0.5, 0.09), figure2(505), 6)
	if err != nil {
		panic(err)
	}
	fmt.Printf("theorem %.4g, window rate %.4g\n", certificate.Theorem.Mu, certificate.WindowRate)
	// Output: theorem 0.005583, window rate 0.1701
}

// The expected values come from an independent prototype.
func TestRatesOnFigure2(t *testing.T) {
	for _, want := range []struct {
		law               ht.Law
		window            int
		mu, rate, longRun float64
	}{
		{ht.LawHB, 6, 0.005583, 0.17012, 0.227}, {ht.LawNA, 6, 0.005365, 0.16818, 0.222},
		{ht.LawHB, 20, 0.003590, 0.69910, 0.757}, {ht.LawNA, 20, 0.004378, 0.68508, 0.741},
	} {
		g := proof.Gains{Law: want.law, Beta: 0.5, Gamma: 0.09}
		c := must(proof.Certify(g, figure2(499+want.window), want.window))
		longRun := must(proof.ObservedRate(g, figure2(20000))) * float64(want.window)
		if math.Abs(c.Theorem.Mu-want.mu) > 1e-6 || math.Abs(c.WindowRate-want.rate) > 5e-6 || math.Abs(longRun-want.longRun) > 1e-3 {
			t.Errorf("got μ = %.7f, window rate %.6f, long run %.4f; want %+v", c.Theorem.Mu, c.WindowRate, longRun, want)
		}
	}
}

func TestExactLimits(t *testing.T) {
	for beta, want := range map[float64]float64{0.1: 0.1177, 0.3: 0.5746, 0.5: 2.838, 0.7: 2.266, 0.9: 1.246, 1: 1} {
		if got := proof.ExactLimit(ht.LawNA, beta); math.Abs(got/want-1) > 5e-4 {
			t.Errorf("NA at β = %v: got %v, want %v", beta, got, want)
		}
	}
	for _, law := range laws {
		for beta := 0.01; beta < 2; beta += 0.01 {
			g := proof.Gains{Law: law, Beta: beta, Gamma: proof.ExactLimit(law, beta)}
			for s := 0.0; s < 1; s += 0.02 {
				if norm := spectralNorm(g.StepMatrix(s)); norm > 1+1e-12 {
					t.Fatalf("%v: norm %v at s = %v", g, norm, s)
				}
			}
			if spectralNorm(g.StepMatrix(1.001)) <= 1 || g.Gamma < proof.TheoremLimit(law, beta) {
				t.Errorf("%v is not the limit", g)
			}
		}
	}
}

func TestGuarantee(t *testing.T) {
	for g, want := range map[proof.Gains]proof.Guarantee{
		proof.HB(0.5, 0.09375): proof.TheoremRegion, proof.HB(0.5, 0.0938): proof.ExactRegion,
		proof.HB(0.5, 0.6): proof.ExactRegion, proof.HB(0.5, 0.61): proof.NoGuarantee,
		proof.NA(0.5, 0.09): proof.TheoremRegion, proof.NA(1, 0.01): proof.ExactRegion,
		proof.NA(2, 0.01): proof.NoGuarantee, proof.HB(0.5, -1): proof.NoGuarantee,
	} {
		if got := g.Guarantee(); got != want {
			t.Errorf("%v: got %v, want %v", g, got, want)
		}
	}
}

func TestRefusalsGiveTheirReason(t *testing.T) {
	excited := must(excite.Record(figure2(50), 6))
	second := func(_ any, err error) error { return err }
	na := must(proof.NewTheorem(proof.NA(0.5, 0.09), excited))
	for want, err := range map[string]error{
		"γ = 0.0938":   second(proof.NewTheorem(proof.HB(0.5, 0.0938), excited)),
		"β = 1.2":      second(proof.NewTheorem(proof.NA(1.2, 0.01), excited)),
		"persistently": second(proof.NewTheorem(proof.HB(0.5, 0.09), must(excite.Record(figure2(50), 2)))),
		"λ = 1":        second(na.Rate(proof.Thresholds{Lambda: 1, Eta: 1, Zeta: 1})),
		"η = 9":        second(na.Rate(proof.Thresholds{Lambda: 0.5, Eta: 9, Zeta: 1})),
		"ξ = -":        second(na.Rate(proof.Thresholds{Lambda: 0.5, Eta: 1, Zeta: 7.2})),
	} {
		if !errors.Is(err, proof.ErrConditions) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a refusal that names %q", err, want)
		}
	}
}

func TestNoThresholdsOrWindowBeatTheBest(t *testing.T) {
	rng := ht.NewRand(1)
	for _, law := range laws {
		g, phi := proof.Gains{Law: law, Beta: 0.4, Gamma: 0.05}, figure2(80)
		_, overall, err := proof.BestWindow(g, phi, 12)
		for window := 4; window <= 12; window++ {
			theorem := must(proof.NewTheorem(g, must(excite.Record(phi, window))))
			best := theorem.Best()
			if err != nil || best.Mu/float64(window) > overall.Mu/float64(overall.Window) {
				t.Errorf("%v: ΔT = %d beats the best window %d (%v)", g, window, overall.Window, err)
			}
			for range 300 {
				near := func(x float64) float64 { return x * math.Exp(0.05*rng.NormFloat64()) }
				rate, err := theorem.Rate(proof.Thresholds{Lambda: near(best.Lambda), Eta: near(best.Eta), Zeta: near(best.Zeta)})
				if err == nil && rate.Mu > best.Mu {
					t.Fatalf("%+v beats %+v", rate, best)
				}
			}
		}
	}
}

func TestNoRunExceedsACertifiedBound(t *testing.T) {
	rng := ht.NewRand(2)
	met := map[proof.Guarantee]int{}
	for trial := range 600 {
		law, n := laws[trial%2], 1+rng.IntN(5)
		g := proof.Gains{Law: law, Beta: 0.02 + 1.9*rng.Float64()}
		g.Gamma = proof.ExactLimit(law, g.Beta) * math.Exp(0.7-4*rng.Float64())
		window, scale := n+rng.IntN(6), math.Exp(1.5*rng.NormFloat64())
		phi := ht.Tabulate(40, func(int) []float64 { return normal(rng, n, scale) })
		c := must(proof.Certify(g, phi, window, excite.Budget(float64(trial%3)*1e5)))
		v := must(proof.NewRun(g, phi, proof.Start{ThetaStar: normal(rng, n, 1), Theta: normal(rng, n, 1), Vartheta: normal(rng, n, 1)})).V()
		met[g.Guarantee()]++
		if c.Theorem != nil && c.Theorem.Mu > c.WindowRate+1e-11 {
			t.Fatalf("%v: μ = %v is above the window rate %v", g, c.Theorem.Mu, c.WindowRate)
		}
		const slack = 1 + 1e-9
		for k := 1; k < len(v); k++ {
			switch {
			case g.Guarantee() != proof.NoGuarantee && v[k] > v[k-1]*slack:
				t.Fatalf("%v: V rose in step %d", g, k)
			case k >= window && v[k] > math.Exp(-c.WindowRate)*v[k-window]*slack:
				t.Fatalf("%v: V is above the window rate at step %d", g, k)
			case c.Theorem != nil && v[k] > c.Theorem.Envelope(k)*v[0]*slack:
				t.Fatalf("%v: V is above the envelope at step %d", g, k)
			}
		}
	}
	if min(met[proof.NoGuarantee], met[proof.ExactRegion], met[proof.TheoremRegion]) < 50 {
		t.Errorf("the trials cover the regions unevenly: %v", met)
	}
}

func TestVerdicts(t *testing.T) {
	for want, c := range map[string]*proof.Certificate{
		"halves at least every 30 samples": must(proof.Certify(proof.HB(0.5, 0.09), figure2(505), 6)),
		"misses a direction":               must(proof.Certify(proof.HB(0.5, 0.09), figure2(50), 2)),
		"never excites":                    must(proof.Certify(proof.HB(0.5, 0.09), mat.NewDense(2, 2, []float64{1, 2, 2, 4}), 2)),
		"V can grow":                       must(proof.Certify(proof.HB(0.5, 9), figure2(50), 6)),
	} {
		if !strings.Contains(c.String(), want) {
			t.Errorf("want %q in\n%v", want, c)
		}
	}
}

func BenchmarkWindowRate(b *testing.B) {
	for _, size := range [][2]int{{1e4, 20}, {1e5, 20}, {1e5, 200}} {
		phi := figure2(size[0])
		b.Run(fmt.Sprintf("rows=%d/window=%d", size[0], size[1]), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := proof.WindowRate(proof.HB(0.5, 0.09), phi, size[1]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
