package narx_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

// averageOnline feeds the data to a new identifier, and averages θ over the last third.
func averageOnline(options narx.OnlineOptions, d narx.Data) []float64 {
	online := must(narx.NewOnline(lagOne, options))
	average := online.Theta()
	count := d.Len() / 3
	for k := range d.Len() {
		must(online.Step(d.U[0][k:k+1], d.Y[0][k]))
		if k >= d.Len()-count {
			floats.AddScaled(average, 1/float64(count), online.Theta())
		}
	}
	return average
}

func TestOnlineRemovesTheBiasWithANoiseModel(t *testing.T) {
	d := underWhiteInput(armax, 30000, narx.Noise{Equation: 1, Seed: 1})
	if theta := averageOnline(narx.OnlineOptions{}, d); theta[0] > -0.78 {
		t.Errorf("without a noise model θ is %v", theta)
	}
	for _, law := range []ht.Law{ht.LawHB, ht.LawNA, ht.LawNGD, ht.LawRLS} {
		for _, raw := range []bool{false, true} {
			options := narx.OnlineOptions{Tuner: ht.Default(law).New, Raw: raw, Noise: 1}
			got := averageOnline(options, d)
			t.Logf("%s, raw %v: %.3f", law, raw, got)
			near(t, string(law)+", θ", got[:2], armaxTruth[:2], 0.025)
			near(t, string(law)+", noise", got[2:], armaxTruth[2:], 0.07)
		}
	}
}

func TestRawRLSIsTheTextbooksExtendedLeastSquares(t *testing.T) {
	d := underWhiteInput(withNoise(armax, 0.3), 200, narx.Noise{Equation: 1, Seed: 2})
	spec := ht.Default(ht.LawRLS)
	spec.Covariance = 0.1 // so cautious that c stays invertible
	online := must(narx.NewOnline(lagOne, narx.OnlineOptions{Tuner: spec.New, Raw: true, Noise: 1}))
	must(online.Step(d.U[0][:1], d.Y[0][0]))

	information := mat.NewSymDense(3, []float64{10, 0, 0, 0, 10, 0, 0, 0, 10})
	sum := mat.NewVecDense(3, nil)
	var theta mat.VecDense
	residual := 0.0
	for k := 1; k < d.Len(); k++ {
		must(online.Step(d.U[0][k:k+1], d.Y[0][k]))
		row := mat.NewVecDense(3, []float64{-d.Y[0][k-1], d.U[0][k-1], residual})
		information.SymRankOne(information, 1, row)
		sum.AddScaledVec(sum, d.Y[0][k], row)
		if err := theta.SolveVec(information, sum); err != nil {
			t.Fatal(err)
		}
		residual = d.Y[0][k] - mat.Dot(row, &theta)
	}
	near(t, "θ", online.Theta(), theta.RawVector().Data, 1e-9)
}

func TestOnlineNoiseModelFollowsAChange(t *testing.T) {
	// The change makes the errors a hundred times larger, or more, for a while.
	changed := withNoise(model(lagOne, -0.3, 1.5), -0.5)
	forgetful := ht.Default(ht.LawRLS)
	forgetful.Forgetting = 0.99
	for _, size := range []float64{0, 0.01} {
		noise := narx.Noise{Equation: size, Seed: 3}
		d := underWhiteInput(armax, 6000, noise)
		copy(d.Y[0][1550:], underWhiteInput(changed, 6000, noise).Y[0][1550:])
		for _, spec := range []ht.Spec{ht.Default(ht.LawHB), forgetful} {
			got := averageOnline(narx.OnlineOptions{Tuner: spec.New, Noise: 1}, d)
			near(t, "θ", got[:2], []float64{-0.3, 1.5}, 0.002)
			if size > 0 {
				near(t, "noise", got[2:], []float64{-0.5}, 0.07)
			}
		}
	}
}

