package movavg

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The covariance of a segment is L·D·Lᵀ with a unit diagonal in L, and row k of L holds the
// weights of the past errors at sample k (Brockwell and Davis's innovations algorithm).
func TestThePredictorIsTheCholeskyFactorOfTheCovariance(t *testing.T) {
	const samples = 12
	c := []float64{0.9, -0.2, -0.4}
	mixing := mat.NewDense(samples, samples+3, nil)
	for k := range samples {
		copy(mixing.RawRowView(k)[k:], []float64{c[2], c[1], c[0], 1})
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1, mixing)
	var cholesky mat.Cholesky
	if !cholesky.Factorize(&covariance) {
		t.Fatal("the covariance is not positive definite")
	}
	u := cholesky.RawU()
	p := NewPredictor(c, samples)
	for k := range samples {
		want := make([]float64, len(c))
		for lag := 1; lag <= min(k, len(c)); lag++ {
			want[lag-1] = u.At(k-lag, k) / u.At(k-lag, k-lag)
		}
		if got := p.Weights(k); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("sample %d: got %v, want %v", k, got, want)
		}
	}
}

func TestThePredictorEndsOnceItHasConverged(t *testing.T) {
	// The variance of an error exceeds 1 by about 0.01ᵏ⁺¹, which is 10⁻¹² at k = 5.
	if got := len(NewPredictor([]float64{0.1}, 1000)); got != 6 {
		t.Errorf("it holds the weights of %d samples, want 6", got)
	}
}

func TestTheTransientOfTwoUnknownErrors(t *testing.T) {
	// A unit e[−1] leaves the errors −a and a² − b, and a unit e[−2] leaves −b and a·b.
	const a, b = 0.5, -0.3
	want := []float64{a*a + b*b, (a*a-b)*(a*a-b) + a*a*b*b}
	if got := transientVariance([]float64{a, b}, 2); !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// With one past error, a segment without its first m rows keeps a transient of about
// c²ᵐ⁺²/(1 − c²). The least m that brings their sum below √rows/10 is wanted, three times over.
func TestSettlingRowsOfOnePastError(t *testing.T) {
	for name, c := range map[string]struct {
		c                float64
		segments, length int
		want             int
		enough           bool
	}{
		"a fast decay":                  {0.5, 1, 1000, 0, true},
		"m = 2, with the whole margin":  {0.9, 1, 1000, 6, true},
		"m = 13, with a tenth left out": {0.9, 20, 200, 20, true},
		"m = 19, with no margin":        {0.9, 100, 100, 19, true},
		"a third of the rows stay":      {0.99, 100, 30, 20, false},
		"most of a short record stays":  {0.99, 1, 100, 10, false},
		"a tolerable transient stays":   {0.9, 1, 60, 6, true},
	} {
		got, enough := SettlingRows([]float64{c.c}, slices.Repeat([]int{c.length}, c.segments))
		if got != c.want || enough != c.enough {
			t.Errorf("%s: got %d and %v, want %d and %v", name, got, enough, c.want, c.enough)
		}
	}
}
