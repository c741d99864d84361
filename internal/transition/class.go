package transition

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/rounding"
	"github.com/hotune/hotune/internal/sliding"
)

// Excitation returns bounds that hold in every window of a checked record, with w = φ/√N:
// Σwwᵀ has no eigenvalue below the first, and no row has an s = ‖w‖² above the second. It
// fails if the work would not fit in memory.
func Excitation(phi *mat.Dense, window int) (eigenvalue, maxS float64, err error) {
	rows, n := phi.Dims()
	if err := regressors.CheckMemory(sliding.Held(rows, window), n); err != nil {
		return 0, 0, err
	}
	a := &step{w: make([]float64, n)}
	addRow := func(dst, rest []float64, i int) {
		a.set(phi.RawRowView(i))
		maxS = max(maxS, a.s)
		copy(dst, rest)
		addOuter(dst, 1, a.w)
	}
	sums := sliding.Monoid[[]float64]{
		New:     func() []float64 { return make([]float64, n*n) },
		Prepend: func(dst []float64, i int, rest []float64) { addRow(dst, rest, i) },
		Append:  addRow,
		Join:    func(dst, first, second []float64) { floats.AddTo(dst, first, second) },
	}
	// A term of the sum has 2n + 6 roundings, as s has, and then one for each addition. The
	// terms' absolute values form a matrix whose norm is at most the sum's trace.
	sumError := rounding.Error(2*n + 6 + window)
	spectrum := rounding.NewSpectrum(n)
	eigenvalue = math.Inf(1)
	for _, sum := range sums.Windows(rows, window) {
		allowance := sumError*trace(sum, n) + rounding.Underflow
		eigenvalue = min(eigenvalue, spectrum.LeastEigenvalue(sum)-allowance)
	}
	maxS = maxS*(1+rounding.Error(2*n+6)) + rounding.Underflow
	return max(0, rounding.Down(eigenvalue)), min(1, maxS), nil
}

// ClassRate returns an r for which V shrinks by e⁻ʳ under HB or NA over every window with
// Σwwᵀ ⪰ αI and s ≤ maxS, in any dimension. It returns 0 if it proves no decay.
//
// Let δ = v − v₀ be how far v has moved in the window. The proof uses the storage function
//
//	Uₖ = ‖v‖² + (δ, d)Qₖ(δ, d)ᵀ,
//
// whose 2×2 matrices Qₖ are chosen so that each step lowers it by λ(wᵀv₀)². At the window's
// end Q = diag(0, 1), so that U is ‖x‖². At its start δ = 0. Summing over the window gives
//
//	‖x‖² ≤ (1 − λα)‖v₀‖² + Q₀[d, d]·‖d₀‖².
//
// So V shrinks by 1 − λα if Q₀[d, d] is no larger. Bisection finds the largest such λ.
func (l Law) ClassRate(window int, alpha, maxS float64) float64 {
	const halvings = 32
	s := newStorage(l, maxS)
	low := 0.0
	high := min(2*l.gamma, 1/alpha) // no step lowers ‖v‖² by more than 2γ(wᵀv)²
	for range halvings {
		lambda := (low + high) / 2
		if s.initialGapWeight(window, lambda) <= rounding.Down(1-rounding.Up(lambda*alpha)) {
			low = lambda
		} else {
			high = lambda
		}
	}
	// Go's logarithm is correct to about a unit in the last place, which Down allows for.
	return max(0, rounding.Down(-math.Log1p(-rounding.Down(low*alpha))))
}