func TestOnlineNoiseModelResumesAndStaysValid(t *testing.T) {
	d := underWhiteInput(armax, 330, narx.Noise{Equation: 1, Seed: 4})
	path := filepath.Join(t.TempDir(), "online.json")
	for _, options := range []narx.OnlineOptions{
		{Noise: 2},
		{Noise: 3, Raw: true, Tuner: ht.Default(ht.LawRLS).New},
		{Noise: 1, Outputs: 2, Lower: slices.Repeat([]float64{-0.6}, 6)},
	} {
		unbroken := must(narx.NewOnline(lagOne, options))
		resumed := must(narx.NewOnline(lagOne, options))
		for k := range d.Len() {
			if k%37 == 5 {
				saveOnline(t, resumed, path)
				resumed = must(narx.LoadOnline(path))
			}
			if k%70 == 69 {
				unbroken.Gap()
				resumed.Gap()
			}
			input := d.U[0][k : k+1]
			outputs := []float64{d.Y[0][k], math.Sin(d.Y[0][k])}[:max(options.Outputs, 1)]
			want := slices.Clone(must(resumed.Predict(input)))
			floats.Sub(want, outputs)
			near(t, "the errors", must(resumed.StepAll(input, outputs)), want, 0)
			near(t, "the unbroken run's", must(unbroken.StepAll(input, outputs)), want, 0)
			m := must(narx.NewModel(resumed.Model().Equations...))
			near(t, "the model", parametersOf(m, 0), unbroken.Theta()[:2+options.Noise], 0)
		}
	}
}

func TestAGapClearsThePastErrors(t *testing.T) {
	options := narx.OnlineOptions{Noise: 1, Start: armaxTruth}
	online := must(narx.NewOnline(lagOne, options))
	must(online.Step([]float64{0}, 0))
	must(online.Step([]float64{0}, 1))
	near(t, "a·y + c·e", must(online.Predict([]float64{0})), []float64{1.5}, 1e-15)
	online.Gap()
	must(online.Step([]float64{0}, 1))
	near(t, "a·y", must(online.Predict([]float64{0})), []float64{0.7}, 1e-15)
}

func TestOnlineNeedsVersion2ForNoiseAndNewTerms(t *testing.T) {
	path := filepath.Join(t.TempDir(), "online.json")
	for _, online := range []*narx.Online{
		must(narx.NewOnline(lagOne, narx.OnlineOptions{Noise: 1, Raw: true})),
		must(narx.NewOnline([]narx.Term{narx.SignOfChange(y(1))}, narx.OnlineOptions{Raw: true})),
	} {
		saveOnline(t, online, path)
		text := string(must(os.ReadFile(path)))
		older := strings.Replace(text, `"version": 2`, `"version": 1`, 1)
		if err := os.WriteFile(path, []byte(older), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := narx.LoadOnline(path); err == nil {
			t.Errorf("opened as version 1:\n%s", text)
		}
	}
}

func TestAPlantColoursItsNoiseAndNothingAllocates(t *testing.T) {
	m := withNoise(armax, 0.8, 0.3)
	noise := narx.Noise{Equation: 0.2, Seed: 5}
	d := underWhiteInput(m, 500, noise)
	p := must(narx.NewPlant(m, noise))
	near(t, "y", stepThrough(p, d.U[0])[0], d.Y[0], 1e-12)

	online := must(narx.NewOnline(lagOne, narx.OnlineOptions{Noise: 2}))
	allocations := testing.AllocsPerRun(3, func() {
		for k := range d.Len() {
			input := d.U[0][k : k+1]
			must(online.StepAll(input, must(p.Step(input))))
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// R expects the old errors, under which the tuner would hardly see the new ones.
func TestOnlineNoiseModelFollowsNoiseThatHasShrunk(t *testing.T) {
	d := underWhiteInput(armax, 6000, narx.Noise{Equation: 0.1, Seed: 6})
	later := underWhiteInput(withNoise(armax, -0.5), 6000, narx.Noise{Equation: 0.001, Seed: 6})
	copy(d.Y[0][1550:], later.Y[0][1550:])
	got := averageOnline(narx.OnlineOptions{Noise: 1}, d)
	near(t, "noise", got[2:], []float64{-0.5}, 0.07)
}
