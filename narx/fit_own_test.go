package narx_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

// handWritten is HB, NA or NGD as a user would copy it from the paper, with the default gains.
type handWritten struct {
	law             ht.Law
	theta, vartheta []float64
}

var paperLaws = []ht.Law{ht.LawHB, ht.LawNA, ht.LawNGD}

func byHand(law ht.Law) ht.Factory {
	return func(n int) (ht.Tuner, error) {
		return &handWritten{law: law, theta: make([]float64, n), vartheta: make([]float64, n)}, nil
	}
}

func (t *handWritten) Theta() []float64 { return t.theta }

func (t *handWritten) Step(phi []float64, y float64) (float64, error) {
	gains := ht.Default(t.law)
	e := floats.Dot(phi, t.theta) - y
	norm := 1 + floats.Dot(phi, phi)
	if t.law == ht.LawNGD {
		floats.AddScaled(t.theta, -gains.Alpha*e/norm, phi)
		return e, nil
	}
	if t.law == ht.LawNA {
		floats.AddScaled(t.theta, -gains.Gamma*gains.Beta*e/norm, phi)
	}
	for i := range t.theta {
		t.theta[i] -= gains.Beta * (t.theta[i] - t.vartheta[i])
	}
	newError := floats.Dot(phi, t.theta) - y
	floats.AddScaled(t.vartheta, -gains.Gamma*newError/norm, phi)
	return e, nil
}

// exchanger returns the training rows and the test rows of the measured heat exchanger.
func exchanger(t *testing.T) (train, test narx.Data) {
	t.Helper()
	folder := os.Getenv("HOTUNE_DATA")
	if folder == "" {
		t.Skip("HOTUNE_DATA does not name the folder of measured records")
	}
	path := filepath.Join(folder, "exchanger.csv")
	table := must(record.Read(path, record.Options{Columns: []string{"u", "y"}}))
	d := narx.SISO(table.Columns[0], table.Columns[1])
	return d.Slice(0, 3000), d.Slice(3000, 4000)
}

// sameAsBuiltIn checks that each law, written by hand and shuffled, gives the built-in's model.
func sameAsBuiltIn(t *testing.T, terms []narx.Term, options narx.FitOptions, d narx.Data) {
	t.Helper()
	for _, law := range paperLaws {
		builtIn := options
		builtIn.Tuner = ht.Default(law).New
		want := must(narx.Fit(terms, builtIn, d)).Model.Equations[0]

		own := options
		own.Tuner = byHand(law)
		own.Shuffle = true
		got := must(narx.Fit(terms, own, d)).Model.Equations[0]
		near(t, string(law)+", θ", got.Theta, want.Theta, 1e-11)
		near(t, string(law)+", noise model", got.Noise, want.Noise, 1e-11)
	}
}

func TestShuffleGivesAnOwnLawTheBuiltInModel(t *testing.T) {
	d := experiment(500, narx.Noise{Equation: 0.05})
	for name, options := range map[string]narx.FitOptions{
		"plain":      {},
		"selection":  {Select: narx.SelectOptions{MaxTerms: 3}},
		"noise":      {Noise: 1},
		"integrator": {Integrator: true},
	} {
		t.Run(name, func(t *testing.T) { sameAsBuiltIn(t, plantTerms, options, d) })
	}
}

func TestShuffleGivesAnOwnLawTheBuiltInModelOfTheExchanger(t *testing.T) {
	train, _ := exchanger(t)
	sameAsBuiltIn(t, secondOrder, narx.FitOptions{}, train)
}

func TestShuffleGivesAGuardedLawTheBuiltInModel(t *testing.T) {
	guarded := func(n int) (ht.Tuner, error) {
		return ht.Robust(must(ht.Default(ht.LawHB).New(n)), ht.Robustness{})
	}
	d := experiment(500, narx.Noise{Equation: 0.05})
	got := fittedTheta(plantTerms, narx.FitOptions{Tuner: guarded, Shuffle: true}, d)
	near(t, "θ", got, fittedTheta(plantTerms, narx.FitOptions{}, d), 1e-11)
}

func TestWithoutShuffleAnOwnLawGetsTimeOrder(t *testing.T) {
	d := experiment(500, narx.Noise{Equation: 0.05})
	result := must(narx.Fit(plantTerms, narx.FitOptions{Tuner: byHand(ht.LawHB)}, d))
	estimate := result.Estimates[0]
	inOrder := narx.FitOptions{Passes: estimate.Passes, Averaged: estimate.Averaged}
	near(t, "θ", result.Model.Equations[0].Theta, fittedTheta(plantTerms, inOrder, d), 1e-11)
}

func TestShuffleChangesNoBuiltInLaw(t *testing.T) {
	d := experiment(500, narx.Noise{Equation: 0.05})
	for _, law := range []ht.Law{ht.LawHB, ht.LawRLS, ht.LawNLMS, ht.LawAP, ht.LawKalman} {
		options := narx.FitOptions{Tuner: ht.Default(law).New}
		want := fittedTheta(plantTerms, options, d)
		options.Shuffle = true
		near(t, string(law), fittedTheta(plantTerms, options, d), want, 0)
	}
}

func TestShuffleIsRefusedWithTimeOrder(t *testing.T) {
	for _, options := range []narx.FitOptions{{Raw: true}, {Passes: 2}} {
		options.Shuffle = true
		_, err := narx.Fit(plantTerms, options, experiment(100, narx.Noise{}))
		if err == nil || !strings.Contains(err.Error(), "Shuffle") {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}
