package ht_test

import (
	"math"
	"testing"

	"github.com/hotune/hotune/ht"
)

func TestDefaultsAreAsDocumented(t *testing.T) {
	want := map[ht.Law]string{
		ht.LawNGD:       "NGD (α = 0.09)",
		ht.LawHB:        "HB (β = 0.5, γ = 0.09)",
		ht.LawNA:        "NA (β = 0.5, γ = 0.09)",
		ht.LawRLS:       "RLS (λ = 1)",
		ht.LawNLMS:      "NLMS (α = 0.5, ε = 1e-06)",
		ht.LawAP:        "AP (order 2, α = 0.5, ε = 0.001)",
		ht.LawKalman:    "Kalman (q = 0.01)",
		ht.LawOneLineHB: "one-line-hb (β̄ = 0.5, γ̄ = 0.045)",
		ht.LawOneLineNA: "one-line-na (β̄ = 0.5, γ̄ = 0.045)",
	}
	for law, text := range want {
		if got := ht.Default(law).String(); got != text {
			t.Errorf("got %s, want %s", got, text)
		}
	}
	if got := ht.Default(ht.LawRLS).Covariance; got != 1e6 {
		t.Errorf("RLS has p₀ = %v, want 10⁶", got)
	}
}

func TestEachGainIsChecked(t *testing.T) {
	refused := []ht.Spec{
		{Law: "lms", Alpha: 1},
		{Law: ht.LawHB, Gamma: 1},
		{Law: ht.LawNA, Gamma: 1},
		{Law: ht.LawOneLineHB, Beta: -0.1, Gamma: 1},
		{Law: ht.LawRLS, Forgetting: 1},
		{Law: ht.LawRLS, Forgetting: 1.01, Covariance: 1},
		{Law: ht.LawNLMS, Alpha: 1, Epsilon: -1},
		{Law: ht.LawAP, Alpha: 1, Epsilon: -1, Order: 1},
		{Law: ht.LawAP, Alpha: 1},
		{Law: ht.LawAP, Alpha: 1, Order: math.MaxInt},
		{Law: ht.LawAP, Alpha: 1, Order: 1e6},
		{Law: ht.LawKalman, Covariance: -1},
		{Law: ht.LawKalman, Drift: 1e200},
	}
	for _, spec := range refused {
		if _, err := spec.New(1); err == nil {
			t.Errorf("%#v was accepted", spec)
		}
	}
}
