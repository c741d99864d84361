package transition

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// randomSpec returns NGD, HB or NA, with gains on either side of the limit of stability.
func randomSpec(rng *rand.Rand) ht.Spec {
	law := []ht.Law{ht.LawNGD, ht.LawHB, ht.LawNA}[rng.IntN(3)]
	gain := math.Exp(2 - 4*rng.Float64())
	if law == ht.LawNGD {
		return ht.Spec{Law: law, Alpha: gain}
	}
	return ht.Spec{Law: law, Beta: 0.05 + 2.2*rng.Float64(), Gamma: gain}
}

func lawOf(spec ht.Spec) Law {
	switch spec.Law {
	case ht.LawHB:
		return HB(spec.Beta, spec.Gamma)
	case ht.LawNA:
		return NA(spec.Beta, spec.Gamma)
	}
	return NGD(spec.Alpha)
}

// tunerJacobian differentiates the state of a real tuner after the rows of phi with respect to
// its state before them. The tuner is linear, so finite differences are exact but for rounding.
func tunerJacobian(t *testing.T, spec ht.Spec, phi mat.Matrix) *mat.Dense {
	t.Helper()
	rows, n := phi.Dims()
	run := func(after, before []float64) {
		start := []ht.Initial{ht.WithTheta(before)}
		if spec.Law != ht.LawNGD {
			v, d := before[:n], before[n:]
			theta := floats.AddTo(make([]float64, n), v, d)
			start = []ht.Initial{ht.WithTheta(theta), ht.WithVartheta(v)}
		}
		tuner, err := spec.NewFrom(n, start...)
		if err != nil {
			t.Fatal(err)
		}
		for i := range rows {
			if _, err := tuner.Step(mat.Row(nil, i, phi), 0); err != nil {
				t.Fatal(err)
			}
		}
		if spec.Law == ht.LawNGD {
			copy(after, tuner.Theta())
			return
		}
		copy(after, tuner.(ht.HighOrder).Vartheta())
		floats.SubTo(after[n:], tuner.Theta(), after[:n])
	}
	dim := lawOf(spec).parts * n
	jacobian := mat.NewDense(dim, dim, nil)
	fd.Jacobian(jacobian, run, make([]float64, dim), &fd.JacobianSettings{Step: 1})
	return jacobian
}

func spectralNorm(a mat.Matrix) float64 {
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	return svd.Values(nil)[0]
}

func stepAt(t *testing.T, law Law, phi ...float64) *step {
	t.Helper()
	a, err := newStep(law, len(phi))
	if err != nil {
		t.Fatal(err)
	}
	a.set(phi)
	return a
}

// matrixOf applies the step to each axis.
func matrixOf(a *step) mat.Matrix {
	columns := newProduct(a.dim()).columns
	a.apply(columns)
	return mat.NewDense(a.dim(), a.dim(), columns).T()
}

func TestStepIsTheJacobianOfTheTuner(t *testing.T) {
	const tolerance = 1e-12
	rng := ht.NewRand(1)
	for range 200 {
		spec := randomSpec(rng)
		n := 1 + rng.IntN(3)
		phi := randomRecord(rng, 1, n)
		want := tunerJacobian(t, spec, phi)

		a := stepAt(t, lawOf(spec), phi.RawRowView(0)...)
		if !mat.EqualApprox(matrixOf(a), want, tolerance) {
			t.Fatalf("%v: got %v, want %v", spec, mat.Formatted(matrixOf(a)), mat.Formatted(want))
		}

		q := randomRecord(rng, a.dim(), a.dim())
		var bothSides mat.Dense
		bothSides.Product(want, q.T(), want.T())
		a.applyToBothSides(q.RawMatrix().Data)
		if !mat.EqualApprox(q, &bothSides, 1e-10) {
			t.Fatalf("%v: AqᵀAᵀ is wrong", spec)
		}

		a.transpose()
		if !mat.EqualApprox(matrixOf(a), want.T(), tolerance) {
			t.Fatalf("%v: the transpose is wrong", spec)
		}

		if n == 1 && spec.Law != ht.LawNGD {
			squared := square(phi.At(0, 0))
			block := lawOf(spec).Block(squared / (1 + squared))
			if !floats.EqualApprox(block, want.RawMatrix().Data, tolerance) {
				t.Fatalf("%v: got the block %v, want %v", spec, block, mat.Formatted(want))
			}
		}
	}
}

