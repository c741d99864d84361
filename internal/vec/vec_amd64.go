//go:build !purego

package vec

import (
	"math"

	"golang.org/x/sys/cpu"
)

var (
	// vectorFrom is the shortest length at which a call into assembly pays.
	vectorFrom = math.MaxInt
	// useAVX512 is read by the assembly, which otherwise keeps to AVX2.
	useAVX512 = cpu.X86.HasAVX512F
)

func init() {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		vectorFrom = 8
	}
}

// wideFrom is the length from which the two-pass kernels use AVX-512. Below it the
// wider reduction costs more than the wider loop saves.
const wideFrom = 32

// canFuse leaves to the two-pass kernels the lengths at which they use AVX-512.
func canFuse(n int) bool {
	hasAVX2 := vectorFrom != math.MaxInt
	isWide := useAVX512 && n >= wideFrom
	return hasAVX2 && !isWide
}

// Dots2 returns φᵀa and φᵀφ.
func Dots2(phi, a []float64) (phiA, phiPhi float64) {
	n := len(phi)
	if n < vectorFrom {
		return dots2Go(phi, a)
	}
	return dots2AVX(n, &phi[0], &a[:n][0])
}

// Dots3 returns φᵀa, φᵀb and φᵀφ.
func Dots3(phi, a, b []float64) (phiA, phiB, phiPhi float64) {
	n := len(phi)
	if n < vectorFrom {
		return dots3Go(phi, a, b)
	}
	return dots3AVX(n, &phi[0], &a[:n][0], &b[:n][0])
}

// AddScaled sets a ← a + ca·φ.
func AddScaled(phi, a []float64, ca float64) {
	n := len(phi)
	if n < vectorFrom {
		addScaledGo(phi, a, ca)
		return
	}
	addScaledAVX(n, &phi[0], &a[:n][0], ca)
}

// Mix sets a ← a − β(a − b) + ca·φ, then b ← b + cb·φ.
func Mix(phi, a, b []float64, beta, ca, cb float64) {
	n := len(phi)
	if n < vectorFrom {
		mixGo(phi, a, b, beta, ca, cb)
		return
	}
	mixAVX(n, &phi[0], &a[:n][0], &b[:n][0], beta, ca, cb)
}

//go:noescape
func momentumStep(m *Momentum, phi *float64, y float64) (e float64, ok bool)

//go:noescape
func dots2AVX(n int, phi, a *float64) (phiA, phiPhi float64)

//go:noescape
func dots3AVX(n int, phi, a, b *float64) (phiA, phiB, phiPhi float64)

//go:noescape
func addScaledAVX(n int, phi, a *float64, ca float64)

//go:noescape
func mixAVX(n int, phi, a, b *float64, beta, ca, cb float64)
