package transition

import (
	"math"
	"testing"

	"github.com/hotune/hotune/internal/rounding"
)

// Real rounding errors are far below their bounds, so a comparison with exact arithmetic would
// not show a missing term. These tests use 1×1 products, whose worst case has a closed form.

// scalar returns the product (value ± radius)·2^exponent.
func scalar(value, radius float64, exponent int) *product {
	p := newProduct(1)
	p.columns[0] = value
	p.size = math.Abs(value)
	p.radius = radius
	p.exponent = exponent
	return p
}

// If each of T factors a is wrong by c, their product is wrong by T·c·aᵀ⁻¹ to first order.
func TestRadiusIsTheWorstCaseOfTheSteps(t *testing.T) {
	for alpha, factor := range map[float64]float64{1: 0.5, 10: 4} {
		a := stepAt(t, NGD(alpha), 1)
		p := newProduct(1)
		for steps := 1.0; steps <= 50; steps++ {
			p.advance(a)
			worst := steps * a.relativeError() * math.Pow(factor, steps-1)
			ratio := math.Ldexp(p.radius, p.exponent) / worst
			if !(math.Abs(ratio-1) < 1e-9) {
				t.Fatalf("α = %v, %v steps: radius/worst is %v", alpha, steps, ratio)
			}
		}
	}
}

func TestJoinEnclosesTheProductOfTheEnclosures(t *testing.T) {
	p := newProduct(1)
	p.join(scalar(3, 0.5, 10), scalar(-5, 0.25, -4))
	const want = 3.5*5.25 - 3*5
	if p.columns[0] != -15 || p.size != 15 || p.exponent != 6 {
		t.Errorf("got %+v", p)
	}
	if p.radius <= want || p.radius > want+1e-12 {
		t.Errorf("got the radius %v, want just above %v", p.radius, want)
	}

	// The multiplication is itself rounded.
	p.join(scalar(3, 0, 0), scalar(7, 0, 0))
	if want := 21 * 0x1p-53; p.radius < want || p.radius > 4*want {
		t.Errorf("got the radius %v for exact factors, want about %v", p.radius, want)
	}
}

func TestGrowthCoversTheRadiusAndTheExponent(t *testing.T) {
	spectrum := rounding.NewSpectrum(1)
	for _, exponent := range []int{-5000, 0, 3, 5000} {
		p := scalar(-1.5, 0.5, exponent)
		want := 2 * float64(exponent+1) * math.Ln2
		lastPlace := 0x1p-52 * math.Abs(want)
		if got := p.logGrowth(spectrum); got < want+lastPlace || got > want+1e-9 {
			t.Errorf("exponent %d: got %v, want just above %v", exponent, got, want)
		}
		if p.growthAtMost(want+lastPlace, spectrum) || !p.growthAtMost(want+1e-9, spectrum) {
			t.Errorf("exponent %d: the growth %v is misjudged", exponent, want)
		}
	}
}

// A parameter that is never excited keeps every error that is made in it.
func TestRadiusCoversEveryDirection(t *testing.T) {
	const steps = 100
	for _, phi := range [][]float64{{1, 0}, {0, 1}} {
		a := stepAt(t, NGD(1), phi...)
		p := newProduct(2)
		for range steps {
			p.advance(a)
		}
		if worst := steps * a.relativeError(); p.radius < worst || p.radius > 1.1*worst {
			t.Errorf("φ = %v: got the radius %v, want just above %v", phi, p.radius, worst)
		}
	}
}

func TestAnInfiniteRadiusIsAnOverflow(t *testing.T) {
	if scalar(1, math.Inf(1), 0).finite() || !scalar(1, 1e300, 0).finite() {
		t.Error("the radius is misjudged")
	}
}
