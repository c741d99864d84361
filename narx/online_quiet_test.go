package narx_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

// ownNGD is a user's own tuner: it starts away from zero, cannot be adjusted or saved,
// and hands out its own memory.
type ownNGD struct {
	alpha float64
	theta []float64
}

func usersNGD(alpha float64) ht.Factory {
	return func(n int) (ht.Tuner, error) {
		theta := make([]float64, n)
		theta[0] = 0.5
		return &ownNGD{alpha: alpha, theta: theta}, nil
	}
}

func (t *ownNGD) Step(phi []float64, y float64) (float64, error) {
	e := floats.Dot(phi, t.theta) - y
	floats.AddScaled(t.theta, -t.alpha*e/(1+floats.Dot(phi, phi)), phi)
	return e, nil
}

func (t *ownNGD) Theta() []float64 { return t.theta }

var forgetfulRLS = ht.Spec{Law: ht.LawRLS, Forgetting: 0.99, Covariance: 1e6}

func guardedHB(guards ht.Robustness) ht.Factory {
	return func(n int) (ht.Tuner, error) {
		return ht.Robust(must(ht.Default(ht.LawHB).New(n)), guards)
	}
}

// onlineTuners gives NLMS and AP the ε of a whitened row's size, as OnlineOptions advises.
func onlineTuners() map[string]ht.Factory {
	return map[string]ht.Factory{
		"HB":            nil,
		"NA":            ht.Default(ht.LawNA).New,
		"NGD":           ht.Default(ht.LawNGD).New,
		"RLS":           ht.Default(ht.LawRLS).New,
		"NLMS":          ht.Spec{Law: ht.LawNLMS, Alpha: 0.1, Epsilon: 1}.New,
		"AP":            ht.Spec{Law: ht.LawAP, Order: 2, Alpha: 0.1, Epsilon: 1}.New,
		"Kalman":        ht.Spec{Law: ht.LawKalman, Drift: 0.1, Covariance: 1e6}.New,
		"forgetful RLS": forgetfulRLS.New,
		"guarded HB":    guardedHB(ht.Robustness{DeadZone: 1e-4}),
		"own":           usersNGD(0.1),
	}
}

func oneOf[T any](rng *rand.Rand, choices ...T) T {
	return choices[rng.IntN(len(choices))]
}

func randomLoop(rng *rand.Rand) piLoop {
	gains := oneOf(rng, [2]float64{0.1, 0.05}, [2]float64{0.5, 0.1}, [2]float64{0.02, 0.002})
	noises := oneOf(rng, [2]float64{0.001, 0}, [2]float64{0, 0.001}, [2]float64{0, 0})
	return piLoop{
		setPoint:    oneOf(rng, 0, 0.01, 5, -3, 1000, 1e5),
		kp:          gains[0],
		ki:          gains[1],
		noise:       noises[0],
		sensorNoise: noises[1],
		constant:    oneOf(rng, false, true),
		settled:     oneOf(rng, false, true),
		seed:        rng.Uint64(),
	}
}

func checkWithin(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if math.IsNaN(got) || got > limit {
		t.Errorf("%s is %.3g, want at most %g", what, got, limit)
	}
}

func TestOnlineRecoversFromAQuietStart(t *testing.T) {
	skipIfShort(t)
	for name, tuner := range onlineTuners() {
		for seed := range uint64(30) {
			rng := rand.New(rand.NewPCG(seed, 1))
			loop := randomLoop(rng)
			quiet := oneOf(rng, 0, rng.IntN(100), 200, rng.IntN(3000))
			dither := oneOf(rng, 0.3, 1, 10, 1000)
			what := fmt.Sprintf("%s, seed %d: the error", name, seed)
			online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{Tuner: tuner}))

			loop.run(online, quiet, 0)
			checkWithin(t, what+" once excited", loop.run(online, 1000, dither), 0.01)
			loop.setPoint = oneOf(rng, 0, 5, -40, 1e5)
			loop.run(online, oneOf(rng, 0, 300), 0)
			checkWithin(t, what+" at a new set-point", loop.run(online, 1000, dither), 0.01)
			checkWithin(t, what+" when quiet again", loop.worst(online, 2000, 0), 0.01)
		}
	}
}

// A noisy sensor biases what a quiet loop teaches, and RLS that forgets has only noise
// left to go by.
func TestOnlineHoldsThetaThroughALongQuiet(t *testing.T) {
	for _, tuner := range []ht.Factory{nil, forgetfulRLS.New} {
		loop := usualLoop()
		loop.sensorNoise = 0.001
		online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{Tuner: tuner}))
		loop.run(online, 100_000, 0)
		checkWithin(t, "the error once excited", loop.run(online, 1000, 0.3), 0.01)
		checkWithin(t, "the error when quiet again", loop.worst(online, 200_000, 0), 0.01)
	}
}

func TestOnlineHoldsThetaWhileExcitationFades(t *testing.T) {
	loop := usualLoop()
	online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{}))
	loop.run(online, 1000, 1)
	for dither := 1.0; dither > 1e-6; dither *= 0.8 {
		checkWithin(t, fmt.Sprint("the error at ", dither), loop.worst(online, 200, dither), 0.01)
	}
}

func TestOnlineRecoversFromASpike(t *testing.T) {
	for at := 495; at < 505; at++ { // on either side of the end of a block
		loop := usualLoop()
		online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{}))
		loop.run(online, at, 1)
		input, _ := loop.next(1)
		must(online.Step([]float64{input}, 1e6))
		checkWithin(t, fmt.Sprint("the error after ", at), loop.run(online, 1000, 1), 0.01)
	}
}

func TestExcitingTellsSignalFromNoiseAtAnyScale(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 2))
		loop := randomLoop(rng)
		loop.settled = true
		inputUnit := oneOf(rng, 1e-9, 1, 1e9)
		outputUnit := oneOf(rng, 1e-9, 1, 1e9)
		online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{Raw: seed%2 == 0}))
		for _, dither := range []float64{0, 0.1, 0} {
			for range 1000 {
				input, output := loop.next(dither)
				must(online.Step([]float64{input * inputUnit}, output*outputUnit))
			}
			if online.Exciting() != (dither > 0) {
				t.Errorf("seed %d, dither %v: the excitation is %v",
					seed, dither, online.Excitation())
			}
		}
	}
}

// Each sine excites two of the four parameters.
func TestExcitingNeedsEnoughFrequencies(t *testing.T) {
	terms := must(narx.Structure{NA: 2, NB: 2}.Terms())
	for _, frequencies := range [][]float64{{0.05}, {0.05, 0.2}} {
		noise := narx.Noise{Measurement: 0.001, Seed: 1}
		input := signal.Multisine(500, frequencies, 1)
		d := must(model(terms, loopTheta...).Generate(noise, input))
		online := must(narx.NewOnline(terms, narx.OnlineOptions{}))
		for k := range d.Len() {
			must(online.Step(d.U[0][k:k+1], d.Y[0][k]))
		}
		if online.Exciting() != (len(frequencies) == 2) {
			t.Errorf("%v: the excitation is %v", frequencies, online.Excitation())
		}
	}
}
