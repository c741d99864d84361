package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

// The warm-up of an identifier with three terms takes 100 rows.
const (
	duringWarmup = 50
	afterWarmup  = 450
)

// plantTheta is the θ of plantSamples. A term that is a past output stands for its negative.
var plantTheta = []float64{-0.9, 0.4, 0.5}

// onlineScenarios has each option that the release knows, with several tuners.
func onlineScenarios(release string) []scenario {
	// The options are JSON, since the first release lacks some of the fields.
	options := map[string]string{"whitened": `{}`, "raw": `{"Raw": true}`}
	if release != firstRelease {
		options["noise"] = `{"Noise": 1}`
		options["bounded"] = `{"Start": [0, 0, 1], "Lower": [-2, -2, 0.6]}`
	}
	tuners := map[string]ht.Factory{
		"guarded-hb":  factory(laws["hb"], &ht.Robustness{DeadZone: 0.005, Leakage: 1e-4}),
		"leaking-rls": factory(laws["rls"], &ht.Robustness{Leakage: 2e-4}),
	}
	for name, law := range laws {
		tuners[name] = law.New
	}
	samples := plantSamples(1)
	var all []scenario
	for optionsName, optionsJSON := range options {
		for tunerName, tuner := range tuners {
			for _, savedAt := range []int{duringWarmup, afterWarmup} {
				name := fmt.Sprintf("online,%s,%s,%d", optionsName, tunerName, savedAt)
				s := onlineScenario(name, optionsJSON, tuner, samples, savedAt)
				isRLS := strings.HasSuffix(tunerName, "rls")
				wasRaw := optionsName == "raw" || optionsName == "bounded" && isRLS
				// RLS keeps the stored whitening, and so goes on exactly as it did.
				keepsWhitening := isRLS && optionsName == "whitened" && savedAt == afterWarmup
				if !wasRaw && !keepsWhitening {
					s.checkMigration = settlesAlike(savedAt == afterWarmup)
				}
				// During the warm-up the tuner has made no step, and both releases stored
				// such an RLS alike. It gets today's leakage, which stays near θ* where
				// that of the first release drifted towards the prior.
				isWarmingUp := optionsName == "whitened" && savedAt == duringWarmup
				if isWarmingUp && tunerName == "leaking-rls" {
					s.checkChange = corrects(plantTheta, 0.005)
				}
				all = append(all, s)
			}
		}
	}

	// The first release kept the whitening of the warm-up for ever. If the signals then
	// shrank, so did the whitened regressors, and HB stopped learning.
	shrinking := plantSamples(1000)
	shrunk := onlineScenario("online,shrunk", `{}`, laws["hb"].New, shrinking, afterWarmup)
	shrunk.checkMigration = settlesAlike(true)
	shrunk.checkChange = corrects(plantTheta, 0.005)
	return append(all, shrunk)
}

// settlesAlike returns a check that today's θ, averaged over the last third of the run, is
// near the release's. If θ is carried over, the first prediction must also be the same. The
// weight of a noise model is left out, since with white noise it only wanders about zero.
func settlesAlike(carriesTheta bool) func(released, today history) error {
	const tolerance = 0.02
	average := func(h history) []float64 {
		late := h[2*len(h)/3:]
		mean := make([]float64, len(plantTheta))
		for _, row := range late {
			for j := range mean {
				mean[j] += row[1+j] / float64(len(late))
			}
		}
		return mean
	}
	return func(released, today history) error {
		if carriesTheta && distance(today[0][:1], released[0][:1]) > rounding {
			return fmt.Errorf("the first error is %v, and was %v", today[0][0], released[0][0])
		}
		if distance(average(today), average(released)) > tolerance {
			return fmt.Errorf("θ settles at %.6g, and did at %.6g",
				average(today), average(released))
		}
		return nil
	}
}

func onlineScenario(
	name, optionsJSON string,
	tuner ht.Factory,
	samples []sample,
	savedAt int,
) scenario {
	start := func() (estimator, error) {
		options := narx.OnlineOptions{Tuner: tuner}
		decoder := json.NewDecoder(strings.NewReader(optionsJSON))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&options); err != nil {
			return nil, err
		}
		terms := []narx.Term{narx.Linear(narx.Y(1)), narx.Linear(narx.Y(2)), narx.Linear(narx.U(1))}
		return narx.NewOnline(terms, options)
	}
	return scenario{
		name:    name,
		start:   start,
		load:    func(path string) (estimator, error) { return narx.LoadOnline(path) },
		samples: samples,
		savedAt: savedAt,
	}
}

// plantSamples runs y[k] = 0.9·y[k−1] − 0.4·y[k−2] + 0.5·u[k−1] + noise. The input is
// white, with the given deviation for the first 80 samples and with 1 from then on.
func plantSamples(earlyDeviation float64) []sample {
	rng := rand.New(rand.NewPCG(5, 6))
	samples := make([]sample, 1500)
	var y1, y2, u1 float64
	for k := range samples {
		u := rng.NormFloat64()
		if k < 80 {
			u *= earlyDeviation
		}
		y := 0.9*y1 - 0.4*y2 + 0.5*u1 + 0.001*rng.NormFloat64()
		samples[k] = sample{x: []float64{u}, y: y}
		y2 = y1
		y1 = y
		u1 = u
	}
	return samples
}
