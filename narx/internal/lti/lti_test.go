package lti

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/term"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// weights gives an output as a weighted sum of lagged signals.
type weights map[term.Var]float64

func linear(outputs ...weights) *model.Model {
	equations := make([]model.Equation, len(outputs))
	for i, sum := range outputs {
		e := &equations[i]
		for v, weight := range sum {
			e.Terms = append(e.Terms, term.Linear(v))
			e.Theta = append(e.Theta, term.Linear(v).Sign()*weight)
		}
	}
	return must(model.New(equations...))
}

func nearComplex(t *testing.T, what string, got, want []complex128) {
	t.Helper()
	isNear := func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-10 }
	if !slices.EqualFunc(got, want, isNear) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

var (
	y = term.Y
	u = term.U
)

// The state matrix is [0.5 −0.4; 0.1 0.5] and the input's column (1, 2). So the paths are
// (z − 1.3)/(z² − z + 0.29) and (2z − 0.9)/(z² − z + 0.29).
func TestTwoCoupledOutputsByHand(t *testing.T) {
	m := linear(
		weights{y(1): 0.5, y(1).Of(1): -0.4, u(1): 1},
		weights{y(1): 0.1, y(1).Of(1): 0.5, u(1): 2})
	nearComplex(t, "poles", must(Poles(m)), []complex128{0.5 + 0.2i, 0.5 - 0.2i})
	for output, b := range [][]float64{{1, -1.3}, {2, -0.9}} {
		numerator, denominator, err := TransferFunction(m, 0, output)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "numerator", numerator, b, 1e-15)
		near(t, "denominator", denominator, []float64{1, -1, 0.29}, 1e-15)
		nearComplex(t, "zeros", must(Zeros(m, 0, output)), []complex128{complex(-b[1]/b[0], 0)})

		z := cmplx.Rect(1, 0.7)
		gain := (complex(b[0], 0)*z + complex(b[1], 0)) / (z*z - z + 0.29)
		got := must(FrequencyResponse(m, 0, output, []float64{0.7}))
		nearComplex(t, "gain", got, []complex128{gain})
	}
}

func TestRootsAtTheOriginCountAndUnusedLagsDoNot(t *testing.T) {
	// z²/(z³ − 0.125), with a weight of zero at a longer lag
	m := linear(weights{y(3): 0.125, u(1): 1, u(5): 0})
	nearComplex(t, "zeros", must(Zeros(m, 0, 0)), []complex128{0, 0})
	m = linear(weights{y(3): 0.125, u(1): 2, u(2): 1})
	nearComplex(t, "zeros", must(Zeros(m, 0, 0)), []complex128{-0.5, 0})
	m = linear(weights{u(3): 1})
	nearComplex(t, "zeros of a delay", must(Zeros(m, 0, 0)), nil)
	nearComplex(t, "poles of a delay", must(Poles(m)), nil)
}

func TestTheDeterminantEqualsGonumsAtAPoint(t *testing.T) {
	const (
		n = 4
		x = 0.7
	)
	evaluate := func(p polynomial) (sum float64) {
		for power, c := range p {
			sum += c * math.Pow(x, float64(power))
		}
		return sum
	}
	rng := rand.New(rand.NewPCG(1, 1))
	a := make([][]polynomial, n)
	values := mat.NewDense(n, n, nil)
	for i := range n {
		for j := range n {
			a[i] = append(a[i], polynomial{rng.NormFloat64(), 0, rng.NormFloat64()})
			values.Set(i, j, evaluate(a[i][j]))
		}
	}
	near(t, "determinant", []float64{evaluate(determinant(a))}, []float64{mat.Det(values)}, 1e-13)
}

