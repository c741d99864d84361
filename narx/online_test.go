package narx_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func TestOnlineLearnsANonlinearPlant(t *testing.T) {
	d := experiment(2500, narx.Noise{})
	rawRLS := narx.OnlineOptions{Raw: true, Tuner: ht.Default(ht.LawRLS).New}
	for _, options := range []narx.OnlineOptions{{}, rawRLS} {
		online := must(narx.NewOnline(plantTerms, options))
		for k := range d.Len() {
			must(online.Step(d.U[0][k:k+1], d.Y[0][k]))
		}
		near(t, "θ", online.Model().Equations[0].Theta, plantTheta, 1e-6)
	}
}

func TestOnlineLearnsSeveralOutputs(t *testing.T) {
	m := coupledModel()
	p := must(narx.NewPlant(m, narx.Noise{Equation: 0.001, Seed: 1}))
	online := must(narx.NewOnline(m.Equations[0].Terms, narx.OnlineOptions{}))
	first := slices.Concat(make([]float64, 300), signal.RandomSteps(1000, 1, 1))
	second := slices.Concat(make([]float64, 600), signal.RandomSteps(700, 1, 2))
	for k := range first {
		if k == 600 && online.Exciting() {
			t.Error("one input of two counts as exciting")
		}
		inputs := []float64{5 + first[k], second[k]}
		must(online.StepAll(inputs, must(p.Step(inputs))))
	}
	want := slices.Concat(m.Equations[0].Theta, m.Equations[1].Theta)
	near(t, "θ", online.Theta(), want, 0.01)
	near(t, "the model's second θ", online.Model().Equations[1].Theta, want[4:], 0.01)
	if !online.Exciting() {
		t.Errorf("the excitation is %v", online.Excitation())
	}
	if _, err := online.Step([]float64{0, 0}, 0); !errors.Is(err, ht.ErrLength) {
		t.Errorf("one output of two: %v", err)
	}
}

func TestPredictForetellsTheErrorAndChangesNothing(t *testing.T) {
	for name, tuner := range onlineTuners() {
		loop := usualLoop()
		options := narx.OnlineOptions{Tuner: tuner, Start: []float64{-1, 0.3, 1, 0}}
		asked := must(narx.NewOnline(loop.terms(), options))
		unasked := must(narx.NewOnline(loop.terms(), options))
		for k := range 900 {
			input, output := loop.next(float64(k / 300 % 2))
			inputs := []float64{input}
			must(asked.Predict([]float64{99}))
			asked.Excitation()
			predicted := must(asked.Predict(inputs))[0]
			e := must(asked.Step(inputs, output))
			if e != must(unasked.Step(inputs, output)) {
				t.Fatalf("%s: asking changed sample %d", name, k)
			}
			if math.Abs(predicted-output-e) > 1e-9 {
				t.Fatalf("%s, sample %d: ŷ − y is %v and e %v", name, k, predicted-output, e)
			}
		}
	}
}

func TestOnlineKeepsThetaInBounds(t *testing.T) {
	lower := []float64{-1.3, noFloor, 0.45, 0}
	upper := []float64{-1, 0.6, math.Inf(1), 0.21}
	for name, tuner := range onlineTuners() {
		loop := usualLoop()
		options := narx.OnlineOptions{Tuner: tuner, Lower: lower, Upper: upper}
		online := must(narx.NewOnline(loop.terms(), options))
		for k := range 1300 {
			for i, x := range online.Theta() {
				if x < lower[i] || x > upper[i] {
					t.Fatalf("%s, sample %d: θ is %v", name, k, online.Theta())
				}
			}
			loop.run(online, 1, min(1, float64(k/300)))
		}
		checkWithin(t, name+": the error", loop.distance(online), 0.01)
	}
}

