package narx_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

var secondOrder = must(narx.Structure{NA: 2, NB: 2, Constant: true}.Terms())

// slowRecord is a finely sampled mass with dry friction, which a linear model misses.
func slowRecord() narx.Data {
	force := signal.Multisine(20000, []float64{1e-4, 2.3e-4, 7e-4}, 1)
	position := make([]float64, len(force))
	var speed float64
	for k := 1; k < len(force); k++ {
		speed += 1e-3*force[k-1] - 4e-3*speed - 2e-4*math.Tanh(500*speed)
		position[k] = position[k-1] + speed
	}
	return narx.SISO(force, position)
}

// lonePulse excites the input's parameters in two rows out of 20,000.
func lonePulse() narx.Data {
	input := make([]float64, 20000)
	input[5000] = 1
	linear := model(secondOrder, -0.9, 0.4, 0.5, 0.2, 0)
	return must(linear.Generate(narx.Noise{Equation: 1e-3}, input))
}

func oneStep(m *narx.Model, d narx.Data) narx.Score {
	predicted := must(m.Predict(d, 1))
	return must(narx.NewScore(d.Y[0], predicted[0], m.Lag()))
}

func TestTheDefaultFitReachesLeastSquares(t *testing.T) {
	for name, d := range map[string]narx.Data{"slow": slowRecord(), "pulse": lonePulse()} {
		least := oneStep(must(narx.Fit(secondOrder, leastSquares, d)).Model, d)
		laws := []ht.Law{ht.LawHB, ht.LawNA, ht.LawNGD, ht.LawNLMS, ht.LawAP, ht.LawKalman}
		for _, law := range laws {
			options := narx.FitOptions{Tuner: ht.Default(law).New}
			tuned := must(narx.Fit(secondOrder, options, d)).Model
			ratio := oneStep(tuned, d).RMSE / least.RMSE
			if ratio > 1.001 {
				t.Errorf("%s, %s: %.4g times the least residual", name, law, ratio)
			}
			if !slices.Equal(tuned.Equations[0].Theta, fittedTheta(secondOrder, options, d)) {
				t.Errorf("%s, %s: a second fit differs", name, law)
			}
		}
	}
}

func TestSetPassesAndForgettingTrackInTimeOrder(t *testing.T) {
	input := signal.PRBS(2000, 1, 1)
	output := slices.Clone(input)
	for k := 1000; k < len(output); k++ {
		output[k] *= 3
	}
	forgetful := ht.Default(ht.LawRLS)
	forgetful.Forgetting = 0.9
	for _, options := range []narx.FitOptions{{Passes: 1}, {Tuner: forgetful.New}} {
		theta := fittedTheta([]narx.Term{narx.Linear(u(0))}, options, narx.SISO(input, output))
		near(t, "the later gain", theta, []float64{3}, 1e-9)
	}
}

func TestAKalmanFilterWithoutDriftMakesOnePass(t *testing.T) {
	d := experiment(300, narx.Noise{Equation: 0.05})
	options := narx.FitOptions{Tuner: ht.Spec{Law: ht.LawKalman, Covariance: 1e6}.New}
	result := must(narx.Fit(plantTerms, options, d))
	if estimate := result.Estimates[0]; estimate.Passes != 1 || estimate.Shuffled {
		t.Errorf("got %d passes, shuffled: %v", estimate.Passes, estimate.Shuffled)
	}
	near(t, "θ", result.Model.Equations[0].Theta, fittedTheta(plantTerms, leastSquares, d), 1e-6)
}

// The plant is cubic and the model is linear, so the best θ depends on how rows are weighted.
func TestShuffledRowsWeighTheSameForEveryLaw(t *testing.T) {
	rng := ht.NewRand(1)
	input := make([]float64, 20000)
	output := make([]float64, len(input))
	var cross, square float64
	for k := range input {
		input[k] = rng.NormFloat64()
		output[k] = input[k] * input[k] * input[k]
		cross += input[k] * output[k]
		square += input[k] * input[k]
	}
	terms := []narx.Term{narx.Linear(u(0))}
	for _, law := range []ht.Law{ht.LawNLMS, ht.LawAP, ht.LawKalman} {
		options := narx.FitOptions{Tuner: ht.Default(law).New}
		theta := fittedTheta(terms, options, narx.SISO(input, output))
		near(t, string(law), theta, []float64{cross / square}, 0.03)
	}
}

// After selection the terms reach less far back, so more rows are there than were counted.
func TestTheDefaultFitAfterSelection(t *testing.T) {
	candidates := append(slices.Clone(plantTerms), narx.Linear(u(40)))
	options := narx.FitOptions{Select: narx.SelectOptions{Criterion: narx.BIC}}
	near(t, "θ", fittedTheta(candidates, options, experiment(300, narx.Noise{})), plantTheta, 1e-9)
}

func BenchmarkWideFit(b *testing.B) {
	terms := must(narx.Structure{NA: 4, NB: 4, Degree: 3, Constant: true}.Terms())
	d := must(plant.Generate(narx.Noise{Equation: 0.05}, signal.RandomSteps(20000, 1, 1)))
	for name, options := range map[string]narx.FitOptions{"HB": {}, "ls": leastSquares} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(narx.Fit(terms, options, d))
			}
		})
	}
}
