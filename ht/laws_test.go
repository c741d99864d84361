package ht_test

import (
	"encoding/json"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

var paperSpecs = []ht.Spec{
	{Law: ht.LawNGD, Alpha: 0.0469},
	{Law: ht.LawHB, Beta: 0.5, Gamma: 0.0938},
	{Law: ht.LawNA, Beta: 0.5, Gamma: 0.0938},
}

// The reference files were computed independently in 60-digit arithmetic.
func TestFiguresMatchReference(t *testing.T) {
	figures := map[string]func(int) []float64{"figure1": figure1, "figure2": figure2}
	for name, phi := range figures {
		rows := readTable(name + ".csv")
		samples := ht.Noiseless(ht.Tabulate(len(rows), phi), thetaStar)
		for column, spec := range paperSpecs {
			trace := must(ht.Run(must(spec.New(3)), samples, thetaStar))
			got := trace.ParamError
			if name == "figure1" {
				got = trace.AbsError()
			}
			for i, row := range rows {
				want := row[column+1]
				if !near(got[i], want, 1e-12+1e-9*want) {
					t.Fatalf("%s, %v, k = %d: got %g, want %g", name, spec, i+1, got[i], want)
				}
			}
		}
	}
}

func TestUpdatesUntilConverged(t *testing.T) {
	updates := map[ht.Spec]int{
		paperSpecs[0]:                           1756,
		paperSpecs[1]:                           853,
		paperSpecs[2]:                           871,
		{Law: ht.LawNGD, Alpha: 0.0938}:         864,
		{Law: ht.LawNGD, Alpha: 1}:              43,
		{Law: ht.LawHB, Beta: 1, Gamma: 1}:      44,
		{Law: ht.LawNA, Beta: 0.6, Gamma: 1.4}:  39,
		{Law: ht.LawNA, Beta: 0.6, Gamma: 1e-3}: -1,
	}
	samples := figure2Samples(2000)
	for spec, want := range updates {
		trace := must(ht.Run(must(spec.New(3)), samples, thetaStar))
		got := trace.UpdatesUntil(1e-6)
		if got != want {
			t.Errorf("%v: %d updates, want %d", spec, got, want)
		}
	}
}

// plus returns x + c·v.
func plus(x []float64, c float64, v []float64) []float64 {
	result := slices.Clone(x)
	floats.AddScaled(result, c, v)
	return result
}

// printedStep is each law as the paper prints it, vector by vector. The second
// state is ϑ, or a one-line form's previous θ.
func printedStep(
	s ht.Spec,
	theta, second, phi []float64,
	gradient func(at []float64) []float64,
) ([]float64, []float64) {
	norm := 1 + floats.Dot(phi, phi)
	// descend returns from − gain·∇L(at)/N.
	descend := func(from []float64, gain float64, at []float64) []float64 {
		return plus(from, -gain/norm, gradient(at))
	}
	switch s.Law {
	case ht.LawNGD:
		return descend(theta, s.Alpha, theta), second
	case ht.LawOneLineHB:
		ahead := plus(theta, s.Beta, plus(theta, -1, second))
		return descend(ahead, s.Gamma, theta), theta
	case ht.LawOneLineNA:
		ahead := plus(theta, s.Beta, plus(theta, -1, second))
		return descend(ahead, s.Gamma, ahead), theta
	case ht.LawNA:
		theta = descend(theta, s.Gamma*s.Beta, theta)
	}
	theta = plus(theta, -s.Beta, plus(theta, -1, second))
	return theta, descend(second, s.Gamma, theta)
}

func TestLawsEqualTheirPrintedForm(t *testing.T) {
	rng := ht.NewRand(1)
	for n := 1; n <= 140; n++ {
		for _, law := range gradientLaws {
			spec := ht.Spec{
				Law:   law,
				Alpha: 2 * rng.Float64(),
				Beta:  1.5 * rng.Float64(),
				Gamma: rng.Float64(),
			}
			theta := normal(rng, n)
			second := normal(rng, n)
			tuner := must(spec.NewFrom(n, ht.WithTheta(theta), ht.WithVartheta(second)))
			for range 8 {
				phi := normal(rng, n)
				y := rng.NormFloat64()
				wantError := floats.Dot(phi, theta) - y
				gradient := func(at []float64) []float64 {
					return floats.ScaleTo(make([]float64, n), floats.Dot(phi, at)-y, phi)
				}
				theta, second = printedStep(spec, theta, second, phi, gradient)
				e := must(tuner.Step(phi, y))
				if !near(e, wantError, 1e-9) || !floats.EqualApprox(tuner.Theta(), theta, 1e-10) {
					t.Fatalf("%v, n = %d: e = %v and θ = %v, want %v and %v",
						spec, n, e, tuner.Theta(), wantError, theta)
				}
			}
		}
	}
}

func TestOneLineHeavyBallIsHBOneSampleEarly(t *testing.T) {
	const (
		beta  = 0.3
		gamma = 0.2
	)
	samples := figure2Samples(100)
	twoLine := must(ht.NewHB(3, beta, gamma))
	oneLine := must(ht.NewOneLineHB(3, 1-beta, gamma*beta))
	late := must(ht.Run(twoLine, samples, nil)).Theta
	early := must(ht.Run(oneLine, samples, nil)).Theta
	if !mat.EqualApprox(late.Slice(1, 100, 0, 3), early.Slice(0, 99, 0, 3), 1e-12) {
		t.Error("the two forms should agree after a shift of one sample")
	}
	if mat.EqualApprox(late, early, 1e-3) {
		t.Error("the two forms should differ without the shift")
	}
}

func TestNGDMatchesPadasip(t *testing.T) {
	var fixture struct {
		Alpha    float64
		Phi      [][]float64
		Y, Theta []float64
	}
	data := must(os.ReadFile("testdata/padasip_nlms.json"))
	if err := json.Unmarshal(data, &fixture); err != nil {
		t.Fatal(err)
	}
	tuner := must(ht.NewNGD(len(fixture.Theta), fixture.Alpha))
	for i, phi := range fixture.Phi {
		must(tuner.Step(phi, fixture.Y[i]))
	}
	if !floats.EqualApprox(tuner.Theta(), fixture.Theta, 1e-12) {
		t.Errorf("got %v, want %v", tuner.Theta(), fixture.Theta)
	}
}
