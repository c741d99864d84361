package term

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
)

// everyKindOfFactor holds each built-in function, a difference, a centre, and a user's
// function that is passed one signal twice.
func everyKindOfFactor() []Term {
	mixed := func(x ...float64) float64 { return x[0]*x[1]*x[1] + math.Exp(x[2]*x[3]) }
	return []Term{
		Linear(Y(1)), Linear(Y(2)), Linear(Y(1).Of(1)), Linear(U(0)),
		Builtin(Abs, Y(2)), Builtin(SignedRoot, Y(1)), Builtin(Tanh, Y(1).Of(1), 2),
		Builtin(Sin, Y(1), 3), Builtin(Cos, Y(2), 0.5), Builtin(Saturation, Y(1), -0.5, 0.5),
		OfChange(Sign, Y(1)), OfChange(Abs, Y(1)), OfChange(Identity, Y(1)),
		OfCentred(Tanh, Y(2), 0.3, 1.5),
		Custom("mixed", mixed, []Var{Y(1), Y(2), Y(1), U(0)}),
	}
}

func TestPullBackEqualsFiniteDifferences(t *testing.T) {
	const k = 2 // the sample that is evaluated
	factors := everyKindOfFactor()
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 0))
		terms := []Term{Constant()}
		for range 8 {
			product := Constant()
			for range 1 + rng.IntN(3) {
				product = product.Times(factors[rng.IntN(len(factors))])
			}
			terms = append(terms, product)
		}
		p, err := Compile(terms, 1, 2)
		if err != nil {
			t.Fatal(err)
		}
		random := func(n int) []float64 {
			x := make([]float64, n)
			for i := range x {
				x[i] = 2*rng.Float64() - 1
			}
			return x
		}
		weights := random(len(terms))
		y := [][]float64{random(k + 1), random(k + 1)}
		p.Bind([][]float64{random(k + 1)}, y)
		weightedSum := func() float64 {
			p.Load(k)
			var sum float64
			for i, slot := range p.Slots {
				sum += weights[i] * p.Values[slot]
			}
			return sum
		}

		p.Load(k)
		derivatives := make([]float64, len(p.Values))
		for i, slot := range p.Slots {
			derivatives[slot] += weights[i]
		}
		p.PullBack(derivatives, []float64{1, 1})

		for i, v := range p.Vars {
			if v.Input {
				continue
			}
			sample := &y[v.Channel][k-v.Lag]
			at := *sample
			want := fd.Derivative(func(x float64) float64 {
				*sample = x
				return weightedSum()
			}, at, &fd.Settings{Formula: fd.Central})
			*sample = at
			if got := derivatives[FirstVarSlot+i]; !(math.Abs(got-want) < 1e-5) {
				t.Errorf("seed %d: the derivative of %v in %s is %v, want %v",
					seed, terms, v.Name(nil, nil), got, want)
			}
		}
	}
}
