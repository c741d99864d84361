package narx_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func TestTheRegulatorCatchesAnUnstablePlantAtOnce(t *testing.T) {
	for name, tuner := range onlineTuners() {
		options := narx.OnlineOptions{
			Tuner: tuner,
			Start: []float64{0, 1},
			Lower: []float64{noFloor, 0.1},
		}
		online := must(narx.NewOnline(firstOrder, options))
		noise := narx.Noise{Equation: 0.01, Seed: 1}
		r := newRegulator(model(firstOrder, -1.2, 0.5), noise, online)
		checkWithin(t, name+": the first errors", r.follow(signal.Steps(80, 20, 1, -1)), 2)
		checkWithin(t, name+": the later errors", r.follow(signal.Steps(400, 20, 1, -1)), 0.1)
	}
}

// The plant has a zero at −3. The controller puts both poles of the loop at 0.5.
func TestPolePlacementIsSafeOnANonMinimumPhasePlant(t *testing.T) {
	options := narx.OnlineOptions{Start: []float64{0, 0, 1, 0.1}}
	online := must(narx.NewOnline(twoLags, options))
	noise := narx.Noise{Equation: 0.001, Seed: 1}
	plant := must(narx.NewPlant(model(twoLags, -1.5, 0.7, 0.2, 0.6), noise))
	var input, before, output, peak float64
	for _, reference := range signal.Steps(300, 30, 1, -1) {
		before = output
		output = must(plant.Output())[0]
		theta := online.Theta()
		a1, a2, b1, b2 := theta[0], theta[1], theta[2], theta[3]
		sylvester := mat.NewDense(3, 3, []float64{1, b1, 0, a1, b2, b1, a2, 0, b2})
		var gains mat.VecDense
		wanted := mat.NewVecDense(3, []float64{-1 - a1, 0.25 - a2, 0})
		if err := gains.SolveVec(sylvester, wanted); err != nil {
			t.Fatal(err)
		}
		feedback := floats.Dot(gains.RawVector().Data, []float64{input, output, before})
		input = 0.25/(b1+b2)*reference - feedback
		must(plant.Step([]float64{input}))
		must(online.Step([]float64{input}, output))
		peak = max(peak, math.Abs(output))
	}
	checkWithin(t, "the peak", peak, 30)
	near(t, "the last y", []float64{output}, []float64{-1}, 0.02)
}

// Without noise, n rows determine θ.
func TestOnlineLearnsFromTheFirstRows(t *testing.T) {
	for name, tuner := range onlineTuners() {
		p := newOpenLoop(3)
		p.noise = 0
		online := must(narx.NewOnline(twoLags, narx.OnlineOptions{Tuner: tuner}))
		checkWithin(t, name+": the error after 2 lags and 4 rows", p.run(online, 6), 1e-3)
		if online.Ready() {
			t.Errorf("%s is ready", name)
		}
	}
}

// Scaling by powers of two is exact, so the estimates must agree to rounding.
func TestOnlineLearnsAlikeInAnyUnits(t *testing.T) {
	const inputUnit, outputUnit = 0x1p-70, 0x1p50
	for name, tuner := range onlineTuners() {
		if name == "guarded HB" || name == "own" { // a dead zone and a start have units
			continue
		}
		p := newOpenLoop(4)
		options := narx.OnlineOptions{Tuner: tuner, Noise: 1}
		plain := must(narx.NewOnline(twoLags, options))
		scaled := must(narx.NewOnline(twoLags, options))
		for k := range 700 {
			if k == 350 {
				p.theta = loopTheta
			}
			inputs, output := p.next()
			must(plain.Step(inputs, output))
			must(scaled.Step([]float64{inputs[0] * inputUnit}, output*outputUnit))
		}
		theta := scaled.Theta()
		floats.Scale(inputUnit/outputUnit, theta[2:4])
		near(t, name, theta, plain.Theta(), 1e-9)
	}
}

