package term

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestNamesAndValuesOfTerms(t *testing.T) {
	u := [][]float64{{5, -4, 0.5}}
	y := [][]float64{{3, -2, 9}, {7, 6, 9}}
	cases := []struct {
		term  Term
		name  string
		value float64 // at the last sample
	}{
		{Constant(), "1", 1},
		{Linear(Y(2)), "-y[k-2]", -3},
		{Linear(Y(1).Of(1)), "-y2[k-1]", -6},
		{Linear(Y(1)).Times(Linear(U(0))).Times(Linear(Y(1))), "y[k-1]^2*u[k]", 2},
		{Builtin(Abs, U(1)), "abs(u[k-1])", 4},
		{Builtin(SignedRoot, U(1)), "ssqrt(u[k-1])", -2},
		{Builtin(Tanh, U(0), 3), "tanh(3*u[k])", math.Tanh(1.5)},
		{Builtin(Sin, U(0), 3), "sin(3*u[k])", math.Sin(1.5)},
		{OfCentred(Cos, U(0), 2, 3), "cos(3*(u[k]-2))", math.Cos(-4.5)},
		{Builtin(Saturation, U(1), -1, 2), "sat(u[k-1], -1, 2)", -1},
		{Builtin(Saturation, U(2), -1, 2), "sat(u[k-2], -1, 2)", 2},
		{OfChange(Identity, U(1)), "(u[k-1]-u[k-2])", -9},
		{OfChange(Sign, Y(1)), "sign(y[k-1]-y[k-2])", -1},
	}
	var terms []Term
	for _, c := range cases {
		terms = append(terms, c.term)
	}
	p, err := Compile(terms, 1, 2)
	if err != nil {
		t.Fatal(err)
	}
	p.Bind(u, y)
	p.Load(2)
	phi := make([]float64, len(terms))
	if err := p.Regressor(phi); err != nil {
		t.Fatal(err)
	}
	for i, c := range cases {
		if c.term.String() != c.name || phi[i] != c.value {
			t.Errorf("got %v = %v, want %s = %v", c.term, phi[i], c.name, c.value)
		}
	}
}

func TestAProgramComputesNothingTwice(t *testing.T) {
	a := Linear(Y(1))
	b := Builtin(Abs, Y(1))
	p, err := Compile([]Term{a, b, a.Times(b), a.Times(b).Times(b)}, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	if len(p.Values) != 5 {
		t.Errorf("it has %d values, want those of 1, a, b, ab and abb", len(p.Values))
	}
}

func TestMeaninglessTermsAreRefused(t *testing.T) {
	for reason, factor := range map[string]Factor{
		"must be from 1":        {Args: []Var{Y(0)}},
		"must be from 0":        {Args: []Var{U(MaxLag + 1)}},
		"u2[k] is not among":    {Args: []Var{U(0).Of(1)}},
		"y0[k-1] is not among":  {Args: []Var{Y(1).Of(-1)}},
		"no function":           {Func: "exp", Args: []Var{U(0)}},
		"1 signals, want 2":     {Func: Abs, Args: []Var{U(0)}, Minus: true},
		"tanh takes 1":          {Func: Tanh, Args: []Var{U(0)}},
		"only a built-in":       {Args: []Var{U(0)}, Centre: 1},
		"is missing":            {Func: customFunc, Args: []Var{U(0)}},
		"2, 2) has meaningless": {Func: Saturation, Args: []Var{U(0)}, Params: []float64{2, 2}},
		"u[k]) has meaningless": {Func: Sin, Args: []Var{U(0)}, Params: []float64{math.NaN()}},
		"-Inf) has meaningless": {Func: Abs, Args: []Var{U(0)}, Centre: math.Inf(1)},
	} {
		_, err := Compile([]Term{{Factors: []Factor{factor}}}, 1, 1)
		if err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}

func TestLimitsOnSize(t *testing.T) {
	if _, err := Compile(make([]Term, 2*MaxTerms), 0, 2); err != nil {
		t.Errorf("the most terms for two outputs: %v", err)
	}
	if _, err := Compile(make([]Term, 2*MaxTerms+1), 0, 2); !errors.Is(err, ErrTooLarge) {
		t.Errorf("one more: got %v", err)
	}
	if _, err := NewRegressor([]Term{Linear(Y(MaxLag))}, 336, 336); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a past of just over 1 GiB: got %v", err)
	}
	if got := PolynomialSize(4, 3); got != 35 {
		t.Errorf("a cubic in four signals has %v terms, want 35", got)
	}
	if got := Lags(2, 3); !slices.Equal(got, []int{2, 3, 4}) || len(Lags(2, -1)) > 0 {
		t.Errorf("got the lags %v and %v", got, Lags(2, -1))
	}
}

func TestCustomFunctionsOfOneNameMustAgree(t *testing.T) {
	// clipped is the identity for sizes in a range, and panics on a negative argument.
	clipped := func(low, high float64) Term {
		return Custom("f", func(x ...float64) float64 {
			if x[0] < 0 {
				panic("negative")
			}
			return min(max(x[0], low), high)
		}, []Var{U(0)})
	}
	for name, c := range map[string]struct {
		other Term
		agree bool
	}{
		"the same":                {clipped(0, 1e9), true},
		"unlike for large values": {clipped(0, 1e5), false},
		"unlike for small values": {clipped(1e-5, 1e9), false},
	} {
		if err := CheckCustomNames([]Term{clipped(0, 1e9), c.other}); (err == nil) != c.agree {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
