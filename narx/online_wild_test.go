package narx_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

// openLoop is y[k] = −θ₁y[k−1] − θ₂y[k−2] + θ₃u[k−1] + θ₄u[k−2] + load + noise under a white
// input, written out by hand.
type openLoop struct {
	theta     []float64
	load      float64
	noise     float64
	amplitude float64 // of the input

	rng            *rand.Rand
	y1, y2, u1, u2 float64
}

func newOpenLoop(seed uint64) *openLoop {
	return &openLoop{
		theta:     []float64{-1.5, 0.7, 1, 0.5},
		noise:     0.05,
		amplitude: 1,
		rng:       ht.NewRand(seed),
	}
}

var twoLags = must(narx.Structure{NA: 2, NB: 2}.Terms())

func (p *openLoop) next() (inputs []float64, output float64) {
	output = floats.Dot(p.theta, []float64{-p.y1, -p.y2, p.u1, p.u2})
	output += p.load + p.noise*p.rng.NormFloat64()
	input := p.amplitude * p.rng.NormFloat64()
	p.y2 = p.y1
	p.y1 = output
	p.u2 = p.u1
	p.u1 = input
	return []float64{input}, output
}

// run feeds samples to the identifier and returns the error of its θ at the end.
func (p *openLoop) run(online *narx.Online, samples int) float64 {
	for range samples {
		must(online.Step(p.next()))
	}
	return floats.Distance(online.Theta()[:4], p.theta, 2)
}

func TestOnlineSetsWildOutputsAside(t *testing.T) {
	for name, tuner := range onlineTuners() {
		for _, wild := range []float64{-999, 1e12, 9.9e37} {
			for _, at := range []int{12, 99, 420} {
				for _, count := range []int{1, 2, 25} {
					what := fmt.Sprintf("%s, %d of %g after %d", name, count, wild, at)
					p := newOpenLoop(uint64(at))
					online := must(narx.NewOnline(twoLags, narx.OnlineOptions{Tuner: tuner}))
					p.run(online, at)
					before := online.Theta()
					for range count {
						inputs, _ := p.next()
						must(online.Step(inputs, wild))
					}
					near(t, what+": θ", online.Theta(), before, 0)
					checkWithin(t, what+": the error", p.run(online, 300), 0.1)
					if online.SetAside() != count {
						t.Errorf("%s: %d were set aside", what, online.SetAside())
					}
				}
			}
		}
	}
}

func TestAWildOutputLeavesTheNextPredictionSound(t *testing.T) {
	p := newOpenLoop(1)
	online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
	p.run(online, 500)
	inputs, output := p.next()
	if e := must(online.Step(inputs, 1000)); math.Abs(e-(output-1000)) > 0.3 {
		t.Errorf("the wild sample's error is %v", e)
	}
	checkWithin(t, "the next error", math.Abs(must(online.Step(p.next()))), 0.3)
}

func TestOnlineSetsAWildInputAside(t *testing.T) {
	for _, law := range []ht.Law{ht.LawHB, ht.LawRLS} {
		for _, wild := range []float64{-999, 9.9e37} {
			p := newOpenLoop(2)
			options := narx.OnlineOptions{Tuner: ht.Default(law).New}
			online := must(narx.NewOnline(twoLags, options))
			p.run(online, 500)
			for range 40 {
				_, output := p.next()
				must(online.Step([]float64{wild}, output))
			}
			checkWithin(t, fmt.Sprint(law, ": the error after ", wild), p.run(online, 10), 0.05)
			if online.SetAside() != 41 { // the rows that hold one at either lag
				t.Errorf("%s, %v: %d were set aside", law, wild, online.SetAside())
			}
		}
	}
}

// One reading in twenty is garbage of any size.
func TestOnlineLearnsAmongFrequentWildReadings(t *testing.T) {
	for seed := range uint64(10) {
		p := newOpenLoop(seed)
		online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
		for k := range 3000 {
			inputs, output := p.next()
			if k > 20 && p.rng.IntN(20) == 0 {
				output = math.Pow(10, 6+20*p.rng.Float64())
			}
			must(online.Step(inputs, output))
		}
		checkWithin(t, fmt.Sprint("the error with seed ", seed), p.run(online, 1), 0.05)
	}
}

// An outlier of 1 is small beside the start-up, and large beside the quiet loop.
func TestOnlineSetsAnOutlierInAQuietLoopAside(t *testing.T) {
	loop := usualLoop()
	online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{}))
	loop.run(online, 1000, 1)
	loop.run(online, 5000, 0)
	input, output := loop.next(0)
	must(online.Step([]float64{input}, output+1))
	checkWithin(t, "the error", loop.worst(online, 100, 0), 0.01)
	if online.SetAside() != 1 {
		t.Errorf("%d were set aside", online.SetAside())
	}
}

func TestOnlineBelievesAChangeOfThePlant(t *testing.T) {
	terms := must(narx.Structure{NA: 2, NB: 2, Constant: true}.Terms())
	for name, c := range map[string]struct {
		change    func(p *openLoop)
		mostAside int
	}{
		"other poles":        {change: func(p *openLoop) { p.theta = loopTheta }},
		"the opposite gain":  {change: func(p *openLoop) { floats.Scale(-1, p.theta[2:]) }},
		"a far larger input": {change: func(p *openLoop) { p.amplitude = 1e4 }},
		"a far larger gain": {
			change:    func(p *openLoop) { floats.Scale(1e3, p.theta[2:]) },
			mostAside: 5,
		},
		"a huge load": {change: func(p *openLoop) { p.load = 1e4 }, mostAside: 5},
	} {
		for seed := range uint64(10) {
			what := fmt.Sprintf("%s, seed %d", name, seed)
			p := newOpenLoop(seed)
			online := must(narx.NewOnline(terms, narx.OnlineOptions{}))
			p.run(online, 1000+int(seed)*11)
			c.change(p)
			checkWithin(t, what+": the error", p.run(online, 2500), 0.1)
			if online.SetAside() > c.mostAside {
				t.Errorf("%s: %d were set aside", what, online.SetAside())
			}
		}
	}
}

