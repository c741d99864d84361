package narx_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

// regulator is a self-tuning regulator whose second parameter is the input's gain.
type regulator struct {
	plant     *narx.Plant
	online    *narx.Online
	leastGain float64 // of all the estimates used
}

func newRegulator(truth *narx.Model, noise narx.Noise, online *narx.Online) *regulator {
	return &regulator{
		plant:     must(narx.NewPlant(truth, noise)),
		online:    online,
		leastGain: math.Inf(1),
	}
}

// follow runs the loop and returns the largest distance of y from the reference.
func (r *regulator) follow(reference []float64) float64 {
	var worst float64
	for _, wanted := range reference {
		unforced := must(r.online.Predict([]float64{0}))[0]
		gain := r.online.Theta()[1]
		input := []float64{(wanted - unforced) / gain}
		output := must(r.plant.Step(input))[0]
		must(r.online.Step(input, output))
		worst = max(worst, math.Abs(output-wanted))
		r.leastGain = min(r.leastGain, gain)
	}
	return worst
}

var (
	noFloor    = math.Inf(-1)
	firstOrder = []narx.Term{narx.Linear(narx.Y(1)), narx.Linear(narx.U(0))}
)

func TestRegulatorTracksAndRecovers(t *testing.T) {
	terms := append(slices.Clone(firstOrder), narx.Linear(y(2)), narx.Linear(u(1)))
	before := []float64{-1.2, 0.5, 0.5, 0.2}
	after := []float64{-0.9, 0.25, 0.4, 0.1}
	for name, tuner := range onlineTuners() {
		if name == "RLS" { // it forgets nothing, so it cannot follow a change
			continue
		}
		for seed := range uint64(10) {
			options := narx.OnlineOptions{
				Tuner: tuner,
				Start: []float64{0, 1, 0, 0},
				Lower: []float64{noFloor, 0.2, noFloor, noFloor},
			}
			noise := narx.Noise{Equation: 0.001, Seed: seed}
			r := newRegulator(model(terms, before...), noise, must(narx.NewOnline(terms, options)))
			reference := signal.RandomSteps(1200, 5+int(seed), seed)
			for _, theta := range [][]float64{before, after} {
				if err := r.plant.SetTheta(theta); err != nil {
					t.Fatal(err)
				}
				what := fmt.Sprintf("%s, seed %d, plant %v: the tracking error", name, seed, theta)
				if r.follow(reference[:1000]) < 0.1 {
					t.Errorf("%s was never large, so nothing was tested", what)
				}
				checkWithin(t, what, r.follow(reference[1000:]), 0.02)
			}
			if r.leastGain < 0.2 {
				t.Errorf("%s, seed %d: the gain fell to %v", name, seed, r.leastGain)
			}
		}
	}
}

func TestRegulatorTracksAConstantWithoutLearning(t *testing.T) {
	options := narx.OnlineOptions{
		Raw:   true,
		Start: []float64{0, 1},
		Lower: []float64{noFloor, 0.1},
	}
	online := must(narx.NewOnline(firstOrder, options))
	r := newRegulator(model(firstOrder, -0.9, 0.5), narx.Noise{}, online)
	r.follow(signal.Steps(2000, 1, 1))
	checkWithin(t, "the tracking error", r.follow(signal.Steps(100, 1, 1)), 1e-9)
	if math.Abs(online.Theta()[1]-0.5) < 0.1 || online.Exciting() {
		t.Errorf("θ is %v and the excitation %v", online.Theta(), online.Excitation())
	}
}

// The plant has a load that the estimate has no term for. At a reference of zero the
// tuner can only answer it with ever more feedback, until the loop is unstable.
func TestRegulatorBurstsUnlessGuarded(t *testing.T) {
	const load = 0.1
	withLoad := append(slices.Clone(firstOrder), narx.Constant())
	largest := func(terms []narx.Term, tuner ht.Factory) float64 {
		options := narx.OnlineOptions{
			Raw:   true,
			Tuner: tuner,
			Start: []float64{-0.9, 0.5, 0}[:len(terms)],
		}
		online := must(narx.NewOnline(terms, options))
		noise := narx.Noise{Equation: 0.001, Seed: 1}
		r := newRegulator(model(withLoad, -0.9, 0.5, load), noise, online)
		return r.follow(make([]float64, 5000))
	}
	burst := largest(firstOrder, nil)
	if burst < 3*load {
		t.Errorf("without a guard y reaches only %v", burst)
	}
	deadZone := guardedHB(ht.Robustness{DeadZone: 1.1 * load})
	checkWithin(t, "y with a dead zone", largest(firstOrder, deadZone), 1.5*load)
	leakage := guardedHB(ht.Robustness{Leakage: 0.01})
	checkWithin(t, "y with leakage", largest(firstOrder, leakage), 1.5*load)
	checkWithin(t, "y with a constant term", largest(withLoad, nil), 1.5*load)
}

// Bounds in the options add to the guards that a tuner has already.
func TestOnlineBoundsAGuardedTuner(t *testing.T) {
	guards := ht.Robustness{DeadZone: 0.01, Upper: []float64{-0.95, math.Inf(1)}}
	for _, law := range []ht.Law{ht.LawHB, ht.LawRLS} {
		options := narx.OnlineOptions{
			Tuner: func(n int) (ht.Tuner, error) {
				return ht.Robust(must(ht.Default(law).New(n)), guards)
			},
			Raw:   law != ht.LawRLS,
			Lower: []float64{noFloor, 0.6},
		}
		online, err := narx.NewOnline(firstOrder, options)
		if err != nil {
			t.Fatal(err)
		}
		plant := must(narx.NewPlant(model(firstOrder, -0.9, 0.5), narx.Noise{}))
		for _, input := range signal.PRBS(2000, 1, 1) {
			inputs := []float64{input}
			must(online.Step(inputs, must(plant.Step(inputs))[0]))
			theta := online.Theta()
			if theta[0] > -0.95 || theta[1] < 0.6 {
				t.Fatalf("%s: θ = %v is out of bounds", law, theta)
			}
		}
		near(t, fmt.Sprint("θ of ", law), online.Theta(), []float64{-0.95, 0.6}, 0.05)

		before := online.Theta()
		inputs := []float64{1}
		must(online.Step(inputs, must(online.Predict(inputs))[0]+0.005))
		near(t, fmt.Sprint("θ in the dead zone of ", law), online.Theta(), before, 0)
	}
}