// The textbook's rule, with a dense inverse: while R only grows, normalised gradient descent
// on whitened rows moves θ by −α·e·mR⁻¹φ / (1 + m·φᵀR⁻¹φ).
func TestTheTunerStepsAlongTheMatrixGain(t *testing.T) {
	const alpha = 0.3
	options := narx.OnlineOptions{Tuner: ht.Spec{Law: ht.LawNGD, Alpha: alpha}.New, TunerOnly: true}
	online := must(narx.NewOnline(twoLags, options))
	p := newOpenLoop(5)
	p.run(online, 2)
	information := mat.NewSymDense(4, nil)
	for m := 1.0; m <= 100; m++ {
		phi := mat.NewVecDense(4, []float64{-p.y1, -p.y2, p.u1, p.u2})
		want := mat.NewVecDense(4, online.Theta())
		inputs, output := p.next()
		e := must(online.Step(inputs, output))
		if m == 1 { // R starts from the squared sizes of y and u
			sizeY := max(math.Abs(phi.AtVec(0)), math.Abs(phi.AtVec(1)), math.Abs(output))
			sizeU := max(math.Abs(phi.AtVec(2)), math.Abs(phi.AtVec(3)))
			for j, size := range []float64{sizeY, sizeY, sizeU, sizeU} {
				information.SetSym(j, j, size*size)
			}
		}
		information.SymRankOne(information, 1, phi)
		var direction mat.VecDense
		if err := direction.SolveVec(information, phi); err != nil {
			t.Fatal(err)
		}
		want.AddScaledVec(want, -alpha*e*m/(1+m*mat.Dot(phi, &direction)), &direction)
		near(t, fmt.Sprint("θ after row ", m), online.Theta(), want.RawVector().Data, 1e-12)
	}
}

func TestTheHelpOfLeastSquaresShowsAndCanBeSwitchedOff(t *testing.T) {
	// run returns the errors before and after a change of the plant, and the shares then.
	run := func(options narx.OnlineOptions) (misses, shares []float64) {
		p := newOpenLoop(6)
		online := must(narx.NewOnline(twoLags, options))
		for range 2 {
			misses = append(misses, p.run(online, 1500))
			shares = append(shares, online.LeastSquaresShare())
			p.theta = []float64{-1.5, 0.7, -1, 0.5}
		}
		return misses, shares
	}
	misses, shares := run(narx.OnlineOptions{Tuner: usersNGD(0)})
	near(t, "the shares of a tuner that does nothing", shares, []float64{1, 1}, 0)
	checkWithin(t, "its first error", misses[0], 0.2)

	misses, shares = run(narx.OnlineOptions{Tuner: usersNGD(0), TunerOnly: true})
	near(t, "its errors alone", misses, []float64{math.Sqrt(3.99), math.Sqrt(3.99)}, 1e-12)
	near(t, "its shares alone", shares, []float64{0, 0}, 0)

	misses, shares = run(narx.OnlineOptions{TunerOnly: true})
	near(t, "HB's errors alone", misses, []float64{0, 0}, 0.03)
	near(t, "HB's shares alone", shares, []float64{0, 0}, 0)

	misses, shares = run(narx.OnlineOptions{})
	near(t, "HB's errors", misses, []float64{0, 0}, 0.03)
	if shares[0] < 0.9 || shares[1] > 0.8 {
		t.Errorf("HB's shares are %v, but it should follow the change itself", shares)
	}
}

// No rescue may make the result jump between neighbouring gains.
func TestAHigherGainFollowsAChangeSooner(t *testing.T) {
	before := math.Inf(1)
	for gamma := 0.01; gamma < 0.15; gamma *= 1.3 {
		tuner := ht.Spec{Law: ht.LawHB, Beta: 0.5, Gamma: gamma}.New
		online := must(narx.NewOnline(twoLags, narx.OnlineOptions{Tuner: tuner}))
		p := newOpenLoop(7)
		p.noise = 0.001
		p.run(online, 1000)
		p.theta = loopTheta
		miss := p.run(online, 300)
		if miss >= before {
			t.Errorf("γ = %.3g leaves the error %.3g, and a lower gain %.3g", gamma, miss, before)
		}
		before = miss
	}
}

func TestOnlineFollowsAChangeAfterTheSignalsHaveShrunk(t *testing.T) {
	p := newOpenLoop(8)
	p.amplitude = 1e6
	online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
	p.run(online, 500)
	p.amplitude = 1
	p.run(online, 500)
	p.theta = loopTheta
	checkWithin(t, "the error", p.run(online, 1500), 0.05)
}

// One sine shows two of the four directions, and a noisy sensor biases the other two.
func TestOnlineKeepsWhatIsNoLongerExcited(t *testing.T) {
	noise := narx.Noise{Measurement: 0.001, Seed: 1}
	input := append(signal.PRBS(500, 1, 1), signal.Multisine(20000, []float64{0.02}, 1)...)
	d := must(model(twoLags, loopTheta...).Generate(noise, input))
	online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
	for k := range d.Len() {
		must(online.Step(d.U[0][k:k+1], d.Y[0][k]))
	}
	near(t, "θ", online.Theta(), loopTheta, 0.01)
}