func TestCleanDataAreNeverSetAside(t *testing.T) {
	for seed := range uint64(300) {
		p := newOpenLoop(seed)
		p.noise = oneOf(p.rng, 0, 0.001, 0.05, 3)
		step := oneOf(p.rng, 1e-12, 1e-12, 0.5, 20) // of the sensor
		options := narx.OnlineOptions{Noise: p.rng.IntN(2), TunerOnly: seed%5 == 0}
		online := must(narx.NewOnline(twoLags, options))
		for range 300 {
			inputs, output := p.next()
			must(online.Step(inputs, step*math.Round(output/step)))
		}
		if online.SetAside() != 0 {
			t.Errorf("seed %d: %d were set aside", seed, online.SetAside())
		}
	}
}

func TestOnlineSetsAnOverloadAsideAtTheVeryStart(t *testing.T) {
	for name, tuner := range onlineTuners() {
		for at := range 8 {
			p := newOpenLoop(9)
			online := must(narx.NewOnline(twoLags, narx.OnlineOptions{Tuner: tuner}))
			p.run(online, at)
			for range 5 {
				inputs, _ := p.next()
				must(online.Step(inputs, 9.9e37))
			}
			what := fmt.Sprint(name, ": the error after five at ", at)
			checkWithin(t, what, p.run(online, 300), 0.1)
		}
	}
}

// A sensor that stays at nearly one wrong value cannot be told from a change, and is believed.
func TestOnlineRecoversFromReadingsThatItBelieved(t *testing.T) {
	p := newOpenLoop(9)
	online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
	p.run(online, 500)
	for range 30 {
		inputs, output := p.next()
		must(online.Step(inputs, 1e20*(1+0.01*output)))
	}
	if miss := p.run(online, 10); miss < 1 {
		t.Fatalf("the error is only %v, so nothing is tested", miss)
	}
	checkWithin(t, "the error", p.run(online, 10000), 0.05)
}

// The spikes are alike, but the samples between them are sound.
func TestOnlineSetsEachOfASeriesOfSpikesAside(t *testing.T) {
	p := newOpenLoop(11)
	online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
	p.run(online, 500)
	for range 10 {
		inputs, output := p.next()
		must(online.Step(inputs, output+120)) // about 30 deviations of y
		p.run(online, 2)
	}
	checkWithin(t, "the error", p.run(online, 10), 0.03)
	if online.SetAside() != 10 {
		t.Errorf("%d were set aside", online.SetAside())
	}
}

// A coarse sensor repeats its reading after a load step, as an instrument repeats a code. The
// step is 10 widths of y's range, and the code 10³⁷.
func TestARepeatedReadingIsBelievedInTimeUnlessItIsAbsurd(t *testing.T) {
	for reading, isBelieved := range map[float64]bool{11: true, 9.9e37: false} {
		online := must(narx.NewOnline([]narx.Term{narx.Constant()}, narx.OnlineOptions{}))
		for k := range 300 {
			must(online.Step(nil, 0.1*float64(max(0, 10-k))))
		}
		for range 1000 {
			must(online.Step(nil, reading))
		}
		if isBelieved && (online.SetAside() > 15 || math.Abs(online.Theta()[0]-reading) > 0.01) {
			t.Errorf("θ is %v, and %d were set aside", online.Theta(), online.SetAside())
		}
		if !isBelieved && online.SetAside() != 1000 {
			t.Errorf("%d overloads were set aside", online.SetAside())
		}
	}
}

func TestOnlineSetsAnOverloadedInputAsideAtTheVeryStart(t *testing.T) {
	for at := range 6 {
		p := newOpenLoop(12)
		online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
		p.run(online, at)
		_, output := p.next()
		must(online.Step([]float64{9.9e37}, output))
		checkWithin(t, fmt.Sprint("the error after one at ", at), p.run(online, 50), 0.1)
	}
}

// The input has no effect, but it was so small that its weights are far from known. So the wrong
// prediction that follows its rise is no sign of a wild reading.
func TestARiseOfAnInputThatWasHardlySeenIsNotWild(t *testing.T) {
	p := newOpenLoop(14)
	p.theta = []float64{-1.5, 0.7, 0, 0}
	p.amplitude = 1e-4
	online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
	if miss := p.run(online, 500); miss < 5 {
		t.Fatalf("the error is only %v, so nothing is tested", miss)
	}
	p.amplitude = 100
	checkWithin(t, "the error", p.run(online, 20), 0.2)
	if online.SetAside() != 0 {
		t.Errorf("%d were set aside", online.SetAside())
	}
}

// A jolt of the size of one that was believed 300 samples ago is part of the plant's behaviour.
// After 10,000 calm samples it is wild again.
func TestAnErrorIsNotWildIfItsLikeWasSeenLately(t *testing.T) {
	rng := ht.NewRand(1)
	online := must(narx.NewOnline([]narx.Term{narx.Constant()}, narx.OnlineOptions{}))
	run := func(samples int, deviation float64) {
		for range samples {
			must(online.Step(nil, deviation*rng.NormFloat64()))
		}
	}
	run(200, 1)
	for _, c := range []struct{ calm, setAside int }{{calm: 300}, {calm: 10000, setAside: 1}} {
		run(c.calm, 0.001)
		must(online.Step(nil, 2))
		if online.SetAside() != c.setAside {
			t.Errorf("after %d calm samples, %d are set aside", c.calm, online.SetAside())
		}
	}
}
