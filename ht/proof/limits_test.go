package proof_test

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/ht/proof"
)

// someExcitation is a level at which the theorems apply.
var someExcitation = excite.Summary{Level: excite.Level{Lower: 0.5}, Window: 6, MaxN: 4}

// nearest returns the float64 that typing the fraction in full would give.
func nearest(numerator, denominator int64) float64 {
	x, _ := big.NewRat(numerator, denominator).Float64()
	return x
}

func TestGainsOnALimitAreInsideItAndNoOthers(t *testing.T) {
	const one = 10000 // β is k/one
	check := func(law ht.Law, k int64, gamma float64, want proof.Guarantee) {
		t.Helper()
		on := proof.Gains{Law: law, Beta: nearest(k, one), Gamma: gamma}
		if got := on.Guarantee(); got != want {
			t.Fatalf("%v is on the limit: got %v, want %v", on, got, want)
		}
		_, err := proof.NewTheorem(on, someExcitation)
		if (err == nil) != (want == proof.TheoremRegion) {
			t.Fatalf("%v has the guarantee %v, but NewTheorem gives %v", on, want, err)
		}
		beyond := on
		beyond.Gamma *= 1 + 1e-14/(2-on.Beta)
		if got := beyond.Guarantee(); got >= want {
			t.Fatalf("%v is beyond the limit, but got %v", beyond, got)
		}
	}
	for k := int64(1); k < 2*one; k += int64(size(1, 13)) {
		top := k * (2*one - k)
		check(ht.LawHB, k, nearest(top, 8*one*one), proof.TheoremRegion)
		check(ht.LawHB, k, nearest(top, one*one+(one-k)*(one-k)), proof.ExactRegion)
		if k < one {
			check(ht.LawNA, k, nearest(top, 8*one*one+k*k), proof.TheoremRegion)
		}
	}
	check(ht.LawNA, one, 1, proof.ExactRegion)
}

// nesterovDeterminant returns det(I − AᵀA) for NA at s = 1, from the update law in
// 400-bit arithmetic. It is negative where some state makes V rise.
func nesterovDeterminant(beta, gamma float64) *big.Float {
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(400) }
	mul := func(a, b *big.Float) *big.Float { return number(0).Mul(a, b) }
	sub := func(a, b *big.Float) *big.Float { return number(0).Sub(a, b) }
	β, γ := number(beta), number(gamma)
	step := func(v, d float64) (vNext, dNext *big.Float) {
		θ := number(v + d)
		θbar := sub(θ, mul(mul(γ, β), θ))
		θnext := sub(θbar, mul(β, sub(θbar, number(v))))
		vNext = sub(number(v), mul(γ, θnext))
		return vNext, sub(θnext, vNext)
	}
	a11, a21 := step(1, 0)
	a12, a22 := step(0, 1)
	det := sub(mul(a11, a22), mul(a12, a21))
	result := number(0).Add(number(1), mul(det, det))
	for _, a := range []*big.Float{a11, a12, a21, a22} {
		result = sub(result, mul(a, a))
	}
	return result
}

func TestNesterovExactLimitIsRightToRounding(t *testing.T) {
	betas := []float64{1e-20, 1e-12, 1e-6, 2 - 1e-9}
	for k := int64(1); k < 200; k += int64(size(1, 11)) {
		betas = append(betas, nearest(k, 100))
	}
	for _, beta := range betas {
		// The true limit is the largest γ near here whose determinant is not negative.
		gamma := proof.ExactLimit(ht.LawNA, beta) * (1 - 1e-13)
		if gamma == 0 || nesterovDeterminant(beta, gamma).Sign() < 0 {
			t.Fatalf("β = %v: the limit %v is wrong", beta, gamma)
		}
		outside := gamma * (1 + 2e-13)
		if nesterovDeterminant(beta, outside).Sign() >= 0 {
			t.Fatalf("β = %v: the limit %v is too low", beta, gamma)
		}
		for nesterovDeterminant(beta, gamma).Sign() >= 0 {
			gamma = math.Nextafter(gamma, math.Inf(1))
		}
		on := proof.NA(beta, math.Nextafter(gamma, 0))
		if on.Guarantee() != proof.ExactRegion {
			t.Errorf("%v is on the limit, but got %v", on, on.Guarantee())
		}
	}
}

func TestARefusalShowsTheLimitBelowTheGain(t *testing.T) {
	for g, want := range map[proof.Gains]string{
		proof.NA(0.5, 0.0938):        "γ = 0.0938 is above its limit of 0.0909091 at",
		proof.NA(0.5, 0.0909091):     "γ = 0.0909091 is above its limit of 0.09090909 at",
		proof.NA(0.5, 0.090909091):   "γ = 0.090909091 is above its limit of 0.09090909 at",
		proof.HB(0.7, 0.11375000001): "γ = 0.11375000001 is above its limit of 0.11375 at",
	} {
		_, err := proof.NewTheorem(g, someExcitation)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	// The range of η is open, so its limit of (1/4)/(γ/2) is itself refused.
	theorem := must(proof.NewTheorem(proof.HB(0.5, 1.0/64), someExcitation))
	_, err := theorem.Rate(proof.Thresholds{Lambda: 0.5, Eta: 32})
	if err == nil || !strings.Contains(err.Error(), "η = 32 is outside (0, 32)") {
		t.Errorf("got %v", err)
	}
}
