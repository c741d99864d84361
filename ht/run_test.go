package ht_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// lastOutput is a user's tuner that hands out its live state.
type lastOutput []float64

func (t lastOutput) Theta() []float64 { return t }
func (t lastOutput) Step(_ []float64, y float64) (float64, error) {
	e := t[0] - y
	t[0] = y
	return e, nil
}

// scripted is a user's tuner that checks nothing, and whose step a test supplies.
type scripted struct {
	theta, vartheta []float64
	step            func(s *scripted, phi []float64) (e float64)
}

func newScripted(step func(s *scripted, phi []float64) float64) *scripted {
	return &scripted{theta: make([]float64, 2), vartheta: make([]float64, 2), step: step}
}

func (s *scripted) Theta() []float64    { return s.theta }
func (s *scripted) Vartheta() []float64 { return s.vartheta }

func (s *scripted) Step(phi []float64, _ float64) (float64, error) { return s.step(s, phi), nil }

func (s *scripted) Adjust(change func([]float64)) {
	change(s.theta)
	change(s.vartheta)
}

// runners holds each way to drive a tuner over a stream.
var runners = map[string]func(ht.Tuner, ht.Stream) error{
	"Feed": ht.Feed,
	"Run": func(tuner ht.Tuner, samples ht.Stream) error {
		_, err := ht.Run(tuner, samples, nil)
		return err
	},
	"Robust": func(tuner ht.Tuner, samples ht.Stream) error {
		guarded, err := ht.Robust(tuner, ht.Robustness{})
		if err != nil {
			return err
		}
		return ht.Feed(guarded, samples)
	},
}

func twoRows() *mat.Dense { return mat.NewDense(2, 2, []float64{1, 2, 3, 4}) }

func TestRunTracesAUsersTuner(t *testing.T) {
	samples := ht.Samples(mat.NewDense(3, 1, nil), []float64{5, 7, 9})
	trace := must(ht.Run(make(lastOutput, 1), samples, []float64{7}))
	if !mat.Equal(trace.Theta, mat.NewDense(3, 1, []float64{0, 5, 7})) {
		t.Errorf("θ is %v", trace.Theta)
	}
	if !slices.Equal(trace.ParamError, []float64{7, 2, 0}) || trace.Vartheta != nil {
		t.Errorf("got %+v", trace)
	}
}

func TestRunKeepsTheTraceUpToARefusal(t *testing.T) {
	samples := ht.Samples(mat.NewDense(5, 1, nil), []float64{1, 2})
	trace, err := ht.Run(must(ht.NewHB(1, 1, 1)), samples, nil)
	if !errors.Is(err, ht.ErrNotFinite) || !strings.Contains(err.Error(), "sample 3") {
		t.Errorf("got %v", err)
	}
	if trace.Vartheta.RawMatrix().Rows != 2 {
		t.Errorf("got %+v", trace)
	}
}

func TestRunnersCatchAFaultyTuner(t *testing.T) {
	inf := math.Inf(1)
	nan := math.NaN()
	faults := map[string]struct {
		spoil func(s *scripted)
		e     float64
		want  error
	}{
		"NaN θ":     {spoil: func(s *scripted) { s.theta[1] = nan }, want: ht.ErrNotFinite},
		"∞ in θ":    {spoil: func(s *scripted) { s.theta[0] = inf }, want: ht.ErrOverflow},
		"∞ in ϑ":    {spoil: func(s *scripted) { s.vartheta[0] = inf }, want: ht.ErrOverflow},
		"long θ":    {spoil: func(s *scripted) { s.theta = thetaStar }, want: ht.ErrLength},
		"no ϑ":      {spoil: func(s *scripted) { s.vartheta = nil }, want: ht.ErrLength},
		"NaN for e": {spoil: func(*scripted) {}, e: nan, want: ht.ErrNotFinite},
	}
	for runner, run := range runners {
		for name, fault := range faults {
			tuner := newScripted(func(s *scripted, phi []float64) float64 {
				if phi[0] == 1 { // only the last sample goes wrong
					return 0
				}
				fault.spoil(s)
				return fault.e
			})
			err := run(tuner, ht.Samples(twoRows(), []float64{1, 2}))
			if !errors.Is(err, fault.want) || !strings.Contains(err.Error(), "sample 2") {
				t.Errorf("%s, %s: got %v, want %v at sample 2", runner, name, err, fault.want)
			}
		}
	}
}

func TestRunnersKeepBadSamplesFromAUsersTuner(t *testing.T) {
	endsInNaN := []float64{1, math.NaN()}
	wide := mat.NewDense(1, 3, nil)
	infinite := mat.NewDense(1, 2, []float64{0, math.Inf(1)})
	cases := map[string]struct {
		samples ht.Stream
		want    error
	}{
		"few outputs":  {samples: ht.Samples(twoRows(), []float64{1}), want: ht.ErrLength},
		"many outputs": {samples: ht.Samples(twoRows(), []float64{1, 2, 3}), want: ht.ErrLength},
		"short θ*":     {samples: ht.Noiseless(twoRows(), []float64{1}), want: ht.ErrLength},
		"wide φ":       {samples: ht.Samples(wide, []float64{1}), want: ht.ErrLength},
		"∞ in φ":       {samples: ht.Samples(infinite, []float64{1}), want: ht.ErrNotFinite},
		"NaN y":        {samples: ht.Samples(twoRows(), endsInNaN), want: ht.ErrNotFinite},
	}
	for runner, run := range runners {
		for name, c := range cases {
			tuner := newScripted(func(*scripted, []float64) float64 { return 0 })
			if err := run(tuner, c.samples); !errors.Is(err, c.want) {
				t.Errorf("%s, %s: got %v, want %v", runner, name, err, c.want)
			}
		}
	}
}

