package series

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Each lag of a constant adds its number of products to the statistic. Eleven samples give
// 10 + 9, below the critical χ² of 23.0 for two lags. Twelve give 11 + 10 + 9, above the 25.9
// for three.
func TestIsWhiteAtTheCriticalValueInAnyUnits(t *testing.T) {
	for _, size := range []float64{1e-200, 3, 1e200} {
		for n, want := range map[int]bool{11: true, 12: false} {
			if got := IsWhite(slices.Repeat([]float64{size}, n)); got != want {
				t.Errorf("%d samples of %v: got %v", n, size, got)
			}
		}
	}
}

func TestIsWhiteSeesAnEchoUpToTenSamplesLater(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for lag, want := range map[int]bool{1: false, 10: false, 11: true} {
		e := make([]float64, 1000)
		for k := range e {
			e[k] = rng.NormFloat64()
			if k >= lag {
				e[k] -= 0.4 * e[k-lag]
			}
		}
		if got := IsWhite(e); got != want {
			t.Errorf("an echo at lag %d: got %v", lag, got)
		}
	}
}

func TestAutoregressionFollowsBurgsFormulas(t *testing.T) {
	e := make([]float64, 29) // too short for a third lag
	for k := range e {
		e[k] = math.Sin(float64(k)) + 0.2*math.Cos(float64(k*k))
	}
	reflection := func(lag int, previous float64) float64 {
		var products, squares float64
		for k := lag; k < len(e); k++ {
			forward := e[k] - previous*e[k-1]
			backward := e[k-lag] - previous*e[k-1]
			products += forward * backward
			squares += forward*forward + backward*backward
		}
		return 2 * products / squares
	}
	k1 := reflection(1, 0)
	k2 := reflection(2, k1)
	a, share := Autoregression(e)
	near(t, "a", a, []float64{k1 * (1 - k2), k2}, 1e-14)
	near(t, "share", []float64{share}, []float64{(1 - k1*k1) * (1 - k2*k2)}, 1e-14)
}

// The samples 1 and x among zeros have the reflection r = x/(1 + x²). On ten samples Akaike's
// criterion takes it if 10·ln(1 − r²) + 2 < 0, which is from r = 0.426 on.
func TestAutoregressionTakesALagOnlyIfItLowersTheAIC(t *testing.T) {
	const r = 0.6 / 1.36
	for x, want := range map[float64][]float64{0.5: {1}, 0.6: {r, 1 - r*r}} {
		a, share := Autoregression([]float64{0, 1, x, 0, 0, 0, 0, 0, 0, 0})
		near(t, "a and the share", append(a, share), want, 1e-15)
	}
}

func TestAutoregressionKeepsTheOrderOfLeastAIC(t *testing.T) {
	// The reflections are 1/2, −1/3 and 1/4, which change the criterion by −6.6, −1.5 and +0.06.
	e := make([]float64, 30)
	e[10] = 1
	e[11] = 1
	a, share := Autoregression(e)
	near(t, "a and the share", append(a, share), []float64{2.0 / 3, -1.0 / 3, 2.0 / 3}, 1e-15)
}
