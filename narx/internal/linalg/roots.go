package linalg

import (
	"math"
	"math/cmplx"
)

// Roots returns the roots of p[0]·zⁿ + … + p[n], where neither p[0] nor p[n] is zero. It
// uses the Aberth–Ehrlich iteration, whose rounds cost n² operations where the eigenvalues
// of a companion matrix cost n³. It reports false if the iteration does not converge.
func Roots(p []float64) (roots []complex128, ok bool) {
	const (
		mostRounds = 500
		offset     = 0.4 // radians; a start that is symmetric about the real axis can stall
	)
	n := len(p) - 1
	radius := math.Pow(math.Abs(p[n]/p[0]), 1/float64(n))
	roots = make([]complex128, n)
	for i := range roots {
		roots[i] = cmplx.Rect(radius, (2*math.Pi*float64(i)+offset)/float64(n))
	}
	converged := make([]bool, n)
	unconverged := n
	for range mostRounds {
		for i, z := range roots {
			if converged[i] {
				continue
			}
			step, atRoot := newtonStep(p, z)
			roots[i] -= step / (1 - step*repulsion(roots, i))
			if cmplx.IsNaN(roots[i]) {
				return nil, false
			}
			if atRoot {
				converged[i] = true
				unconverged--
			}
		}
		if unconverged == 0 {
			return inConjugatePairs(roots), true
		}
	}
	return nil, false
}

// newtonStep returns p(z)/p′(z), and whether p(z) is as small as rounding allows. Outside
// the unit circle it works with the reversed polynomial in 1/z, so no power overflows.
func newtonStep(p []float64, z complex128) (step complex128, atRoot bool) {
	const epsilon = 0x1p-52
	n := len(p) - 1
	outside := cmplx.Abs(z) > 1
	x := z
	if outside {
		x = 1 / z
	}
	modulus := cmplx.Abs(x)
	var value, slope complex128
	var size float64
	for i, c := range p {
		if outside {
			c = p[n-i]
		}
		slope = slope*x + value
		value = value*x + complex(c, 0)
		size = size*modulus + math.Abs(c)
	}
	atRoot = cmplx.Abs(value) <= 4*float64(n)*epsilon*size
	if outside {
		return z * value / (complex(float64(n), 0)*value - x*slope), atRoot
	}
	return value / slope, atRoot
}

// repulsion returns Σ 1/(roots[i] − roots[j]) over the other roots.
func repulsion(roots []complex128, i int) complex128 {
	var re, im float64
	for j, other := range roots {
		if j == i {
			continue
		}
		d := roots[i] - other
		inverse := 1 / (real(d)*real(d) + imag(d)*imag(d))
		re += real(d) * inverse
		im -= imag(d) * inverse
	}
	return complex(re, im)
}

// inConjugatePairs makes the roots exactly real or exactly paired, unless rounding has
// scattered a repeated root too far for that.
func inConjugatePairs(roots []complex128) []complex128 {
	const rounding = 1e-10
	var paired []complex128
	for _, z := range roots {
		switch {
		case math.Abs(imag(z)) <= rounding*cmplx.Abs(z):
			paired = append(paired, complex(real(z), 0))
		case imag(z) > 0:
			paired = append(paired, z, cmplx.Conj(z))
		}
	}
	if len(paired) != len(roots) {
		return roots
	}
	return paired
}