func TestATunerThatWritesToPhiDoesNotChangeTheStream(t *testing.T) {
	for runner, run := range runners {
		samples := ht.Samples(twoRows(), []float64{1, 2})
		var seen []float64
		tuner := newScripted(func(_ *scripted, phi []float64) float64 {
			seen = append(seen, phi...)
			clear(phi)
			return 0
		})
		for range 2 {
			if err := run(tuner, samples); err != nil {
				t.Fatal(err)
			}
		}
		if !slices.Equal(seen, []float64{1, 2, 3, 4, 1, 2, 3, 4}) {
			t.Errorf("%s: two passes saw %v", runner, seen)
		}
	}
}

func TestSamplesSharesNoMemory(t *testing.T) {
	phi := twoRows()
	y := []float64{5, 6}
	samples := ht.Samples(phi, y)
	phi.Set(0, 0, -1)
	y[0] = -1
	var got []float64
	for row, output := range samples {
		extended := append(row, output)
		got = append(got, extended...)
	}
	if !slices.Equal(got, []float64{1, 2, 5, 3, 4, 6}) {
		t.Errorf("got %v", got)
	}
}

func TestTunersShareNoMemory(t *testing.T) {
	start := []float64{1, 2}
	options := []ht.Initial{ht.WithTheta(start), ht.WithVartheta(start)}
	start[0] = -1
	tuner := must(ht.NewHB(2, 1, 1, options...))
	if tuner.Theta()[0] != 1 || tuner.Vartheta()[0] != 1 {
		t.Errorf("θ and ϑ start at %v and %v, want [1 2]", tuner.Theta(), tuner.Vartheta())
	}

	inner := newScripted(nil)
	guarded := must(ht.Robust(inner, ht.Robustness{})).(ht.HighOrder)
	guarded.Theta()[0] = 9
	guarded.Vartheta()[0] = 9
	if inner.theta[0] != 0 || inner.vartheta[0] != 0 {
		t.Error("Robust handed out its tuner's own state")
	}
}

func TestNilIsAnError(t *testing.T) {
	var failedConstruction *ht.HB
	var noMatrix *mat.Dense
	streams := []ht.Stream{nil, ht.Samples(nil, nil), ht.Noiseless(noMatrix, thetaStar)}
	for _, tuner := range []ht.Tuner{nil, failedConstruction} {
		for runner, run := range runners {
			if err := run(tuner, figure2Samples(1)); err == nil {
				t.Errorf("%s ran a nil %T", runner, tuner)
			}
		}
		if _, err := ht.Marshal(tuner); err == nil {
			t.Errorf("a nil %T was marshalled", tuner)
		}
	}
	for runner, run := range runners {
		for i, samples := range streams {
			if err := run(must(ht.NewNGD(3, 1, nil)), samples); err == nil {
				t.Errorf("%s ran on nil stream %d", runner, i)
			}
		}
	}
}

func TestNoSamplesGiveAnEmptyTrace(t *testing.T) {
	trace := must(ht.Run(must(ht.NewNGD(3, 1)), figure2Samples(0), thetaStar))
	if trace.Theta != nil || trace.UpdatesUntil(1) != -1 {
		t.Errorf("got %+v", trace)
	}
}

func TestAMismatchOfRowsAndOutputsIsNamed(t *testing.T) {
	phi := mat.NewDense(3, 2, nil)
	for name, samples := range map[string]ht.Stream{
		"few outputs":  ht.Samples(phi, make([]float64, 2)),
		"many outputs": ht.Samples(phi, make([]float64, 4)),
		"nil matrix":   ht.Samples(nil, make([]float64, 4)),
		"short θ*":     ht.Noiseless(phi, []float64{1}),
	} {
		for _, tuner := range everyTuner(2) {
			_, runErr := ht.Run(tuner, samples, nil)
			for _, err := range []error{runErr, ht.Feed(tuner, samples)} {
				if !errors.Is(err, ht.ErrLength) || !strings.Contains(err.Error(), "one y a row") {
					t.Errorf("%s, %T: got %v", name, tuner, err)
				}
			}
		}
	}
}

func TestAMismatchGivesBothLengths(t *testing.T) {
	phi := mat.NewDense(400, 3, nil)
	for want, samples := range map[string]ht.Stream{
		"the rows number 400 and the outputs 2":   ht.Samples(phi, []float64{1, 2}),
		"the rows number 400 and the outputs 401": ht.Samples(phi, make([]float64, 401)),
		"a row has length 3 and θ* has length 2":  ht.Noiseless(phi, []float64{1, 2}),
		"their matrix is nil":                     ht.Samples(nil, nil),
	} {
		err := ht.Feed(must(ht.NewNGD(3, 1)), samples)
		if !errors.Is(err, ht.ErrNotFinite) || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRunChecksThetaStar(t *testing.T) {
	tuner := must(ht.NewNGD(3, 1))
	if _, err := ht.Run(tuner, figure2Samples(1), []float64{1}); !errors.Is(err, ht.ErrLength) {
		t.Errorf("a short θ*: got %v", err)
	}
	withNaN := []float64{1, 2, math.NaN()}
	if _, err := ht.Run(tuner, figure2Samples(1), withNaN); !errors.Is(err, ht.ErrNotFinite) {
		t.Errorf("a NaN in θ*: got %v", err)
	}
}