// Bisection finds the γ at which neverExpands changes, and a real tuner must change there too.
// With one parameter there is no direction across φ, in which the norm would always be 1.
func TestNeverExpandsEndsWhereTheTunersNormPassesOne(t *testing.T) {
	rng := ht.NewRand(2)
	for range 100 {
		spec := randomSpec(rng)
		phi := mat.NewDense(1, 1, []float64{0.5 + 3*rng.Float64()})
		withGain := func(gain float64) ht.Spec {
			if spec.Law == ht.LawNGD {
				return ht.Spec{Law: spec.Law, Alpha: gain}
			}
			return ht.Spec{Law: spec.Law, Beta: spec.Beta, Gamma: gain}
		}
		proved := func(gain float64) bool {
			return stepAt(t, lawOf(withGain(gain)), phi.At(0, 0)).neverExpands()
		}
		norm := func(gain float64) float64 {
			return spectralNorm(tunerJacobian(t, withGain(gain), phi))
		}
		if spec.Beta >= 2 {
			if proved(spec.Gamma) {
				t.Errorf("%v expands across φ", spec)
			}
			continue
		}
		low, high := 1e-6, 1e3
		for range 50 {
			if middle := (low + high) / 2; proved(middle) {
				low = middle
			} else {
				high = middle
			}
		}
		if norm(low*(1-1e-6)) > 1 || norm(high*(1+1e-6)) <= 1 {
			t.Errorf("%v at φ = %v: the limit is put at %v", spec, phi.At(0, 0), low)
		}
	}
}

// At these gains and φ² = 1 the norm is exactly 1 along φ, so rounding could put it on either
// side. A step a little inside the limit must still be proved.
func TestNeverExpandsAllowsForRounding(t *testing.T) {
	for _, limit := range []Law{NGD(4), HB(1, 2), HB(0.5, 1.2), NA(1, 2)} {
		near, inside := limit, limit
		near.gamma *= 1 - 2e-15
		inside.gamma *= 1 - 1e-12
		if stepAt(t, near, 1).neverExpands() || !stepAt(t, inside, 1).neverExpands() {
			t.Errorf("%+v is misjudged", limit)
		}
	}
}

// The bounds on rounding are proportional to size, so it must cover every term of A.
func TestSizeBoundsTheAbsoluteTerms(t *testing.T) {
	rng := ht.NewRand(3)
	for range 500 {
		beta := math.Exp(2 * rng.NormFloat64())
		gamma := math.Exp(3 * rng.NormFloat64())
		law := []Law{HB(beta, gamma), NA(beta, gamma)}[rng.IntN(2)]
		phi := rng.NormFloat64()
		x := gamma * phi * phi / (1 + phi*phi)
		b := math.Abs(1 - beta)
		m := math.Abs(law.m)
		terms := []float64{
			1 + x*(1+m*x), x * (b + m*x),
			x * (1 + m*x + m), b + x*(b+m*x+m),
		}
		norm := spectralNorm(mat.NewDense(2, 2, terms))
		a := stepAt(t, law, phi)
		if a.size < norm || a.size > 8*norm {
			t.Fatalf("%+v at φ = %v: size %v, norm %v", law, phi, a.size, norm)
		}
		const roundings = 4*1 + 24 // for one parameter
		if a.relativeError() < roundings*0x1p-53*norm {
			t.Fatalf("%+v at φ = %v: the relative error is %v", law, phi, a.relativeError())
		}
	}
}