// The input is constant and y = 1·u + 1·1, so only the sum of the two parameters shows.
// With the first held at 3, the second must make up for it: clipping alone would not.
func TestBoundsProjectTheTunerItself(t *testing.T) {
	terms := []narx.Term{narx.Linear(u(0)), narx.Constant()}
	for name, tuner := range onlineTuners() {
		options := narx.OnlineOptions{Tuner: tuner, Lower: []float64{3, noFloor}}
		online := must(narx.NewOnline(terms, options))
		for range 2000 {
			must(online.Step([]float64{1}, 2))
		}
		near(t, name, must(online.Predict([]float64{1})), []float64{2}, 1e-3)
	}
}

// Each run passes through two rises of the signals and a quiet stretch.
func TestOnlineAllocatesNothing(t *testing.T) {
	lower := []float64{noFloor, noFloor, 0.6, noFloor}
	for name, options := range map[string]narx.OnlineOptions{
		"HB":          {},
		"bounded NA":  {Tuner: ht.Default(ht.LawNA).New, Lower: lower},
		"RLS":         {Tuner: forgetfulRLS.New},
		"bounded RLS": {Tuner: forgetfulRLS.New, Lower: lower},
		"NLMS":        {Tuner: ht.Default(ht.LawNLMS).New},
		"raw":         {Raw: true},
	} {
		loop := usualLoop()
		online := must(narx.NewOnline(loop.terms(), options))
		dither := 1.0
		inputs := make([]float64, 1)
		allocations := testing.AllocsPerRun(3, func() {
			for _, scale := range []float64{10, 100, 0} {
				for range 300 {
					var output float64
					inputs[0], output = loop.next(scale * dither)
					must(online.Predict(inputs))
					must(online.Step(inputs, output))
				}
				online.Exciting()
			}
			dither *= 100
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", name, allocations)
		}
	}
}

func TestOnlineReportsATunerThatDiverges(t *testing.T) {
	for _, raw := range []bool{false, true} {
		for _, alpha := range []float64{50, 1e200} { // slowly, and at once
			loop := usualLoop()
			options := narx.OnlineOptions{Tuner: usersNGD(alpha), Raw: raw}
			online := must(narx.NewOnline(loop.terms(), options))
			var err error
			for k := 0; k < 5000 && err == nil; k++ {
				input, output := loop.next(1)
				_, err = online.Step([]float64{input}, output)
			}
			if !errors.Is(err, ht.ErrOverflow) || slices.ContainsFunc(online.Theta(), math.IsNaN) {
				t.Errorf("raw %v, α %v: got %v and θ = %v", raw, alpha, err, online.Theta())
			}
		}
	}
}

// lateStarter has no estimate for its first steps, like a tuner that solves equations.
type lateStarter struct {
	ht.Tuner
	wait int
}

func (l *lateStarter) Step(phi []float64, y float64) (float64, error) {
	l.wait--
	e, err := l.Tuner.Step(phi, y)
	if l.wait >= 0 {
		e = math.NaN()
	}
	return e, err
}

func (l *lateStarter) Theta() []float64 {
	theta := l.Tuner.Theta()
	if l.wait > 0 {
		theta[0] = math.NaN()
	}
	return theta
}

func TestOnlineWaitsForAFirstEstimateButNotForEver(t *testing.T) {
	identifier := func(wait int, raw bool) *narx.Online {
		factory := func(n int) (ht.Tuner, error) {
			return &lateStarter{Tuner: must(forgetfulRLS.New(n)), wait: wait}, nil
		}
		loop := usualLoop()
		return must(narx.NewOnline(loop.terms(), narx.OnlineOptions{Tuner: factory, Raw: raw}))
	}
	for _, raw := range []bool{false, true} {
		loop := usualLoop()
		online := identifier(4, raw)
		checkWithin(t, "the error at first", loop.worst(online, 200, 0), 1000)
		checkWithin(t, "the error once excited", loop.run(online, 1000, 1), 0.01)

		never := identifier(math.MaxInt, raw)
		var err error
		for k := 0; k < 200 && err == nil; k++ {
			input, output := loop.next(1)
			_, err = never.Step([]float64{input}, output)
		}
		if !errors.Is(err, ht.ErrOverflow) {
			t.Errorf("raw %v: a tuner that never has an estimate gives %v", raw, err)
		}
	}
}

// shrinking is a tuner that loses a parameter when it steps.
type shrinking struct{ theta []float64 }

func (s *shrinking) Step([]float64, float64) (float64, error) {
	s.theta = s.theta[1:]
	return 0, nil
}

func (s *shrinking) Theta() []float64 { return s.theta }

func TestOnlineReportsATunerThatChangesLength(t *testing.T) {
	factory := func(n int) (ht.Tuner, error) { return &shrinking{theta: make([]float64, n)}, nil }
	online := must(narx.NewOnline(firstOrder, narx.OnlineOptions{Tuner: factory, Raw: true}))
	must(online.Step([]float64{1}, 1))
	if _, err := online.Step([]float64{1}, 1); !errors.Is(err, ht.ErrLength) {
		t.Errorf("got %v", err)
	}
	near(t, "θ", online.Theta(), []float64{0, 0}, 0)
}

func TestNewOnlineRefusesNonsense(t *testing.T) {
	for name, options := range map[string]narx.OnlineOptions{
		"no tuner":         {Tuner: func(int) (ht.Tuner, error) { return nil, nil }},
		"a long tuner":     {Tuner: func(n int) (ht.Tuner, error) { return ht.NewNGD(n+1, 1) }},
		"a short warm-up":  {Warmup: 1},
		"negative outputs": {Outputs: -1},
		"absurd inputs":    {Inputs: math.MaxInt},
		"a short start":    {Start: []float64{1}},
		"a start of NaN":   {Start: []float64{1, math.NaN()}},
		"a bound of NaN":   {Upper: []float64{1, math.NaN()}},
		"an empty range":   {Lower: []float64{1, 1}, Upper: []float64{2, 0}},
		"a floor of +Inf":  {Lower: []float64{1, math.Inf(1)}},
		"bounds on a raw tuner that cannot be adjusted": {
			Raw: true, Tuner: usersNGD(1), Lower: []float64{0, 0},
		},
	} {
		if _, err := narx.NewOnline(firstOrder, options); err == nil {
			t.Errorf("%s was taken", name)
		}
	}
}

func TestOnlineTakesAnyWarmup(t *testing.T) {
	for _, warmup := range []int{4, 5, 30, 400} {
		loop := usualLoop()
		online := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{Warmup: warmup}))
		loop.run(online, 200, 0)
		checkWithin(t, fmt.Sprint("the error with ", warmup), loop.run(online, 1000, 1), 0.01)
	}
	loop := usualLoop()
	endless := must(narx.NewOnline(loop.terms(), narx.OnlineOptions{Warmup: math.MaxInt}))
	loop.run(endless, 200, 1)
	if endless.Ready() {
		t.Error("an endless warm-up is over")
	}
}

func TestOnlineSharesNoMemory(t *testing.T) {
	start := []float64{1, 2}
	lower := []float64{0, 0}
	online := must(narx.NewOnline(firstOrder, narx.OnlineOptions{Start: start, Lower: lower}))
	start[0] = 9
	lower[1] = 9
	theta := online.Theta()
	m := online.Model()
	online.Theta()[0] = 9
	online.Model().Equations[0].Theta[1] = 9
	near(t, "θ", slices.Concat(theta, m.Equations[0].Theta), []float64{1, 2, 1, 2}, 0)
}

func BenchmarkOnline(b *testing.B) {
	for _, order := range []int{2, 8} {
		terms := must(narx.Structure{NA: order, NB: order}.Terms())
		d := experiment(4096, narx.Noise{Equation: 0.01})
		for _, raw := range []bool{false, true} {
			b.Run(fmt.Sprintf("terms=%d/raw=%v", len(terms), raw), func(b *testing.B) {
				online := must(narx.NewOnline(terms, narx.OnlineOptions{Raw: raw}))
				b.ReportAllocs()
				k := 0
				for b.Loop() {
					must(online.Step(d.U[0][k:k+1], d.Y[0][k]))
					k = (k + 1) % d.Len()
				}
			})
		}
	}
}