// echo returns the terms of a filter, and a source of its samples under a coloured input.
func echo(taps int) (terms []narx.Term, next func() ([]float64, float64)) {
	rng := ht.NewRand(1)
	path := make([]float64, taps)
	for j := range path {
		terms = append(terms, narx.Linear(narx.U(j)))
		path[j] = rng.NormFloat64() * math.Exp(-4*float64(j)/float64(taps))
	}
	past := make([]float64, taps)
	return terms, func() ([]float64, float64) {
		copy(past[1:], past)
		past[0] = 0.9*past[0] + rng.NormFloat64()
		return past[:1], floats.Dot(path, past) + 0.01*rng.NormFloat64()
	}
}

func TestALongFilterCancelsAfterTwoRowsATap(t *testing.T) {
	const taps = 128
	terms, next := echo(taps)
	online := must(narx.NewOnline(terms, narx.OnlineOptions{}))
	for k := range 4 * taps {
		if e := must(online.Step(next())); k > 3*taps && math.Abs(e) > 0.1 {
			t.Fatalf("the error of sample %d is %v", k, e)
		}
	}
}

func BenchmarkOnlineEcho(b *testing.B) {
	for name, options := range map[string]narx.OnlineOptions{
		"whitened HB": {},
		"raw AP":      {Raw: true, Tuner: ht.Default(ht.LawAP).New},
	} {
		b.Run(name, func(b *testing.B) {
			const taps = 512
			terms, next := echo(taps)
			online := must(narx.NewOnline(terms, options))
			for range 2 * taps {
				must(online.Step(next()))
			}
			for b.Loop() {
				must(online.Step(next()))
			}
		})
	}
}

// The tuner follows a change while the signals are huge. Its leakage must not pull on that
// move, a million times over, once they are small.
func TestLeakageStaysSmallWhenTheSignalsShrink(t *testing.T) {
	options := narx.OnlineOptions{Tuner: guardedHB(ht.Robustness{Leakage: 1e-4})}
	online := must(narx.NewOnline(twoLags, options))
	p := newOpenLoop(10)
	p.amplitude = 1e6
	p.run(online, 300)
	p.theta = loopTheta
	p.run(online, 1000)
	p.amplitude = 1
	checkWithin(t, "the error", p.run(online, 3000), 0.05)
}

// The loop is unstable after each change, so every error is larger than the last. None may be
// refused for long, and a noise model must not be blamed for them.
func TestTheRegulatorSurvivesALargeRiseOfTheGain(t *testing.T) {
	terms := append(slices.Clone(firstOrder), narx.Linear(y(2)), narx.Linear(u(1)))
	for rise, mostError := range map[float64]float64{3: 50, 100: 1e12} {
		for noiseOrder := range 2 {
			options := narx.OnlineOptions{
				Noise: noiseOrder,
				Start: []float64{-1.5, 0.5, 0.7, 0.2, 0}[:4+noiseOrder],
				Lower: []float64{noFloor, 0.1, noFloor, noFloor, noFloor}[:4+noiseOrder],
			}
			online := must(narx.NewOnline(terms, options))
			noise := narx.Noise{Equation: 0.01, Seed: 1}
			r := newRegulator(model(terms, -1.5, 0.5, 0.7, 0.2), noise, online)
			reference := signal.Steps(1020, 50, 1, -1)
			r.follow(reference)
			if err := r.plant.SetTheta([]float64{-1.5, 0.5 * rise, 0.7, 0.2 * rise}); err != nil {
				t.Fatal(err)
			}
			what := fmt.Sprintf("gain times %v, noise order %d: the", rise, noiseOrder)
			checkWithin(t, what+" first errors", r.follow(reference), mostError)
			checkWithin(t, what+" later errors", r.follow(reference), 0.2)
			checkWithin(t, what+" samples set aside", float64(online.SetAside()), 5)
		}
	}
}

// At rest without noise the signals die away to rounding error, which must not replace R.
func TestOnlineKeepsItsGainThroughARestWithoutNoise(t *testing.T) {
	terms := must(narx.Structure{NA: 2, NB: 2, Constant: true}.Terms())
	for _, load := range []float64{0, 5} {
		p := newOpenLoop(13)
		p.noise = 0
		online := must(narx.NewOnline(terms, narx.OnlineOptions{}))
		p.run(online, 500)
		p.amplitude = 0
		p.run(online, 3000)
		p.load = load
		for range 100 {
			checkWithin(t, fmt.Sprint("the error under a load of ", load), p.run(online, 10), 1)
		}
	}
}
