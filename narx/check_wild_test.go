package narx_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx"
)

// drivenBy returns a record of y[k] = 0.8·y[k−1] + 0.5·u[k−1] + 4 + noise, from rest at 20.
func drivenBy(seed uint64, samples int, input func(k int, y, noise float64) float64) narx.Data {
	random := rand.New(rand.NewPCG(seed, 15))
	u := make([]float64, samples)
	y := make([]float64, samples)
	y[0] = 20
	for k := range samples {
		if k > 0 {
			y[k] = 0.8*y[k-1] + 0.5*u[k-1] + 4 + 0.02*random.NormFloat64()
		}
		u[k] = input(k, y[k], random.NormFloat64())
	}
	return narx.Data{U: [][]float64{u}, Y: [][]float64{y}}
}

func whiteInput(_ int, _, noise float64) float64 { return noise }

// checkedFit fits one output lag and nb input lags by least squares.
func checkedFit(t *testing.T, nb int, d narx.Data) *narx.Quality {
	t.Helper()
	structure := narx.Structure{NA: 1, ULags: [][]int{narx.Lags(1, nb)}, Constant: true}
	terms, err := structure.Terms()
	if err != nil {
		t.Fatal(err)
	}
	result, err := narx.Fit(terms, narx.FitOptions{LeastSquares: true, SkipGaps: true}, d)
	if err != nil {
		t.Fatal(err)
	}
	quality, err := result.Check(d)
	if err != nil {
		t.Fatal(err)
	}
	return quality
}

func TestCheckNamesWildSamples(t *testing.T) {
	for _, c := range []struct {
		inInput  bool
		from, to int
		value    float64
		want     string
	}{
		{from: 300, to: 301, value: 0, want: "y is 0 at sample 300"},
		{from: 599, to: 600, value: 2, want: "y is 2 at sample 599"},
		{from: 300, to: 302, value: 9.9e37, want: "y is 9.9e+37 at sample 300"},
		{from: 300, to: 340, value: -9999, want: "such samples in all: 40"},
		{inInput: true, from: 70, to: 71, value: -99, want: "u is -99 at sample 70"},
	} {
		d := drivenBy(1, 600, whiteInput)
		signal := d.Y[0]
		if c.inInput {
			signal = d.U[0]
		}
		for k := c.from; k < c.to; k++ {
			signal[k] = c.value
		}
		quality := checkedFit(t, 1, d)
		warnings := strings.Join(quality.Warnings, "\n")
		if !strings.Contains(warnings, c.want) || strings.Contains(warnings, "more lags") {
			t.Errorf("want %q, got %q", c.want, warnings)
		}
		if got := quality.Outputs[0].StandardErrors; !math.IsNaN(got[0]) {
			t.Errorf("%s: the standard errors are %v", c.want, got)
		}
	}
}

func TestCheckTakesNoSoundInputForAFault(t *testing.T) {
	inputs := map[string]func(int, float64, float64) float64{
		"white":       whiteInput,
		"heavy tails": func(_ int, _, noise float64) float64 { return math.Pow(noise, 5) },
		"hammer blows": func(k int, _, noise float64) float64 {
			if k%25 == 9 {
				return 50
			}
			return 0.01 * noise
		},
		"early step": func(k int, _, noise float64) float64 {
			if k < 5 {
				return 0
			}
			return 10 + noise
		},
	}
	for name, input := range inputs {
		for seed := range uint64(40) {
			d := drivenBy(seed, 30+10*int(seed), input)
			if warnings := checkedFit(t, 1, d).Warnings; warnings != nil {
				t.Errorf("%s, seed %d: %q", name, seed, warnings)
			}
		}
	}
}

func TestCheckWarnsOfTermsThatOnlyRoundingTellsApart(t *testing.T) {
	printed := func(x float64) float64 { return math.Round(1e4*x) / 1e4 }
	sine := drivenBy(1, 600, func(k int, _, _ float64) float64 {
		return printed(math.Sin(0.2 * float64(k)))
	})
	feedback := drivenBy(1, 600, func(_ int, y, _ float64) float64 {
		return printed(0.6 * (20 - y))
	})
	isDoubt := func(warning string) bool { return strings.Contains(warning, "hardly tells") }
	for nb, d := range map[int]narx.Data{3: sine, 1: feedback} {
		if warnings := checkedFit(t, nb, d).Warnings; !slices.ContainsFunc(warnings, isDoubt) {
			t.Errorf("%d input lags: %q", nb, warnings)
		}
	}
	if warnings := checkedFit(t, 2, sine).Warnings; warnings != nil {
		t.Errorf("a sine shows two input lags, yet: %q", warnings)
	}
}

func TestAPauseIsNotCountedAmongTheRowsLeftOut(t *testing.T) {
	d := drivenBy(1, 600, whiteInput)
	for k := 200; k < 400; k++ {
		d.U[0][k] = math.NaN()
		d.Y[0][k] = math.NaN()
	}
	want := []string{"y: 2 rows touch a gap and are left out"} // the two after the pause
	if got := checkedFit(t, 2, d).Warnings; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestCheckBlamesOnlyTheChannelAtFault(t *testing.T) {
	d := drivenBy(1, 600, func(k int, _, noise float64) float64 {
		if k%100 == 9 {
			return 5 // a hammer's blow
		}
		return 0.01 * noise
	})
	d.Y[0][350] = 0
	warnings := checkedFit(t, 1, d).Warnings
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0], "y is 0 at sample 350") {
		t.Errorf("got %q", warnings)
	}
}

func TestTwoSensorsOfOneQuantityAreNoFaultOfTheInput(t *testing.T) {
	d := drivenBy(1, 600, whiteInput)
	twin := slices.Clone(d.Y[0])
	for k, y := range twin {
		twin[k] = math.Round(1e4*y) / 1e4
	}
	d.Y = append(d.Y, twin)
	terms, err := narx.Structure{NA: 1, ULags: [][]int{{1}}, Outputs: 2, Constant: true}.Terms()
	if err != nil {
		t.Fatal(err)
	}
	result, err := narx.Fit(terms, narx.FitOptions{LeastSquares: true}, d)
	if err != nil {
		t.Fatal(err)
	}
	quality, err := result.Check(d)
	if err != nil || quality.Warnings != nil {
		t.Errorf("got %q, %v", quality.Warnings, err)
	}
}