func TestWhenAPoleCountsAsUnstable(t *testing.T) {
	for _, c := range []struct {
		pole            float64
		samples         int
		unstable, grows bool
	}{
		{1.009, 70, false, false}, // 1.009⁷⁰ = 1.87
		{1.009, 80, false, true},  // 2.05
		{1.009, 510, false, true}, // 96
		{1.009, 520, true, true},  // 106
		{-1.011, 10, true, false},
	} {
		m := linear(weights{y(1): c.pole})
		radius, unstable := UnstablePole(m, c.samples)
		grows := Grows(m, c.samples)
		if radius != math.Abs(c.pole) || unstable != c.unstable || grows != c.grows {
			t.Errorf("%+v: got %v, %v and %v", c, radius, unstable, grows)
		}
	}
	if Grows(linear(weights{y(101): 100}, weights{y(1): 0.5}), 1000) {
		t.Error("more than 200 poles were searched")
	}
}

func TestRequestsThatHaveNoAnswer(t *testing.T) {
	small := linear(weights{y(1): 0.5, u(1): 1})
	curved := small.Clone()
	curved.Equations[0].Terms[0] = term.Builtin(term.Abs, y(1))
	long := linear(weights{y(term.MaxTerms): 0.5, u(1): 1}, weights{y(1): 1})
	huge := linear(
		weights{y(1): 1e200, u(1): 1, u(2): 1e200},
		weights{y(1).Of(1): 1e200})
	for name, c := range map[string]struct {
		m             *model.Model
		input, output int
		want          error
	}{
		"a negative input":  {small, -1, 0, ht.ErrLength},
		"a second input":    {small, 1, 0, ht.ErrLength},
		"a negative output": {small, 0, -1, ht.ErrLength},
		"a second output":   {small, 0, 1, ht.ErrLength},
		"a nonlinear term":  {curved, 0, 0, ErrNonlinear},
		"too many poles":    {long, 0, 0, term.ErrTooLarge},
		"an overflow":       {huge, 0, 0, ht.ErrOverflow},
	} {
		if _, _, err := TransferFunction(c.m, c.input, c.output); !errors.Is(err, c.want) {
			t.Errorf("the transfer function with %s: got %v", name, err)
		}
		if _, err := Zeros(c.m, c.input, c.output); !errors.Is(err, c.want) {
			t.Errorf("the zeros with %s: got %v", name, err)
		}
	}
	if _, err := Poles(long); !errors.Is(err, term.ErrTooLarge) {
		t.Errorf("too many poles: got %v", err)
	}
	_, err := FrequencyResponse(small, 0, 0, []float64{math.NaN()})
	if !errors.Is(err, ht.ErrNotFinite) {
		t.Errorf("a frequency of NaN: got %v", err)
	}
}

func TestLagsThatCancelBetweenOutputsGiveNoZeros(t *testing.T) {
	m := linear(weights{y(1).Of(1): 1, u(1): 2, u(2): 1, u(4): 1}, weights{u(3): -1})
	nearComplex(t, "zeros", must(Zeros(m, 0, 0)), []complex128{-0.5})
}

func TestAnIntegratorThatTheInputDoesNotDriveIsNoPoleOfItsPath(t *testing.T) {
	m := linear(
		weights{y(1): 0.5, y(1).Of(1): 1, u(1): 1},
		weights{y(1).Of(1): 1, u(1): 0, u(1).Of(1): 1})
	nearComplex(t, "static gain", must(FrequencyResponse(m, 0, 0, []float64{0})), []complex128{2})
	if got := must(FrequencyResponse(m, 1, 0, []float64{0})); !cmplx.IsInf(got[0]) {
		t.Errorf("the static gain through the integrator is %v", got[0])
	}
}

// Elimination pivots on the second equation, and so finds the first output as a small
// difference of large numbers.
func TestASmallOutputIsAccurateBesideALargeOne(t *testing.T) {
	m := linear(
		weights{y(1): 0.5, y(1).Of(1): 1e-13, u(1): 1e-9},
		weights{y(1): 3, y(1).Of(1): 0.3, u(1): 1e3})
	z := cmplx.Rect(1, 0.7)
	want := (1e-9*(z-0.3) + 1e-10) / ((z-0.5)*(z-0.3) - 3e-13)
	got := must(FrequencyResponse(m, 0, 0, []float64{0.7}))[0]
	if !(cmplx.Abs(got/want-1) < 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}
