package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hotune/hotune/ht"
)

var laws = map[string]ht.Spec{
	"ngd":            ht.Default(ht.LawNGD),
	"hb":             ht.Default(ht.LawHB),
	"na":             ht.Default(ht.LawNA),
	"one-line-hb":    ht.Default(ht.LawOneLineHB),
	"one-line-na":    ht.Default(ht.LawOneLineNA),
	"rls":            ht.Default(ht.LawRLS),
	"forgetting-rls": {Law: ht.LawRLS, Forgetting: 0.98, Covariance: 100},
}

// guardsFor returns each guard for n parameters, and all of them together. The bounds
// exclude some of the true parameters.
func guardsFor(n int) map[string]*ht.Robustness {
	prior := slices.Repeat([]float64{0.25}, n)
	lower := slices.Repeat([]float64{-1}, n)
	upper := slices.Repeat([]float64{1.5}, n)
	return map[string]*ht.Robustness{
		"bare":      nil,
		"dead-zone": {DeadZone: 0.1},
		"leakage":   {Leakage: 0.01, Prior: prior},
		"bounds":    {Lower: lower, Upper: upper},
		"all":       {DeadZone: 0.1, Leakage: 0.01, Prior: prior, Lower: lower, Upper: upper},
	}
}

// factory makes tuners of a law, with the guards unless those are nil.
func factory(law ht.Spec, guards *ht.Robustness) ht.Factory {
	return func(n int) (ht.Tuner, error) {
		tuner, err := law.New(n)
		if err != nil || guards == nil {
			return tuner, err
		}
		return ht.Robust(tuner, *guards)
	}
}

// storedTuner gives a tuner the method Save.
type storedTuner struct{ ht.Tuner }

func (t storedTuner) Save(path string) error { return ht.Save(path, t.Tuner) }

func tunerScenario(name string, newTuner ht.Factory, samples []sample, savedAt int) scenario {
	return scenario{
		name: name,
		start: func() (estimator, error) {
			tuner, err := newTuner(len(samples[0].x))
			return storedTuner{Tuner: tuner}, err
		},
		load: func(path string) (estimator, error) {
			tuner, err := ht.Load(path)
			return storedTuner{Tuner: tuner}, err
		},
		samples: samples,
		savedAt: savedAt,
	}
}

// tunerScenarios has every law with every guard, for few parameters and for enough
// to reach the loops of the vector kernels.
func tunerScenarios() []scenario {
	var all []scenario
	for _, n := range []int{3, 40} {
		samples := randomSamples(n, 400)
		for lawName, law := range laws {
			for guardName, guards := range guardsFor(n) {
				if lawName == "rls" && guardName == "bounds" {
					continue // see changedTunerScenarios
				}
				name := fmt.Sprintf("%s,%s,%d", lawName, guardName, n)
				all = append(all, tunerScenario(name, factory(law, guards), samples, 200))
			}
		}
	}
	return all
}

// randomSamples returns noisy samples of θ* = (−2, 0, 2, −2, …) with correlated regressors.
func randomSamples(n, count int) []sample {
	rng := rand.New(rand.NewPCG(1, 2))
	samples := make([]sample, count)
	for k := range samples {
		common := rng.NormFloat64()
		s := sample{x: make([]float64, n), y: 0.1 * rng.NormFloat64()}
		for i := range s.x {
			s.x[i] = common + rng.NormFloat64()
			s.y += float64(2*(i%3-1)) * s.x[i]
		}
		samples[k] = s
	}
	return samples
}

// changedTunerScenarios has the two cases in which RLS in the first release was wrong.
func changedTunerScenarios() []scenario {
	// That release clamped θ, which does not give the best fit within the bounds. For
	// y = 2·1 + 3(1 + w) with θ₂ ≤ 1 and w of mean zero, the best fit is (4, 1). Both
	// releases stored this state alike, so the clamp could not be kept for one of them.
	var alternating []sample
	for k := range 4000 {
		w := 0.5 * float64(1-2*(k%2))
		alternating = append(alternating, sample{x: []float64{1, 1 + w}, y: 2 + 3*(1+w)})
	}
	bounds := &ht.Robustness{Upper: []float64{math.Inf(1), 1}}
	bounded := tunerScenario("rls,bounds", factory(laws["rls"], bounds), alternating, 4)
	bounded.checkChange = corrects([]float64{4, 1}, 0.01)

	// It also wound up: when the input of y = 2u + noise faded, θ followed the noise.
	rng := rand.New(rand.NewPCG(3, 4))
	var fading []sample
	for k := range 3000 {
		u := math.Exp(-float64(k) / 100)
		fading = append(fading, sample{x: []float64{u}, y: 2*u + 0.01*rng.NormFloat64()})
	}
	windUp := tunerScenario("rls,fading", laws["forgetting-rls"].New, fading, 100)
	windUp.checkChange = corrects([]float64{2}, 0.05)

	return []scenario{bounded, windUp}
}
