package ht

import "fmt"

// Law names an update law.
type Law string

// The laws of this package.
const (
	LawNGD       Law = "ngd"
	LawHB        Law = "hb"
	LawNA        Law = "na"
	LawRLS       Law = "rls"
	LawOneLineHB Law = "one-line-hb"
	LawOneLineNA Law = "one-line-na"
	LawNLMS      Law = "nlms"
	LawAP        Law = "ap"
	LawKalman    Law = "kalman"
)

// Spec is a law with its gains, as plain data. A law ignores the gains of the
// others. Zero is not a default: start from [Default].
type Spec struct {
	Law        Law     `json:"law"`
	Alpha      float64 `json:"alpha,omitempty"`      // α of NGD, NLMS and AP
	Beta       float64 `json:"beta,omitempty"`       // β, or a one-line form's β̄
	Gamma      float64 `json:"gamma,omitempty"`      // γ, or a one-line form's γ̄
	Forgetting float64 `json:"forgetting,omitempty"` // RLS's λ
	Covariance float64 `json:"covariance,omitempty"` // p₀ of RLS and Kalman
	Epsilon    float64 `json:"epsilon,omitempty"`    // ε of NLMS and AP
	Order      int     `json:"order,omitempty"`      // the number of samples that AP projects on
	Drift      float64 `json:"drift,omitempty"`      // Kalman's q
}

// Default returns a law's usual gains: β = 0.5 and γ = 0.09, which both theorems
// cover; for NGD α = 0.09 and for the one-line forms β̄ = 0.5 and γ̄ = 0.045, which
// move as fast; for RLS no forgetting and p₀ = 10⁶. NLMS has α = 0.5 and ε = 10⁻⁶; AP has
// order 2, α = 0.5 and ε = 10⁻³; Kalman has q = 0.01 and p₀ = 10⁶.
func Default(law Law) Spec {
	switch law {
	case LawNGD:
		return Spec{Law: law, Alpha: 0.09}
	case LawRLS:
		return Spec{Law: law, Forgetting: 1, Covariance: 1e6}
	case LawNLMS:
		return Spec{Law: law, Alpha: 0.5, Epsilon: 1e-6}
	case LawAP:
		return Spec{Law: law, Order: 2, Alpha: 0.5, Epsilon: 1e-3}
	case LawKalman:
		return Spec{Law: law, Drift: 0.01, Covariance: 1e6}
	case LawOneLineHB, LawOneLineNA:
		return Spec{Law: law, Beta: 0.5, Gamma: 0.045}
	}
	return Spec{Law: law, Beta: 0.5, Gamma: 0.09}
}

// New returns the tuner for n parameters, started from zero. It is a [Factory].
// It fails for an unknown law, and otherwise as the law's constructor does.
func (s Spec) New(n int) (Tuner, error) { return s.NewFrom(n) }

// NewFrom is [Spec.New] with a starting state.
func (s Spec) NewFrom(n int, start ...Initial) (Tuner, error) {
	switch s.Law {
	case LawNGD:
		return asTuner(NewNGD(n, s.Alpha, start...))
	case LawHB:
		return asTuner(NewHB(n, s.Beta, s.Gamma, start...))
	case LawNA:
		return asTuner(NewNA(n, s.Beta, s.Gamma, start...))
	case LawRLS:
		return asTuner(NewRLS(n, s.Forgetting, s.Covariance, start...))
	case LawNLMS:
		return asTuner(NewNLMS(n, s.Alpha, s.Epsilon, start...))
	case LawAP:
		return asTuner(NewAP(n, s.Order, s.Alpha, s.Epsilon, start...))
	case LawKalman:
		return asTuner(NewKalman(n, s.Drift, s.Covariance, start...))
	case LawOneLineHB, LawOneLineNA:
		return asTuner(newOneLine(s.Law, n, s.Beta, s.Gamma, start))
	}
	return nil, unknownLaw(s.Law)
}

func unknownLaw(law Law) error {
	return fmt.Errorf(
		"unknown law %q: want ngd, hb, na, rls, nlms, ap, kalman, one-line-hb or one-line-na", law)
}

// asTuner keeps a nil pointer from becoming a non-nil interface.
func asTuner[T Tuner](t T, err error) (Tuner, error) {
	if err != nil {
		return nil, err
	}
	return t, nil
}

// String gives the law and its gains, such as "HB (β = 0.5, γ = 0.09)".
func (s Spec) String() string {
	switch s.Law {
	case LawNGD:
		return fmt.Sprintf("NGD (α = %g)", s.Alpha)
	case LawRLS:
		return fmt.Sprintf("RLS (λ = %g)", s.Forgetting)
	case LawNLMS:
		return fmt.Sprintf("NLMS (α = %g, ε = %g)", s.Alpha, s.Epsilon)
	case LawAP:
		return fmt.Sprintf("AP (order %d, α = %g, ε = %g)", s.Order, s.Alpha, s.Epsilon)
	case LawKalman:
		return fmt.Sprintf("Kalman (q = %g)", s.Drift)
	case LawHB:
		return fmt.Sprintf("HB (β = %g, γ = %g)", s.Beta, s.Gamma)
	case LawNA:
		return fmt.Sprintf("NA (β = %g, γ = %g)", s.Beta, s.Gamma)
	}
	return fmt.Sprintf("%s (β̄ = %g, γ̄ = %g)", s.Law, s.Beta, s.Gamma)
}
